package lariat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/moments"
	"github.com/lariat-go/lariat/kernels"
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
	// a tenth of ¼ at p = 0.975.
	sharpening = 0.1
	// ridgeLeastRatio bounds the span, so that the default grid has four values a decade.
	// That is room for columns whose units are 1e9 apart.
	ridgeLeastRatio = 1e-24
)

// ridgeSpan returns the first λ of a ridge grid, and its last as a ratio of that. It finds
// none if λ changes nothing, and need find none for a problem that the solvers will refuse.
func ridgeSpan(p *solvers.Problem) (first, minRatio float64, found bool) {
	rows, cols := p.X.Dims()
	if rows == 0 || len(p.Y) != rows || p.Weights != nil && len(p.Weights) != rows ||
		p.PenaltyFactors != nil && len(p.PenaltyFactors) != cols {
		return 0, 0, false
	}
	weights := moments.NewWeights(p.Weights, rows)
	trace, diagonal := ridgeCurvatures(p, weights)
	first = ridgeAbove * trace * nullCurvature(p, weights)
	if len(diagonal) == 0 || !(first > 0) || !finite(first) {
		return 0, 0, false
	}
	minRatio = ridgeBelow / ridgeAbove * (leastCurvature(diagonal, weights.Rows()) / trace)
	if p.Loss == Logistic {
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
		if p.NoIntercept {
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

// nullCurvature returns the loss's second derivative where the model is only its intercept.
func nullCurvature(p *solvers.Problem, weights moments.Weights) float64 {
	switch {
	case p.Loss != Logistic:
		return 1
	case p.NoIntercept:
		return 0.25
	}
	_, variance := weights.Of(kernels.Dense(p.Y))
	return variance / 4 // p(1−p), since the labels are ±1
}

// leastCurvature stands in for the least eigenvalue that is not zero. There are no more of
// those than rows, so the weakest columns of a wide matrix only add to all of them.
// It reorders diagonal.
func leastCurvature(diagonal []float64, rows int) float64 {
	slices.Sort(diagonal)
	spare := max(len(diagonal)-rows, 0)
	return diagonal[spare] + floats.Sum(diagonal[:spare])/float64(rows)
}
