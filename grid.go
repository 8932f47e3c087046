package lariat

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// Grid returns the values of λ that [Path] and [CrossValidate] would fit, in decreasing order.
// It fits nothing, so MaxFeatures does not shorten it.
func Grid(ctx context.Context, x *csc.Matrix, y []float64, options PathOptions) ([]float64, error) {
	s, lambdas, err := newPathSetup(ctx, x, y, &options)
	if err != nil {
		return nil, err
	}
	return s.absolute(ctx, lambdas)
}

// absolute turns any ratios into values of λ, in place. It also checks the problem.
func (s *setup) absolute(ctx context.Context, lambdas solvers.Lambdas) ([]float64, error) {
	lambdaMax, err := solvers.LambdaMax(ctx, s.problem, s.settings.Threads)
	if err != nil {
		return nil, err
	}
	if lambdas.Relative {
		floats.Scale(lambdaMax, lambdas.Values)
	}
	return lambdas.Values, nil
}

// lambdas returns the values of λ in decreasing order, in a slice of their own.
func (o *PathOptions) lambdas(p *solvers.Problem) solvers.Lambdas {
	if len(o.Grid) != 0 {
		values := slices.Sorted(slices.Values(o.Grid))
		slices.Reverse(values)
		return solvers.Lambdas{Values: values}
	}
	if o.L1Ratio != nil && *o.L1Ratio == 0 {
		if first, minRatio, found := ridgeSpan(p); found {
			values := o.ratios(minRatio)
			floats.Scale(first, values)
			return solvers.Lambdas{Values: values}
		}
	}
	return solvers.Lambdas{Values: o.ratios(defaultMinRatio(p.X, o.Weights)), Relative: true}
}

// ratios falls in equal steps of the logarithm from 1 to MinRatio, or else to the default given.
func (o *PathOptions) ratios(defaultMin float64) []float64 {
	minRatio := cmp.Or(o.MinRatio, defaultMin)
	ratios := make([]float64, cmp.Or(o.Lambdas, defaultLambdas))
	for k := range ratios {
		ratios[k] = math.Pow(minRatio, float64(k)/float64(max(len(ratios)-1, 1)))
	}
	return ratios
}

func defaultMinRatio(x *csc.Matrix, weights []float64) float64 {
	rows, cols := x.Dims()
	for i := range weights {
		if dropped(weights, i) {
			rows--
		}
	}
	if rows < cols {
		return 0.01
	}
	return 1e-4
}
