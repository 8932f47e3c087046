package certify

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// certifyInSet bounds the error by convexity: f(x) − f* ≤ max over v in K of ∇f(x)·(x − v).
// The intercept is at its optimum, so it has no part in that. Every column must be a
// member, in order.
func (c *Certifier) certifyInSet(fresh iterate.Fresh) *Certificate {
	p, gradient := c.p, fresh.Gradient()
	objective := fresh.Objective()
	certificate := &Certificate{Objective: objective, Assessment: Assessment{Objective: objective, Gapless: p.Set.Lowest == nil}}
	if certificate.Assessment.Gapless {
		certificate.Assessment.Stationarity = c.projectedGradient(gradient)
		return certificate
	}
	// This is the gap at the dual point u + δ, with the set's indicator as the penalty. Each
	// gradient is taken at the end of its interval that is the worse for the set, and for x.
	d, gap := c.plainDual(fresh, false), 0.0
	worst := make([]float64, len(gradient))
	for k, x := range p.X() {
		worst[k] = gradient[k] + math.Copysign(d.errors[k], gradient[k])
		if p.Set.NonNegative {
			worst[k] = gradient[k] - d.errors[k]
		}
		gap += gradient[k]*x + d.errors[k]*math.Abs(x)
	}
	lowest := p.Set.Lowest(worst)
	gap = max(gap-lowest, 0) + vec.SumRounding(p.Len())*math.Abs(lowest) + lossSlack(p.Evaluation(), d.Correction, p.PredictionError(), 1)
	certificate.Gap = c.finish(gap)
	certificate.Assessment.Gap = certificate.Gap
	return certificate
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
