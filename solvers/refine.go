package solvers

import (
	"math"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/kernels"
)

// refine returns a better certificate for a stalled point, or else c.
//
// Where large coefficients cancel, their last digits leave gradients that no x can remove,
// and the slopes make a poor dual point. But a dual point need not come from any x. So
// this takes the Newton step that x cannot, and adds it to the slopes alone.
func (d *driver) refine(c *certificate) *certificate {
	p := d.point
	if p.projected() || c.gapless || !finite(c.objective) || len(p.members) > gramLimit {
		return c
	}
	defer p.moved() // the slopes will no longer be the point's own
	s := newSurrogate(p)
	if p.signs != nil {
		s.reweigh(0)
	}
	var g gram
	if !g.extend(s, g.plan(p, len(p.members)), &d.budget) {
		return c
	}
	face, factor := p.factorFace(&g)
	step, total := make([]float64, len(face)), make([]float64, len(face))
	change, moved := make([]float64, p.rows), make([]float64, p.rows)
	for range 3 {
		for n, k := range face {
			step[n] = -p.terms[k].violation(p.x[k], p.gradient[k]) - p.terms[k].l2*total[n]
		}
		factor.Forward(step)
		factor.Backward(step)
		clear(change)
		for n, k := range face {
			kernels.Axpy(step[n], p.members[k].column, change)
			total[n] += step[n]
		}
		if p.intercept {
			kernels.Axpy(-(dot(change, s.weights)+p.sum(p.slopes))/s.total, kernels.Dense(p.ones), change)
		}
		for i, w := range s.weights {
			if w > 0 {
				p.slopes[i] += w * change[i]
				moved[i] += change[i]
			}
		}
		p.differentiated = false
		p.differentiate(len(p.members))
	}
	// The logistic loss is only quadratic over a short move, and its dual has bounds.
	if longest := peak(moved); !finite(longest) || p.signs != nil && (longest > 1e-3 || p.shrinkCost > 1e8) {
		return c
	}
	refined, err := d.bound(false)
	if err != nil {
		return c
	}
	// The dual point is now off the point's own by this much slack, which adds as a length does.
	scaleRows(kernels.Dense(moved), s.weights, change)
	slack := dot(moved, change)
	refined.gap += slack + 2*math.Sqrt(slack*refined.gap)
	if !(refined.gap < c.gap) {
		return c
	}
	return refined
}

// factorFace factorises the Hessian of the members that are free to move either way.
func (p *point) factorFace(g *gram) (face []int, factor *cholesky.Factor) {
	for k, x := range p.x {
		if t := &p.terms[k]; (x != 0 || t.l1 == 0) && t.lower < x && x < t.upper && p.members[k].norm > 0 {
			face = append(face, k)
		}
	}
	factor = new(cholesky.Factor)
	factor.Append(len(face), func(n int, row []float64) {
		for m := range row {
			row[m] = g.row(face[n])[face[m]]
		}
		row[n] += p.terms[face[n]].l2
	})
	return face, factor
}
