package iterate

import (
	"math"

	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/vec"
	"github.com/lariat-go/lariat/solvers/internal/wide"
)

// cancelling is the ratio of Size to the response's norm from which predictions are summed
// in double-double. Up to there, float64 leaves them twelve digits.
const cancelling = 1e3

// Size is the norm of all that goes into the residuals, before any of it cancels.
func (p *Point) Size() float64 {
	squares := 2 * p.nullValue
	for k, x := range p.x {
		part := x * p.columns[k].Norm
		squares += part * part
	}
	return math.Sqrt(squares)
}

// PlainSize is Size, without the part that is due to coefficients that nearly cancel.
func (p *Point) PlainSize() float64 { return min(p.Size(), p.cancellingSize()) }

func (p *Point) cancellingSize() float64 { return cancelling * math.Sqrt(2*p.nullValue) }

// Noise estimates the slopes' norm that no x can remove: that of each coefficient's last
// digit, and of the response's.
func (p *Point) Noise() float64 { return 4 * vec.Epsilon * p.Size() * p.Evaluation().Sensitivity }

// PredictionError bounds the weighted norm of the rounding in the predictions and residuals.
// Each row is a sum of up to one term for each member, whose partial sums are within Size.
// A centred column, the response and the intercept add a rounding each.
func (p *Point) PredictionError() float64 {
	p.Evaluation()
	if p.summedExactly {
		size := math.Sqrt(2*p.nullValue + p.Matrix.WeightedSquares(kernels.Dense(p.exact.High)))
		return vec.SumRounding(0) * (size + vec.Epsilon*p.Size())
	}
	return vec.SumRounding(p.Len()) * p.Size()
}

// ObjectiveError bounds the rounding in the objective: that of its sums, and what the
// predictions' error can do to a smooth loss.
func (p *Point) ObjectiveError() float64 {
	e := p.PredictionError()
	return vec.SumRounding(p.Matrix.Rows+p.Len())*math.Abs(p.Objective()) + e*(p.SlopeNorm()+p.Family.Smoothness*e/2)
}

// SlopeNorm bounds √Σ uᵢ²/wᵢ for the slopes u. A smooth loss that is never negative has
// ℓ′² ≤ 2·smoothness·ℓ.
func (p *Point) SlopeNorm() float64 { return math.Sqrt(2 * p.Family.Smoothness * p.Evaluation().Value) }

// intercept folds the columns' shifts into the intercept. It also returns the size of that sum.
func (p *Point) intercept() (intercept wide.Sum, size float64) {
	intercept.High = p.Evaluation().Intercept
	for k, x := range p.x {
		if shift := p.columns[k].Shift; shift.High != 0 {
			intercept.AddScaled(-x, shift)
			size += math.Abs(x * shift.High)
		}
	}
	return intercept.Rounded(), size
}

// InterceptLoss bounds what the loss gains when the intercept is rounded to float64, twice
// in the evaluation and once more in the model.
func (p *Point) InterceptLoss() float64 {
	intercept, _ := p.intercept()
	return p.lossFromShift(math.Abs(intercept.Low) + vec.Epsilon*math.Abs(p.Evaluation().Intercept))
}

// PredictingLoss estimates what the loss gains when float64 makes predictions from the
// matrix's own columns, whose means the intercept must cancel.
func (p *Point) PredictingLoss() float64 {
	_, size := p.intercept()
	return p.lossFromShift(vec.Epsilon / 2 * size)
}

// lossFromShift bounds the rise when the best intercept is off by so much. It is of second
// order, since the slopes sum to zero.
func (p *Point) lossFromShift(shift float64) float64 {
	// The curvature grows by at most e to the power of the shift.
	curvature := p.Family.Smoothness * min(p.Evaluation().Sensitivity*math.Exp(min(shift, 700)), 1)
	return curvature * p.Matrix.TotalWeight * shift * shift / 2
}
