package lariat

import (
	"cmp"
	"context"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/numeric"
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
	// MaxFeatures ends the grid before the first model in which more columns than this are
	// non-zero, in any output. Zero means no limit.
	MaxFeatures int
	// OnModel is called with each model as it is finished, on the caller's goroutine.
	OnModel func(*Model)
}

const (
	defaultPathTol = 1e-4
	// supportTol is tight enough that a path has no chords, which may hold a column too early.
	supportTol     = 5e-8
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
	s, lambdas, err := newPathSetup(ctx, x, y, &options)
	if err != nil {
		return nil, err
	}
	models, fits, err := s.path(ctx, lambdas, &options, nil)
	if err != nil {
		return models, err
	}
	return models, fits.err(ctx)
}

// path walks the grid as far as MaxFeatures allows, and accept if it is not nil.
func (s *setup) path(ctx context.Context, lambdas solvers.Lambdas, o *PathOptions, accept func(*Model) bool) (models []*Model, fits tally, err error) {
	fits.planned = len(lambdas.Values)
	features := 0
	err = s.walk(ctx, lambdas, func(m *Model) bool {
		if o.MaxFeatures > 0 {
			features = len(m.support())
		}
		if features > o.MaxFeatures || accept != nil && !accept(m) {
			if cutShort(m.Fit.Status) {
				fits.add(m.Fit.Status) // an unfinished model does not show that the grid ends here
			} else {
				fits.planned = len(models)
			}
			return false
		}
		models = append(models, m)
		fits.add(m.Fit.Status)
		if o.OnModel != nil {
			o.OnModel(m)
		}
		return true
	})
	if err == nil && len(models) == 0 {
		err = cmp.Or(ctx.Err(), optionError("max features", "the first model already has %d, which is more than %d", features, o.MaxFeatures))
	}
	return models, fits, err
}

func newPathSetup(ctx context.Context, x *csc.Matrix, y []float64, o *PathOptions) (*setup, solvers.Lambdas, error) {
	if err := o.check(); err != nil {
		return nil, solvers.Lambdas{}, err
	}
	s, err := newSetup(ctx, x, y, &o.Options)
	if err != nil {
		return nil, solvers.Lambdas{}, err
	}
	s.settings.Tol = cmp.Or(o.Tol, defaultPathTol)
	if o.Relax || o.MaxFeatures > 0 {
		s.settings.Tol = cmp.Or(o.Tol, supportTol)
	}
	return s, o.lambdas(&s.problem), nil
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
	case o.MaxFeatures < 0:
		return optionError("max features", "must be positive, not %d", o.MaxFeatures)
	case !(o.MinRatio >= 0 && o.MinRatio < 1):
		return optionError("min ratio", "must be above 0 and below 1, not %v", o.MinRatio)
	}
	for _, lambda := range o.Grid {
		if !numeric.Finite(lambda) || lambda < 0 {
			return optionError("grid", "each lambda must be finite and not negative, not %v", lambda)
		}
	}
	return nil
}
