package certify

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/solvers/internal/iterate"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// certifyInSet bounds the error by convexity: f(x) − f* ≤ max over v in K of ∇f(x)·(x − v).
// The intercept is at its optimum, so it has no part in that. Every column must be a
// member, in order.
func (c *Certifier) certifyInSet(fresh iterate.Fresh) *Certificate {
	p, gradient := c.p, fresh.Gradient()
	a := Assessment{Objective: fresh.Evaluation().Value, Gapless: p.Set.Lowest == nil}
	if a.Gapless {
		a.Stationarity = c.projectedGradient(gradient)
		return &Certificate{a}
	}
	lowest := p.Set.Lowest(gradient)
	rounding := 4*vec.Epsilon*math.Abs(lowest) + c.objectiveRounding(a.Objective)
	a.Gap = min(max(vec.Dot(gradient, p.X())-lowest, 0)+rounding, a.Objective)
	return &Certificate{a}
}

// projectedGradient returns the largest entry of the gradient map, each over its column's norm.
func (c *Certifier) projectedGradient(gradient []float64) (largest float64) {
	p := c.p
	curvature := 0.0
	for _, column := range p.Columns() {
		curvature = max(curvature, column.Norm*column.Norm)
	}
	if curvature == 0 {
		return 0
	}
	stepped := make([]float64, p.Len())
	for k, x := range p.X() {
		stepped[k] = x - gradient[k]/curvature
	}
	next := slices.Clone(stepped)
	p.Set.Project(next)
	for k, column := range p.Columns() {
		if column.Norm > 0 {
			// Written so that a step too short to change x still counts.
			largest = max(largest, math.Abs(gradient[k]+(stepped[k]-next[k])*curvature)/column.Norm)
		}
	}
	return largest
}
