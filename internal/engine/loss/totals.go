package loss

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Totals is the state of a separable loss on some of the rows. Those of several runs of rows add.
type Totals struct {
	Value, ShrinkCost float64 // as in an Evaluation
	Slope, Curvature  float64 // the sums of wᵢℓ′ᵢ and of wᵢℓ″ᵢ
}

// Add takes in more rows.
func (t *Totals) Add(more Totals) {
	t.Value, t.ShrinkCost = t.Value+more.Value, t.ShrinkCost+more.ShrinkCost
	t.Slope, t.Curvature = t.Slope+more.Slope, t.Curvature+more.Curvature
}

// Run is some of the rows, and room for their derivatives.
type Run struct {
	Predictions, Y, Weights []float64
	Slopes, Curvature       []float64
}

// EvaluationOf returns what follows from the totals of all the rows. It has no slopes.
func (f *Family) EvaluationOf(t Totals) *Evaluation {
	return &Evaluation{Value: t.Value, ShrinkCost: t.ShrinkCost, Smoothness: f.Smoothness, SlopeNorm: math.Sqrt(2 * f.Smoothness * t.Value)}
}

// InterceptDivergence is the Divergence of a change of −step·wᵢℓ″ᵢ in each slope, which is what
// a step in the intercept makes to first order.
func (f *Family) InterceptDivergence(t Totals, step float64) float64 {
	switch {
	case f.Quadratic:
		return step * t.Curvature * step / 2
	case math.Abs(step) < 1: // as in chiSquared
		return step * t.Curvature * step
	}
	return vec.Inf
}

func totalSquared(r Run, intercept float64) (t Totals) {
	for i, w := range r.Weights {
		residual := r.Predictions[i] - r.Y[i] + intercept
		slope := w * residual
		r.Slopes[i], r.Curvature[i] = slope, w
		t.Value, t.Slope, t.Curvature = t.Value+slope*residual/2, t.Slope+slope, t.Curvature+w
	}
	t.ShrinkCost = t.Value
	return t
}

func totalLogistic(r Run, intercept float64) Totals {
	sums := simd.Logistic(simd.LogisticRows{
		Predictions: r.Predictions, Signs: r.Y, Weights: r.Weights, Slopes: r.Slopes, Curvature: r.Curvature,
	}, intercept)
	return Totals{Value: sums.Value, ShrinkCost: sums.Against, Slope: sums.Slope, Curvature: sums.Curvature}
}
