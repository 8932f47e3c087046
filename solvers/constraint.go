package solvers

import (
	"fmt"

	"github.com/lariat-go/lariat/internal/project"
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/penalty"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

func (p *Problem) checkConstraint() error {
	c := p.Constraint
	_, cols := p.X.Dims()
	hasRadius := c.Shape == L1Ball || c.Shape == L2Ball || c.Shape == Simplex
	hasBounds := p.Lower != nil || p.Upper != nil
	const noPenalty = "it shapes the penalty, and a constraint takes the penalty's place; use solver auto with a lambda"
	switch {
	case !hasRadius && c.Shape != Box && c.Shape != Custom:
		return badOption("constraint", "%q is not one of %s, %s, %s, %s, %s", c.Shape, L1Ball, L2Ball, Simplex, Box, Custom)
	case hasRadius && !(c.Radius >= design.Tiny && c.Radius <= design.Huge):
		return badOption("radius", "must be positive, from %g to %g, not %v", design.Tiny, design.Huge, c.Radius)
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

// projection guards a caller's own Project.
type projection struct {
	project func([]float64)
	err     error // it has failed
}

// set returns the constraint as the engine takes it. A Box has no set: it is the bounds
// with λ = 0, and shares their steps and their certificate.
func (g *projection) set(c *Constraint) *penalty.Set {
	if c == nil || c.Shape == Box {
		return nil
	}
	if c.Shape == Custom {
		g.project = c.Project
		return &penalty.Set{Project: g.apply}
	}
	k := map[Shape]func(float64) project.Set{L1Ball: project.L1Ball, L2Ball: project.L2Ball, Simplex: project.Simplex}[c.Shape](c.Radius)
	return &penalty.Set{Project: k.Project, Lowest: k.Lowest}
}

func (g *projection) apply(x []float64) {
	// A solver that has diverged is no fault of the caller's projection.
	if g.err != nil || vec.FirstNonFinite(x) >= 0 {
		return
	}
	g.project(x[:len(x):len(x)])
	if j := vec.FirstNonFinite(x); j >= 0 {
		g.err = badOption("constraint", "the projection set column %d to %v", j, x[j])
	}
}

// enterSet makes every column a member, in order, and the starting point feasible.
func (d *driver) enterSet() error {
	p := d.point
	x := make([]float64, p.Matrix.Cols)
	for k, column := range p.Columns() {
		x[column.Index] = p.X()[k]
	}
	p.Retain(make([]bool, p.Len()))
	if err := p.AdmitAll(true); err != nil {
		return err
	}
	p.Set.Project(x)
	if d.projection.err != nil {
		return d.projection.err
	}
	p.Move(x)
	if !vec.Finite(p.Evaluation().Value) {
		return fmt.Errorf("the objective overflows on entering the constraint %s", d.constraint.Shape)
	}
	return nil
}
