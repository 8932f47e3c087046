package main

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/solvers"
)

const lariatName = "Lariat"

func (p *problem) fromLariat(fits []*lariat.Model) (models []model) {
	for _, m := range fits {
		models = append(models, model{slices.Index(p.Lambdas, m.Lambda), m.Intercept, m.Coefficients.Index, m.Coefficients.Value})
	}
	return models
}

// timeLariat repeats a call by the peers' rule. The Go runtime gets no more processors
// than the call has threads, so that garbage collection has no core of its own.
func (p *problem) timeLariat(ctx context.Context, options lariat.Options, e effort) (result, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(options.Threads))
	options.Timeout = time.Duration(e.limit * float64(time.Second))
	r := result{wall: math.Inf(1)}
	for runs, spent := 0, 0.0; runs == 0 || runs < maxRepeats && spent < e.budget; runs++ {
		begin := time.Now()
		fits, err := p.Make(ctx, p.Table, options)
		seconds := time.Since(begin).Seconds()
		if err != nil && !errors.Is(err, lariat.ErrStoppedShort) {
			return r, err
		}
		if err != nil && seconds >= e.limit {
			return r, errCutOff
		}
		if err != nil && options.Tol == 0 {
			return r, err // the default run is timed for its certificate
		}
		r.wall, r.models, spent = min(r.wall, seconds), p.fromLariat(fits), spent+seconds
	}
	r.cpu = r.wall
	return r, nil
}

func (p *problem) lariatEntrant() *entrant {
	return &entrant{solver: lariatName, mode: mode{name: string(solvers.Auto)}, hint: searchHint{1e-3, 2},
		solve: func(ctx context.Context, tol float64, e effort) (result, error) {
			return p.timeLariat(ctx, p.Options(tol), e)
		}}
}
