package iterate

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
)

// Predictions are summed in double-double if float64 would leave the objective less precise than this.
const precision = 1e-11

// Cancels reports coefficients so large that it would, even for a fit that is no better than the null model.
func (p *Point) Cancels() bool { return vec.Epsilon*p.Size() > precision*math.Sqrt(p.base()) }

// losesDigits reports that it has.
func (p *Point) losesDigits() bool {
	rounding := vec.Epsilon * p.Size()
	return rounding*(p.SlopeNorm()+rounding*p.Smoothness()) > precision*p.Magnitude()
}

func (p *Point) base() float64 { return p.loss.Base(p.nullValue) }

// Size is the norm of all that goes into the residuals, before any of it cancels.
func (p *Point) Size() float64 {
	squares := p.base()
	for k, x := range p.x {
		part := x * p.columns[k].Norm
		squares += part * part
	}
	return math.Sqrt(squares)
}

// PlainSize is Size, without the part that is due to coefficients that nearly cancel.
func (p *Point) PlainSize() float64 {
	const cancelling = 1e3 // times the response's norm
	return min(p.Size(), cancelling*math.Sqrt(p.base()))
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
		squares := p.base()
		for i, curvature := range p.Curvature() {
			squares += curvature / p.evaluation.Smoothness * p.exact.High[i] * p.exact.High[i]
		}
		return vec.SumRounding(0) * (math.Sqrt(squares) + vec.Epsilon*p.Size())
	}
	return vec.SumRounding(p.Len()) * p.Size()
}

// ObjectiveError bounds the rounding in the objective.
func (p *Point) ObjectiveError() float64 {
	return p.Evaluation().Error(p.Matrix.Rows+p.Len(), p.Magnitude(), p.PredictionError())
}

// SlopeNorm bounds √Σ uᵢ²/wᵢ for the slopes u.
func (p *Point) SlopeNorm() float64 { return p.Evaluation().SlopeNorm }

// Smoothness bounds the loss's second derivative near the point.
func (p *Point) Smoothness() float64 { return p.Evaluation().Smoothness }

// intercepts folds the columns' shifts into the intercepts. It also returns the size of those sums.
func (p *Point) intercepts() (intercepts []wide.Sum, size float64) {
	m := p.Matrix
	intercepts = make([]wide.Sum, m.Outputs)
	if p.Family.Invariant {
		return intercepts, 0
	}
	for k := range intercepts {
		intercepts[k] = p.Evaluation().InterceptOf(k)
	}
	for k, x := range p.x {
		if shift := p.columns[k].Shift; shift.High != 0 {
			intercepts[m.Output(&p.columns[k])].AddScaled(-x, shift)
			size += math.Abs(x * shift.High)
		}
	}
	var mean wide.Sum
	if _, coupled := p.loss.(loss.Coupled); coupled { // only their differences count
		for _, intercept := range intercepts {
			mean.AddScaled(1/float64(m.Outputs), intercept)
		}
		// What the rounding of that fraction leaves of a distant mean is taken off too.
		var rest wide.Sum
		for _, intercept := range intercepts {
			rest.AddScaled(1, intercept)
			rest.AddScaled(-1, mean)
		}
		mean.Add(rest.Value() / float64(m.Outputs))
	}
	for k := range intercepts {
		intercepts[k].AddScaled(-1, mean)
		intercepts[k] = intercepts[k].Rounded()
	}
	return intercepts, size
}

// InterceptLoss returns what the loss gains when the intercepts are rounded to float64, and a
// bound on that, which allows for the error in the predictions' mean.
func (p *Point) InterceptLoss() (gain, bound float64) {
	intercepts, _ := p.intercepts()
	for _, intercept := range intercepts {
		if shift := -intercept.Low; shift != 0 {
			doubt := math.Copysign(p.PredictionError()/math.Sqrt(p.Matrix.TotalWeight), shift)
			gain, bound = gain+p.loss.Rise(shift), bound+p.loss.Rise(shift+doubt)
		}
	}
	// A bound that is under the value's last digit is not worth a pass.
	if shared, ok := p.loss.(loss.Shared); ok && gain > vec.Epsilon*p.Evaluation().Value {
		shifts := make([]float64, len(intercepts))
		for k, intercept := range intercepts {
			shifts[k] = -intercept.Low
		}
		gain = shared.RiseTogether(shifts)
	}
	return gain, bound
}

// PredictingLoss estimates what the loss gains when float64 makes predictions from the
// matrix's own columns, whose means the intercept must cancel.
func (p *Point) PredictingLoss() float64 {
	_, size := p.intercepts()
	if size == 0 {
		return 0
	}
	return p.loss.Rise(vec.Epsilon / 2 * size)
}
