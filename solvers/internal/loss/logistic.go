package loss

import (
	"errors"
	"math"

	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/simd"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// logisticFamily is ℓ = log(1 + exp(−yt)). The product yt is the row's margin.
var logisticFamily = Family{
	Name:    "logistic",
	Traits:  Traits{Smoothness: 0.25},
	Accepts: func(y float64) bool { return math.Abs(y) == 1 },
	Domain:  "−1 or +1",
	New:     newLogistic,
}

const (
	// The slope of a row at the limit on margins, exp(−150), is under this.
	saturatedSlope = 1e-60
	// Under smallStep, the intercept's last step is taken to first order, which leaves an
	// error below rounding in the value.
	smallStep = 4e-6
)

type logistic struct {
	*design.Matrix
	signs, predictions []float64
	intercept          float64
	curvature          []float64 // wᵢℓ″ᵢ
}

func newLogistic(m *design.Matrix, signs []float64) (Loss, error) {
	var positive, negative bool
	for i := 0; i < m.Rows && (!positive || !negative); i++ {
		positive, negative = positive || m.Weights[i]*signs[i] > 0, negative || m.Weights[i]*signs[i] < 0
	}
	if !positive || !negative {
		return nil, errors.New("logistic loss needs two classes, but only one has any weight")
	}
	return &logistic{Matrix: m, signs: signs, curvature: make([]float64, m.Rows)}, nil
}

// Evaluate finds the intercept by Newton's method, kept inside a bracket.
func (l *logistic) Evaluate(predictions []float64, e *Evaluation) {
	// Strides grow fourfold and the bracket then halves, so this many steps cross 1e100.
	const mostSteps = 500
	l.predictions = predictions
	low, high, stride := -vec.Inf, vec.Inf, 2.0
	for range mostSteps {
		slope, curvature := l.differentiate(e)
		if !l.Intercept {
			return
		}
		step := -slope / curvature
		if size := math.Abs(slope) / l.TotalWeight; size < saturatedSlope || size < 16*vec.Epsilon && high-low < smallStep {
			step = 0 // the rows are saturated, and the slope is only the limit's or rounding's
		}
		if !(math.Abs(step) > smallStep) {
			vec.Axpy(step, l.curvature, e.Slopes)
			e.Intercept += step
			e.Value += step * slope / 2
			l.intercept = e.Intercept
			return
		}
		if step > 0 {
			low = e.Intercept
		} else {
			high = e.Intercept
		}
		if math.Abs(step) > stride {
			step, stride = math.Copysign(stride, step), 4*stride
		}
		e.Intercept += step
		if e.Intercept <= low || e.Intercept >= high {
			e.Intercept = (low + high) / 2
		}
		if e.Intercept == low || e.Intercept == high {
			break
		}
	}
	// Predictions this large leave the intercept too few digits. The certificate pays for that.
	l.differentiate(e)
}

// differentiate fills e at its present intercept, and returns the derivatives in that. The
// shrink cost is the χ² bound on the divergence between the two dual points.
func (l *logistic) differentiate(e *Evaluation) (slope, curvature float64) {
	sums := simd.Logistic(simd.LogisticRows{
		Predictions: l.predictions, Signs: l.signs, Weights: l.Weights, Slopes: e.Slopes, Curvature: l.curvature,
	}, e.Intercept)
	l.intercept, e.Value, e.ShrinkCost = e.Intercept, sums.Value, sums.Against
	e.Sensitivity = min(1, 4*math.Sqrt(sums.SlopeSquares/l.TotalWeight))
	return sums.Slope, sums.Curvature
}

func (l *logistic) Curvature() []float64 { return l.curvature }

// Divergence is the χ² bound. Each probability must stay between 0 and 1.
func (l *logistic) Divergence(slopes, change []float64) (total float64) {
	for i, curvature := range l.curvature {
		if size := math.Abs(change[i]); size < curvature || size > 0 && change[i] == -slopes[i] {
			total += size / curvature * size
		} else if size != 0 {
			return vec.Inf
		}
	}
	return total
}

// Separation has the curvature 1/(w·p·(1−p)) for a row's chance of a miss, p = |v|/w. The
// margin covers the rounding in p.
func (l *logistic) Separation(a, b []float64) (squared, derivative float64) {
	const margin = 1 + 1e-8
	a, b = a[:len(l.Weights)], b[:len(l.Weights)]
	for i, w := range l.Weights {
		from, to := math.Abs(a[i]), math.Abs(b[i])
		change, miss := to-from, (from+to)/2
		hit := margin*w - miss
		ratio := change / (miss*hit + leastNormal)
		part := w * change * ratio
		squared, derivative = squared+part, derivative+part*ratio*(miss-hit)
	}
	return squared / margin, derivative / margin
}

func (l *logistic) Rise(shift float64) float64 {
	const small = 1e-4
	if size := math.Abs(shift); size < small {
		// The slopes sum to zero, and |ℓ‴| ≤ ℓ″.
		return l.Sum(l.curvature) * (1 + size + 2*smallStep) * shift * shift / 2
	}
	softplus := func(v float64) float64 { return max(v, 0) + math.Log1p(math.Exp(-math.Abs(v))) }
	rise := 0.0
	for i, t := range l.predictions {
		margin := l.signs[i] * (t + l.intercept)
		rise += l.Weights[i] * (softplus(-margin-l.signs[i]*shift) - softplus(-margin))
	}
	return max(rise, 0)
}

func (l *logistic) Recession() []float64 { return l.signs }

func (l *logistic) ByRows() Rows {
	return Rows{Responses: l.signs, Slope: func(w, y, t float64) float64 {
		slope, _ := simd.LogisticDerivatives(w, y, math.Exp(min(-y*t, simd.MarginLimit)))
		return slope
	}}
}
