package loss

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/design"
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
	// marginLimit keeps exp(margin) and its products far from overflow and from subnormals.
	// Beyond it the loss is 0 or linear to far more than float64's precision.
	marginLimit = 150
	// The odds of a row at that limit, e¹⁵⁰, are past these, and so are their inverse.
	saturatedOdds  = 1e60
	saturatedSlope = 1e-60
	// Under linearOdds, log(1 + 1/odds) is minus the margin to the last digit.
	linearOdds = 1e-20
	// Under smallStep, the intercept's last step is taken to first order, which leaves an
	// error below rounding in the value.
	smallStep = 4e-6
)

type logistic struct {
	*design.Matrix
	signs, predictions []float64
	odds               []float64 // exp(margin): the odds of each row's own class
	curvature          []float64 // wᵢℓ″ᵢ
	intercept          float64
	binaryWeights      bool // every weight is 0 or 1
}

func newLogistic(m *design.Matrix, signs []float64) (Loss, error) {
	var positive, negative bool
	for i, w := range m.Weights {
		positive, negative = positive || w*signs[i] > 0, negative || w*signs[i] < 0
	}
	if !positive || !negative {
		return nil, errors.New("logistic loss needs two classes, but only one has any weight")
	}
	return &logistic{
		Matrix: m, signs: signs, odds: make([]float64, m.Rows), curvature: make([]float64, m.Rows),
		binaryWeights: !slices.ContainsFunc(m.Weights, func(w float64) bool { return w != 0 && w != 1 }),
	}, nil
}

// Evaluate finds the intercept by Newton's method, kept inside a bracket.
func (l *logistic) Evaluate(predictions []float64, e *Evaluation) {
	// Strides grow fourfold and the bracket then halves, so this many steps cross 1e100.
	const mostSteps = 500
	l.predictions = predictions
	low, high, stride := -vec.Inf, vec.Inf, 2.0
	for range mostSteps {
		l.differentiate(e)
		if !l.Intercept {
			l.total(e)
			return
		}
		slope := l.Sum(e.Slopes)
		step := -slope / l.Sum(l.curvature)
		if size := math.Abs(slope) / l.TotalWeight; size < saturatedSlope || size < 16*vec.Epsilon && high-low < smallStep {
			step = 0 // the rows are saturated, and the slope is only marginLimit's or rounding's
		}
		if !(math.Abs(step) > smallStep) {
			l.total(e)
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
	l.intercept = e.Intercept
	l.differentiate(e)
	l.total(e)
}

func (l *logistic) differentiate(e *Evaluation) {
	odds := l.odds
	signs, predictions, intercept := l.signs[:len(odds)], l.predictions[:len(odds)], e.Intercept
	for i := range odds {
		margin := signs[i] * (predictions[i] + intercept)
		if math.Abs(margin) > marginLimit {
			margin = math.Copysign(marginLimit, margin)
		}
		odds[i] = margin
	}
	kernels.Exp(odds)
	weights, slopes, curvature := l.Weights[:len(odds)], e.Slopes[:len(odds)], l.curvature[:len(odds)]
	for i, odd := range odds {
		slopes[i], curvature[i] = logisticDerivatives(weights[i], signs[i], odd)
	}
}

func logisticDerivatives(weight, sign, odds float64) (slope, curvature float64) {
	miss := 1 / (1 + odds)
	weighted := weight * miss
	return -sign * weighted, weighted * (miss * odds)
}

// total adds up the loss. The shrink cost is the χ² bound on the divergence between the
// two dual points.
func (l *logistic) total(e *Evaluation) {
	e.Sensitivity = min(1, 4*vec.Norm(e.Slopes)/math.Sqrt(l.TotalWeight))
	if l.binaryWeights {
		// A product cannot see a tiny loss, nor a margin past the limit.
		const leastMeanLoss = 1e-2
		e.Value, e.ShrinkCost = l.totalByProducts()
		if e.Value > leastMeanLoss*l.TotalWeight && e.ShrinkCost < saturatedOdds {
			return
		}
	}
	e.Value, e.ShrinkCost = 0, 0
	for i, odd := range l.odds {
		w := l.Weights[i]
		if odd < linearOdds {
			e.Value -= w * l.signs[i] * (l.predictions[i] + e.Intercept)
		} else {
			e.Value += w * math.Log1p(1/odd)
		}
		e.ShrinkCost += w / odd
	}
}

// totalByProducts lets one logarithm serve many rows, whose weights must be 0 or 1.
func (l *logistic) totalByProducts() (value, shrinkCost float64) {
	const largestProduct = 1e200 // one more factor cannot overflow
	product := 1.0
	for i, odd := range l.odds {
		against := l.Weights[i] / odd
		shrinkCost += against
		product *= 1 + against
		if product > largestProduct {
			value, product = value+math.Log(product), 1
		}
	}
	return value + math.Log(product), shrinkCost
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
		slope, _ := logisticDerivatives(w, y, math.Exp(y*t))
		return slope
	}}
}
