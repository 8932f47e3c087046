package basis

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// Step is a Newton step. With W the basis's weights, the slopes u + W·Rows are orthogonal to
// the intercept's column, and each independent column's product with them is
// −(its penalty's slope + its ridge·its entry of X).
type Step struct {
	X      []float64 // the change in each coefficient
	Rows   []float64 // the change in each prediction, intercept included
	Slopes []float64 // W·Rows
	// Decrement is twice the fall in the quadratic model.
	Decrement float64
	// Error bounds the distance from the exact step, in the weighted norm.
	Error float64
}

// Solve sets s to the step for the loss's slopes on the rows and the penalty's on the columns.
func (b *Basis) Solve(slopes, penaltySlopes []float64, s *Step) {
	s.X, s.Rows, s.Slopes = vec.Resized(s.X, len(b.columns)), vec.Resized(s.Rows, len(slopes)), vec.Resized(s.Slopes, len(slopes))
	clear(s.X)
	clear(s.Rows)
	gradient := b.exactGradient(b.vectors, slopes, penaltySlopes)
	residual := slices.Clone(gradient)
	b.factor.Forward(residual)
	s.Decrement = vec.Dot(residual, residual)
	// One round of iterative refinement mends the six digits that the Gram matrix may lose.
	for range 2 {
		b.factor.Backward(residual)
		for m, v := range b.vectors {
			kernels.Axpy(-residual[m], v.rows, s.Rows)
			if v.exact != nil {
				vec.Axpy(-residual[m], v.exact.coefficients.High, s.X)
			} else if v.column != intercept {
				s.X[v.column] -= residual[m]
			}
		}
		if b.hessian != nil {
			b.hessian(s.Rows, s.Slopes)
		} else {
			vec.Multiply(s.Rows, b.weights, s.Slopes)
		}
		vec.Multiply(s.X, b.ridge, b.onCoefficients)
		for m, v := range b.vectors {
			residual[m] = gradient[m] + v.dot(s.Slopes, b.onCoefficients)
		}
		b.factor.Forward(residual)
	}
	// Each residual has the rounding of a dot product with the step, which the factor can
	// magnify by the cancellation. Twice the total covers the factor's own error.
	rounding := cancellation * vec.SumRounding(len(slopes)*len(b.vectors)) * math.Sqrt(s.Decrement)
	s.Error = 2 * (vec.Norm(residual) + rounding)
	if len(b.unseen) == 0 {
		return
	}
	// No step moves the gradient along these, so there is none unless that is zero already.
	for m, gradient := range b.exactGradient(b.unseen, slopes, penaltySlopes) {
		if math.Abs(gradient) > invisible*b.unseen[m].spread*vec.Norm(slopes) {
			s.Error = vec.Inf
		}
	}
}

// exactGradient returns the objective's slope along each vector. At a solution it is all cancellation.
func (b *Basis) exactGradient(vectors []*vector, slopes, penaltySlopes []float64) []float64 {
	gradient, totals := make([]float64, len(vectors)), b.matrix.ExactSums(slopes)
	for m, v := range vectors {
		sum := totals[0]
		if v.exact != nil {
			sum = v.exact.rows.Dot(slopes)
			sum.AddScaled(1, v.exact.coefficients.Dot(penaltySlopes))
		} else if v.column != intercept {
			sum = b.matrix.ExactProduct(&b.columns[v.column], slopes, totals)
			sum.Add(penaltySlopes[v.column])
		}
		gradient[m] = sum.Value()
	}
	return gradient
}

// Whitened returns a vector for some slopes on the columns. The dot product of two such is that of
// either's slopes with minus the other's step.
func (b *Basis) Whitened(penaltySlopes []float64) []float64 {
	gradient := make([]float64, len(b.vectors))
	for m, v := range b.vectors {
		if v.exact != nil {
			gradient[m] = v.exact.coefficients.Dot(penaltySlopes).Value()
		} else if v.column != intercept {
			gradient[m] = penaltySlopes[v.column]
		}
	}
	b.factor.Forward(gradient)
	return gradient
}
