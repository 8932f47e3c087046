package certify

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/quadratic"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// DualNewton returns a better certificate for a stalled point, or else the same one.
//
// Where large coefficients cancel, their last digits leave gradients that no x can remove,
// and the slopes make a poor dual point. But a dual point need not come from any x. So
// this takes the Newton step that x cannot, and adds it to the slopes alone.
func (c *Certifier) DualNewton(old *Certificate) *Certificate {
	p, m := c.p, c.p.Matrix
	if p.Set != nil || old.Gapless || !vec.Finite(old.Objective) || p.Len() > quadratic.GramLimit {
		return old
	}
	model := quadratic.NewModel(m)
	if !p.Family.Quadratic {
		model.Reweigh(p.Curvature(), 0)
	}
	face, factor := model.FactorFace(p.Expansion(p.Len()), p.X(), c.budget)
	if factor == nil {
		return old
	}
	weights, totalWeight := model.Weights()
	e, gradient := *p.Fresh().Evaluation(), slices.Clone(p.Fresh().Gradient())
	e.Slopes = slices.Clone(e.Slopes)
	step, total := make([]float64, len(face)), make([]float64, len(face))
	change, moved := make([]float64, m.Rows), make([]float64, m.Rows)
	for range 3 {
		for n, k := range face {
			t := &p.Terms()[k]
			step[n] = -t.Violation(p.X()[k], gradient[k]) - t.L2*total[n]
		}
		factor.Forward(step)
		factor.Backward(step)
		clear(change)
		for n, k := range face {
			kernels.Axpy(step[n], p.Columns()[k].Vector, change)
			total[n] += step[n]
		}
		if m.Intercept {
			vec.Axpy(-(vec.Dot(change, weights)+m.Sum(e.Slopes))/totalWeight, m.Ones, change)
		}
		for i, w := range weights {
			if w > 0 {
				e.Slopes[i] += w * change[i]
				moved[i] += change[i]
			}
		}
		m.Products(p.Columns(), e.Slopes, gradient)
	}
	// Any other loss is only quadratic over a short move, and its dual may have bounds.
	if longest := vec.Peak(moved); !vec.Finite(longest) || !p.Family.Quadratic && (longest > 1e-3 || e.ShrinkCost > 1e8) {
		return old
	}
	refined, err := c.assess(&e, gradient, old.Objective, false)
	if err != nil {
		return old
	}
	// The dual point is now off the point's own by this much slack, which adds as a length does.
	vec.Multiply(moved, weights, change)
	slack := vec.Dot(moved, change)
	refined.Gap += slack + 2*math.Sqrt(slack*refined.Gap)
	if !(refined.Gap < old.Gap) {
		return old
	}
	return &Certificate{refined}
}
