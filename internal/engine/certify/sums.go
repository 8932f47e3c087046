package certify

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Sums stands for a point whose rows are held elsewhere, and whose columns are all penalised.
//
// Nobody has set its intercept to the optimum, so δ is the change that a Newton step on the
// intercept would make to the slopes. That takes only their sum and the curvature's.
type Sums struct {
	Family *loss.Family
	loss.Totals
	Intercept   bool
	TotalWeight float64
	// Additions is the most that any row's term has been through, in any sum.
	Additions int
	// PredictionError bounds the weighted norm of the rounding in the predictions.
	PredictionError float64
}

// InterceptStep returns how far the intercept is above its optimum, to first order.
func (s *Sums) InterceptStep() float64 {
	if !s.Intercept {
		return 0
	}
	return s.Slope / s.Curvature
}

// Doubt returns how far a column's computed product with the slopes may be from its exact one with
// u + δ: by rounding times its norm, and by imbalance times its distance from any constant. That
// constant times the slopes' sum must have been taken off the product.
func (s *Sums) Doubt() (rounding, imbalance float64) {
	rounding = vec.SumRounding(s.Additions) * s.Family.EvaluationOf(s.Totals).SlopeNorm
	if !s.Intercept {
		return rounding, 0
	}
	// Each row's curvature over its weight is at most the smoothness.
	return 2 * rounding, s.longestStep() * math.Sqrt(s.Family.Smoothness*s.Curvature)
}

// longestStep bounds the exact InterceptStep.
func (s *Sums) longestStep() float64 {
	if !s.Intercept {
		return 0
	}
	rounding := vec.SumRounding(s.Additions)
	slopeSizes := math.Sqrt(s.TotalWeight) * s.Family.EvaluationOf(s.Totals).SlopeNorm
	return (math.Abs(s.Slope) + rounding*slopeSizes) / s.Curvature * (1 + rounding)
}

// Gap bounds F − F*. The dual must hold every column, with the margins that Doubt gives. The
// objective has the penalty of so many members.
func (s *Sums) Gap(dual *penalty.Dual, objective float64, members int) float64 {
	e := s.Family.EvaluationOf(s.Totals)
	correction := loss.Correction{Divergence: s.Family.InterceptDivergence(s.Totals, s.longestStep())}
	gap, _ := dual.Gap(func(scale float64) float64 { return lossSlack(e, correction, s.PredictionError, scale) })
	return allow(gap, s.Additions+members, objective, objective+s.ObjectiveError(objective, members))
}

// ObjectiveError bounds the rounding in such an objective.
func (s *Sums) ObjectiveError(objective float64, members int) float64 {
	return s.Family.EvaluationOf(s.Totals).Error(s.Additions+members, objective, s.PredictionError)
}
