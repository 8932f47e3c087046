package lariat

import (
	"context"

	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/solvers"
)

// walk passes each the model at every λ in turn, relaxed if that was asked for, until it returns false.
func (s *setup) walk(ctx context.Context, lambdas solvers.Lambdas, each func(*Model) bool) error {
	solving, stop := context.WithCancel(ctx)
	defer stop()
	// A cancelled solve still gives a result or more, of which nobody should hear.
	ended := false
	settings := s.remaining()
	if progress := settings.Progress; progress != nil {
		settings.Progress = func(p Progress) {
			if !ended {
				progress(p)
			}
		}
	}
	relaxer := relaxer{setup: s}
	var relaxErr error
	err := solvers.Solve(solving, s.problem, lambdas, settings, func(r solvers.Result) {
		if ended {
			return
		}
		m := s.model(r)
		if s.relax && !cutShort(m.Fit.Status) {
			relaxErr = relaxer.relax(lanes.Without(ctx), m)
		}
		if ended = relaxErr != nil || !each(m) || cutShort(m.Fit.Status); ended {
			stop()
		}
	})
	if ended {
		return relaxErr
	}
	return err
}
