package lariat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/moments"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/solvers"
)

// Ridge shrinks the fit along an eigenvector of the loss's Hessian by e/(e + λ), where e is
// the eigenvalue in the penalty's units. So the useful λ are those around the eigenvalues,
// whatever the size of y. The grid judges them by the Hessian's diagonal at the null model.
const (
	// ridgeAbove times the trace, which no eigenvalue exceeds, leaves under 1% of the fit.
	ridgeAbove = 100
	// ridgeBelow times a column's curvature shrinks it by 1%, even if the other columns
	// explain 99% of its variance.
	ridgeBelow = 1e-4
	// sharpening is what a good logistic fit leaves of the null model's curvature: p(1−p) is
	// a tenth of ¼ at p = 0.975. Classes, counts and times are given the same room.
	sharpening = 0.1
	// ridgeLeastRatio bounds the span, so that the default grid has four values a decade.
	// That is room for columns whose units are 1e9 apart.
	ridgeLeastRatio = 1e-24
)

// ridgeSpan returns the first λ of a ridge grid, and its last as a ratio of that. It finds
// none if λ changes nothing, and need find none for a problem that the solvers will refuse.
func ridgeSpan(p *solvers.Problem) (first, minRatio float64, found bool) {
	rows, _ := p.X.Dims()
	if !wellShaped(p) {
		return 0, 0, false
	}
	weights := moments.NewWeights(p.Weights, rows)
	trace, diagonal := ridgeCurvatures(p, weights)
	first = ridgeAbove * trace * greatestCurvature(p, weights)
	if len(diagonal) == 0 || !(first > 0) || !numeric.Finite(first) {
		return 0, 0, false
	}
	minRatio = ridgeBelow / ridgeAbove * (leastCurvature(diagonal, weights.Rows()) / trace)
	if !hasNoise(p.Loss) {
		minRatio *= sharpening
	}
	return first, max(minRatio, ridgeLeastRatio), true
}

// ridgeCurvatures returns the trace of squared loss's Hessian over the penalised columns,
// and its positive diagonal. The diagonal is centred even without an intercept, since
// the means of all the columns raise only one eigenvalue.
func ridgeCurvatures(p *solvers.Problem, weights moments.Weights) (trace float64, diagonal []float64) {
	_, cols := p.X.Dims()
	for j := range cols {
		penalty := 1.0
		if p.PenaltyFactors != nil {
			penalty = p.PenaltyFactors[j]
		}
		if penalty == 0 || math.IsInf(penalty, 1) {
			continue
		}
		mean, variance := weights.Of(p.X.Columns().Column(j))
		offset := 0.0
		if p.NoIntercept && p.Loss != Cox {
			offset = mean * mean
		}
		if variance == 0 {
			variance, offset = offset, 0 // the column stands in for an intercept, or does nothing
		} else if p.Standardize {
			variance, offset = 1, offset/variance
		}
		if curvature := variance / penalty; curvature > 0 {
			trace, diagonal = trace+curvature+offset/penalty, append(diagonal, curvature)
		}
	}
	return trace, diagonal
}

// greatestCurvature is the greatest of the outputs' at the null model.
func greatestCurvature(p *solvers.Problem, weights moments.Weights) (greatest float64) {
	hessian := nullHessian(p, weights)
	for k := range max(p.Outputs, 1) {
		greatest = max(greatest, hessian(k, k))
	}
	if p.Loss == Multinomial {
		return 2 * greatest // the rest of a row of the Hessian sums to as much again
	}
	return greatest
}

// wellShaped reports whether the vectors that the grid reads have the right lengths.
func wellShaped(p *solvers.Problem) bool {
	rows, cols := p.X.Dims()
	responses := 1
	if p.Loss == Squared {
		responses = max(p.Outputs, 1)
	}
	return rows > 0 && len(p.Y)/rows == responses && len(p.Y)%rows == 0 && p.Outputs <= len(p.Y) &&
		(p.Weights == nil || len(p.Weights) == rows) && (p.Loss != Cox || len(p.Events) == rows) &&
		(p.PenaltyFactors == nil || len(p.PenaltyFactors) == cols)
}

// leastCurvature stands in for the least eigenvalue that is not zero. There are no more of
// those than rows, so the weakest columns of a wide matrix only add to all of them.
// It reorders diagonal.
func leastCurvature(diagonal []float64, rows int) float64 {
	slices.Sort(diagonal)
	spare := max(len(diagonal)-rows, 0)
	return diagonal[spare] + floats.Sum(diagonal[:spare])/float64(rows)
}
