package iterate

import (
	"math"

	"github.com/lariat-go/lariat/solvers/internal/vec"
	"github.com/lariat-go/lariat/solvers/internal/wide"
)

// Predictions are summed in double-double if float64 would leave the objective less precise than this.
const precision = 1e-11

// Cancels reports coefficients so large that it would, even for a fit that is no better than the null model.
func (p *Point) Cancels() bool { return vec.Epsilon*p.Size() > precision*math.Sqrt(2*p.nullValue) }

// losesDigits reports that it has.
func (p *Point) losesDigits() bool {
	rounding := vec.Epsilon * p.Size()
	return rounding*(p.SlopeNorm()+rounding) > precision*p.Magnitude()
}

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
func (p *Point) PlainSize() float64 {
	const cancelling = 1e3 // times the response's norm
	return min(p.Size(), cancelling*math.Sqrt(2*p.nullValue))
}

// Noise estimates the slopes' norm that no x can remove: that of each coefficient's last
// digit, and of the response's.
func (p *Point) Noise() float64 { return 4 * vec.Epsilon * p.Size() * p.Evaluation().Sensitivity }

// PredictionError bounds the weighted norm of the rounding in the predictions and residuals.
// Each row is a sum of up to one term for each member, whose partial sums are within Size.
// A centred column, the response and the intercept add a rounding each.
func (p *Point) PredictionError() float64 {
	p.Evaluation()
	if p.summedExactly {
		// Each prediction is then rounded once, which matters only where the loss is curved.
		squares := 2 * p.nullValue
		for i, curvature := range p.Curvature() {
			squares += curvature / p.Family.Smoothness * p.exact.High[i] * p.exact.High[i]
		}
		return vec.SumRounding(0) * (math.Sqrt(squares) + vec.Epsilon*p.Size())
	}
	return vec.SumRounding(p.Len()) * p.Size()
}

// ObjectiveError bounds the rounding in the objective: that of its sums, and what the
// predictions' error can do to a smooth loss.
func (p *Point) ObjectiveError() float64 {
	e := p.PredictionError()
	return vec.SumRounding(p.Matrix.Rows+p.Len())*p.Magnitude() + e*(p.SlopeNorm()+p.Family.Smoothness*e/2)
}

// SlopeNorm bounds √Σ uᵢ²/wᵢ for the slopes u. A smooth loss that is never negative has
// ℓ′² ≤ 2·smoothness·ℓ.
func (p *Point) SlopeNorm() float64 { return math.Sqrt(2 * p.Family.Smoothness * p.Evaluation().Value) }

// intercept folds the columns' shifts into the intercept. It also returns the size of that sum.
func (p *Point) intercept() (intercept wide.Sum, size float64) {
	intercept = wide.Sum{High: p.Evaluation().Intercept, Low: p.Evaluation().InterceptLow}
	for k, x := range p.x {
		if shift := p.columns[k].Shift; shift.High != 0 {
			intercept.AddScaled(-x, shift)
			size += math.Abs(x * shift.High)
		}
	}
	return intercept.Rounded(), size
}

// InterceptLoss returns what the loss gains when the intercept is rounded to float64, and a
// bound on that, which allows for the error in the predictions' mean.
func (p *Point) InterceptLoss() (gain, bound float64) {
	intercept, _ := p.intercept()
	shift := -intercept.Low
	if shift == 0 {
		return 0, 0
	}
	doubt := math.Copysign(p.PredictionError()/math.Sqrt(p.Matrix.TotalWeight), shift)
	return p.loss.Rise(shift), p.loss.Rise(shift + doubt)
}

// PredictingLoss estimates what the loss gains when float64 makes predictions from the
// matrix's own columns, whose means the intercept must cancel.
func (p *Point) PredictingLoss() float64 {
	_, size := p.intercept()
	if size == 0 {
		return 0
	}
	return p.loss.Rise(vec.Epsilon / 2 * size)
}
