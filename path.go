package lariat

import (
	"cmp"
	"context"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// PathOptions describes a sequence of fits. The zero value is a Lasso with an
// intercept on 100 values of λ. Lambda, LambdaRatio and Constraint must not be set.
type PathOptions struct {
	Options
	// Grid is the caller's own values of λ, in any order. Without it, the grid falls
	// from λmax in equal steps of log λ. Ridge has no λmax: its grid falls from where
	// the model is nearly null to where the penalty is negligible, which it judges by
	// the loss's curvature along the penalised columns. [Grid] returns the values.
	Grid []float64
	// Lambdas is the length of the automatic grid. Zero means 100.
	Lambdas int
	// MinRatio is the automatic grid's last λ over its first, in (0, 1). Zero means 0.01
	// with fewer rows than columns, and 1e-4 otherwise. For ridge it means 1e-6 or less,
	// as the columns need.
	MinRatio float64
	// OnModel is called with each model as it is finished, on the caller's goroutine.
	OnModel func(*Model)
}

const (
	defaultPathTol = 1e-4
	defaultLambdas = 100
	maxLambdas     = 1_000_000
)

// Path fits one model for each λ of a grid, each starting from the one before, and
// returns them by decreasing λ.
//
// Whatever the error, the models that come with it are valid, and each has its own
// status. A timeout or cancellation leaves out the λ that were not reached. An error at
// one λ, such as [ErrSeparable] at zero, comes with the models before it.
func Path(ctx context.Context, x *csc.Matrix, y []float64, options PathOptions) ([]*Model, error) {
	t, lambdas, err := newPathTask(ctx, x, y, &options)
	if err != nil {
		return nil, err
	}
	var models []*Model
	fits := tally{planned: len(lambdas.Values)}
	err = solvers.Solve(ctx, t.problem, lambdas, t.settings, func(r solvers.Result) {
		model := t.model(r)
		models = append(models, model)
		fits.add(r.Report.Status)
		if options.OnModel != nil {
			options.OnModel(model)
		}
	})
	if err != nil {
		return models, err
	}
	return models, fits.err(ctx)
}

func newPathTask(ctx context.Context, x *csc.Matrix, y []float64, o *PathOptions) (*task, solvers.Lambdas, error) {
	if err := o.check(); err != nil {
		return nil, solvers.Lambdas{}, err
	}
	t, err := newTask(ctx, x, y, &o.Options)
	if err != nil {
		return nil, solvers.Lambdas{}, err
	}
	t.settings.Tol = cmp.Or(o.Tol, defaultPathTol)
	return t, o.lambdas(&t.problem), nil
}

func (o *PathOptions) check() error {
	switch {
	case o.Lambda != nil || o.LambdaRatio != 0:
		return optionError("lambda", "a path takes a grid, not one lambda or lambda ratio")
	case o.Constraint != nil:
		return optionError("constraint", "a constraint has no lambda to vary along a path")
	case len(o.Grid) != 0 && (o.Lambdas != 0 || o.MinRatio != 0):
		return optionError("grid", "give the grid itself, or its length and minimum ratio, not both")
	case o.Lambdas < 0 || o.Lambdas > maxLambdas:
		return optionError("lambdas", "must be from 1 to %d, not %d", maxLambdas, o.Lambdas)
	case !(o.MinRatio >= 0 && o.MinRatio < 1):
		return optionError("min ratio", "must be above 0 and below 1, not %v", o.MinRatio)
	}
	for _, lambda := range o.Grid {
		if !finite(lambda) || lambda < 0 {
			return optionError("grid", "each lambda must be finite and not negative, not %v", lambda)
		}
	}
	return nil
}
