package loss

import (
	"errors"
	"math"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Logistic is ℓ = log(1 + exp(−yt)). The product yt is the row's margin.
var Logistic = Family{
	Name:    "logistic",
	Traits:  Traits{Logarithmic: true, Sampled: true, Smoothness: logisticSmoothness},
	Accepts: func(y float64) bool { return math.Abs(y) == 1 },
	Domain:  "−1 or +1",
	Recedes: "separate the classes",
	New:     newLogistic,
	Total:   totalLogistic,
}

const (
	logisticSmoothness = 0.25
	// The slope of a row at the limit on margins, exp(−150), is under this.
	saturatedSlope = 1e-60
	// Under smallStep, the intercept's last step is taken to first order, which leaves an
	// error below rounding in the value.
	smallStep = 4e-6
)

type logistic struct {
	*design.Matrix
	signs, predictions []float64
	offsets, shifted   []float64
	offsetSquares      float64
	intercept          float64
	curvature          []float64 // wᵢℓ″ᵢ
}

func newLogistic(m *design.Matrix, d Data) (Loss, error) {
	signs := d.Y
	var positive, negative bool
	for i := 0; i < m.Rows && (!positive || !negative); i++ {
		positive, negative = positive || m.Weights[i]*signs[i] > 0, negative || m.Weights[i]*signs[i] < 0
	}
	if !positive || !negative {
		return nil, errors.New("logistic loss needs two classes, but only one has any weight")
	}
	return &logistic{
		Matrix: m, signs: signs, curvature: make([]float64, m.Rows),
		offsets: d.Offsets, shifted: make([]float64, len(d.Offsets)), offsetSquares: offsetSquares(m, d.Offsets),
	}, nil
}

// Evaluate finds the intercept by Newton's method, kept inside a bracket.
func (l *logistic) Evaluate(predictions []float64, e *Evaluation) {
	l.predictions = predictions
	if l.offsets != nil {
		addOffsets(predictions, l.offsets, l.shifted)
		l.predictions = l.shifted
	}
	tried := newBracket(2)
	for steps, ok := 0, true; ok && steps < mostInterceptSteps; steps++ {
		slope, curvature := l.differentiate(e)
		if !l.Intercept {
			return
		}
		step := -slope / curvature
		if size := math.Abs(slope) / l.TotalWeight; size < saturatedSlope || size < 16*vec.Epsilon && tried.high-tried.low < smallStep {
			step = 0 // the rows are saturated, and the slope is only the limit's or rounding's
		}
		if !(math.Abs(step) > smallStep) {
			vec.Axpy(step, l.curvature, e.Slopes)
			e.Intercept += step
			e.Value += step * slope / 2
			l.intercept = e.Intercept
			return
		}
		e.Intercept, ok = tried.next(e.Intercept, step)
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
	// A smooth loss that is never negative has ℓ′² ≤ 2·smoothness·ℓ.
	e.Smoothness, e.SlopeNorm = logisticSmoothness, math.Sqrt(2*logisticSmoothness*e.Value)
	e.Sensitivity = min(1, 4*math.Sqrt(sums.SlopeSquares/l.TotalWeight))
	return sums.Slope, sums.Curvature
}

func (l *logistic) Curvature() []float64 { return l.curvature }

func (l *logistic) Balance(e *Evaluation, exactly bool) Correction {
	return shrinkExcess(l.Matrix, e, exactly)
}

func (l *logistic) Divergence(slopes, change []float64) Correction {
	return chiSquared(l.curvature, slopes, change)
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

func (l *logistic) Centred() (Data, []float64) { return Data{Y: l.signs, Offsets: l.offsets}, nil }

func (l *logistic) Base(null float64) float64 { return 2*null + l.offsetSquares }

func (l *logistic) ByRows() Rows {
	return Rows{Responses: l.signs, Slope: func(w, y, t float64) float64 {
		slope, _ := simd.LogisticDerivatives(w, y, math.Exp(min(-y*t, simd.MarginLimit)))
		return slope
	}}
}
