package solvers

import (
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/project"
)

// projected reports a constraint that ties coefficients together. A Box does not: it is
// the bounds with λ = 0, and shares their steps and their certificate.
func (t *task) projected() bool { return t.constraint != nil && t.constraint.Shape != Box }

func (p *Problem) checkConstraint() error {
	c := p.Constraint
	_, cols := p.X.Dims()
	hasRadius := c.Shape == L1Ball || c.Shape == L2Ball || c.Shape == Simplex
	hasBounds := p.Lower != nil || p.Upper != nil
	const noPenalty = "it shapes the penalty, and a constraint takes the penalty's place; use solver auto with a lambda"
	switch {
	case !hasRadius && c.Shape != Box && c.Shape != Custom:
		return badOption("constraint", "%q is not one of %s, %s, %s, %s, %s", c.Shape, L1Ball, L2Ball, Simplex, Box, Custom)
	case hasRadius && !(c.Radius >= tinyValue && c.Radius <= hugeValue):
		return badOption("radius", "must be positive, from %g to %g, not %v", tinyValue, hugeValue, c.Radius)
	case !hasRadius && c.Radius != 0:
		return badOption("radius", "a %s constraint has none", c.Shape)
	case (c.Shape == Custom) != (c.Project != nil):
		return badOption("constraint", "the shape %s needs a Project function, and no other takes one", Custom)
	case c.Shape == Simplex && cols == 0:
		return badOption("constraint", "a simplex needs at least one column")
	case c.Shape == Box && !hasBounds:
		return badOption("constraint", "a box needs lower or upper bounds")
	case c.Shape != Box && hasBounds:
		return badOption("bounds", "they cannot be added to the constraint %s; use a %s, a %s or a lambda", c.Shape, Box, Simplex)
	case p.L1Ratio != nil && *p.L1Ratio != 1:
		return badOption("l1 ratio", noPenalty)
	case p.PenaltyFactors != nil:
		return badOption("penalty factors", noPenalty)
	case p.Standardize:
		return badOption("standardize", noPenalty)
	}
	return nil
}

// feasibleSet is the paper's K.
type feasibleSet struct {
	bounded project.Set // nil for a caller's own set
	custom  func([]float64)
	err     error // the caller's projection has failed
}

func newFeasibleSet(c *Constraint) *feasibleSet {
	switch c.Shape {
	case L1Ball:
		return &feasibleSet{bounded: project.L1Ball(c.Radius)}
	case L2Ball:
		return &feasibleSet{bounded: project.L2Ball(c.Radius)}
	case Simplex:
		return &feasibleSet{bounded: project.Simplex(c.Radius)}
	}
	return &feasibleSet{custom: c.Project}
}

func (k *feasibleSet) project(x []float64) {
	if k.bounded != nil {
		k.bounded.Project(x)
		return
	}
	// A solver that has diverged is no fault of the caller's projection.
	if k.err != nil || firstNonFinite(x) >= 0 {
		return
	}
	k.custom(x[:len(x):len(x)])
	if j := firstNonFinite(x); j >= 0 {
		k.err = badOption("constraint", "the projection set column %d to %v", j, x[j])
	}
}

func firstNonFinite(x []float64) int {
	return slices.IndexFunc(x, func(v float64) bool { return !finite(v) })
}

// enterConstraint makes every column a member, in order, and the starting point feasible.
func (d *driver) enterConstraint() error {
	p := d.point
	if !p.projected() {
		return nil
	}
	x := make([]float64, p.cols)
	for k, m := range p.members {
		x[m.index] = p.x[k]
	}
	p.retain(make([]bool, len(p.members)))
	if err := p.admitAll(); err != nil {
		return err
	}
	d.set = newFeasibleSet(p.constraint)
	if d.set.project(x); d.set.err != nil {
		return d.set.err
	}
	p.load(x)
	if p.evaluate(); !finite(p.value) {
		return fmt.Errorf("the objective overflows on entering the constraint %s", p.constraint.Shape)
	}
	return nil
}

// certifyConstrained bounds the error by convexity: f(x) − f* ≤ max over v in K of ∇f(x)·(x − v).
// The intercept is at its optimum, so it has no part in that.
func (d *driver) certifyConstrained() (*certificate, error) {
	p := d.point
	p.differentiate(len(p.members))
	c := &certificate{objective: p.value, gapless: d.set.bounded == nil}
	if c.gapless {
		c.stationarity = d.projectedGradient()
		return c, d.set.err
	}
	lowest := d.set.bounded.Lowest(p.gradient)
	rounding := 4*epsilon*math.Abs(lowest) + p.objectiveRounding(c.objective)
	c.gap = min(max(dot(p.gradient, p.x)-lowest, 0)+rounding, c.objective)
	return c, nil
}

// projectedGradient returns the largest entry of the gradient map, each over its column's norm.
func (d *driver) projectedGradient() (largest float64) {
	p := d.point
	curvature := 0.0
	for _, m := range p.members {
		curvature = max(curvature, m.norm*m.norm)
	}
	if curvature == 0 {
		return 0
	}
	stepped := make([]float64, len(p.x))
	for k, x := range p.x {
		stepped[k] = x - p.gradient[k]/curvature
	}
	next := slices.Clone(stepped)
	d.set.project(next)
	for k, m := range p.members {
		if m.norm > 0 {
			// Written so that a step too short to change x still counts.
			largest = max(largest, math.Abs(p.gradient[k]+(stepped[k]-next[k])*curvature)/m.norm)
		}
	}
	return largest
}
