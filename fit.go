package lariat

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// ErrStoppedShort marks a fit that ended before it reached its tolerance. The best
// model found comes back beside the error, with its real gap and its status. After a
// cancellation the error also matches the context's.
var ErrStoppedShort = errors.New("stopped short of the tolerance")

// Fit fits one model of y on the columns of x. If the error matches
// [ErrStoppedShort] the model is still valid; with any other error it is nil.
func Fit(ctx context.Context, x *csc.Matrix, y []float64, options Options) (*Model, error) {
	lambdas, err := options.lambdas()
	if err != nil {
		return nil, err
	}
	s, err := newSetup(ctx, x, y, &options)
	if err != nil {
		return nil, err
	}
	model, err := s.fit(ctx, lambdas)
	if err == nil && model.Fit.Status != Converged {
		err = stoppedShort(ctx, string(model.Fit.Status))
	}
	return model, err
}

// LambdaMax returns the smallest λ at which every penalised coefficient is zero.
// Ridge has none, and gets the λmax of an L1 ratio of 0.001.
func LambdaMax(ctx context.Context, x *csc.Matrix, y []float64, options Options) (float64, error) {
	s, err := newSetup(ctx, x, y, &options)
	if err != nil {
		return 0, err
	}
	return solvers.LambdaMax(ctx, s.problem, options.Threads)
}

// fit returns the model at one λ, whatever its status.
func (s *setup) fit(ctx context.Context, lambdas solvers.Lambdas) (model *Model, err error) {
	err = s.walk(ctx, lambdas, func(m *Model) bool {
		model = m
		return true
	})
	return model, err
}

func stoppedShort(ctx context.Context, why string) error {
	if ctx.Err() != nil {
		return fmt.Errorf("%w: %s: %w", ErrStoppedShort, why, ctx.Err())
	}
	return fmt.Errorf("%w: %s", ErrStoppedShort, why)
}

// tally counts the fits of a path or a cross-validation that missed their tolerance.
type tally struct {
	planned, converged int
	// cause is why the first one missed, unless a later one ended the whole call.
	cause solvers.Status
}

func (t *tally) add(status solvers.Status) {
	switch {
	case status == solvers.Converged:
		t.converged++
	case t.cause == "" || cutShort(status):
		t.cause = status
	}
}

func (t *tally) err(ctx context.Context) error {
	if t.converged == t.planned {
		return nil
	}
	// Fits can be skipped with every one before them converged.
	cause := cmp.Or(t.cause, solvers.Timeout)
	if errors.Is(ctx.Err(), context.Canceled) {
		cause = solvers.Interrupted
	}
	return stoppedShort(ctx, fmt.Sprintf("%s, with %d of %d fits converged", cause, t.converged, t.planned))
}
