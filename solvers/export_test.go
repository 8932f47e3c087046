package solvers

import (
	"context"

	"github.com/lariat-go/lariat/internal/engine/auto"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
)

// Work is what auto did on a problem.
type Work struct {
	quadratic.Tally
	// Watched counts the columns that the last scan could not bound out.
	Watched int
	// Summarised says that the last fit was on a summary.
	Summarised bool
}

// WorkOf solves a penalised problem with auto.
func WorkOf(ctx context.Context, problem Problem, lambdas Lambdas, settings Settings) (Work, error) {
	d, err := newDriver(ctx, &problem, settings)
	if err == nil {
		err = d.solvePath(lambdas, func(Result) {})
	}
	if err != nil {
		return Work{}, err
	}
	work := Work{Watched: d.certifier.Watched(), Summarised: d.certifier.Summary != nil}
	if solver, started := d.algorithm.(*auto.Solver); started {
		work.Tally = solver.Tally()
	}
	return work, nil
}
