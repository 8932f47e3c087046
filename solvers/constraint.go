package solvers

import (
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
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
	case p.grouped():
		return badOption("groups", noPenalty)
	case !p.Loss.family().Sampled:
		return badOption("constraint", "it cannot be combined with %s loss; use a lambda, with bounds if need be", p.Loss)
	case p.Outputs > 1:
		return badOption("constraint", "it cannot be combined with several responses")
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

// ball returns a constraint that has a radius as the engine takes it, or else nil.
func (c *Constraint) ball() *penalty.Ball {
	shape, found := map[Shape]penalty.Shape{L1Ball: penalty.L1Ball, L2Ball: penalty.L2Ball, Simplex: penalty.Simplex}[c.Shape]
	if !found {
		return nil
	}
	return &penalty.Ball{Shape: shape, Radius: c.Radius}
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

// enterConstraint gives the point its constraint, and makes it feasible. A Box needs neither:
// it is the bounds with λ = 0, and shares their steps and their certificate.
func (d *driver) enterConstraint() (err error) {
	p, ball := d.point, d.constraint.ball()
	switch {
	case d.constraint.Shape == Box:
		return nil
	case d.solver.name == Auto:
		err = d.enterBall(ball)
	case ball != nil:
		err = d.enterSet(ball.Set())
	default:
		d.projection.project = d.constraint.Project
		err = d.enterSet(&penalty.Set{Project: d.projection.apply})
	}
	if err == nil && !vec.Finite(p.Evaluation().Value) {
		return fmt.Errorf("the objective overflows on entering the constraint %s", d.constraint.Shape)
	}
	return err
}

// leastVertexLoss is the scale of a simplex problem whose response is constant, and whose
// loss is therefore squared. Vertices that fit it exactly do not count.
func leastVertexLoss(m *design.Matrix, radius float64) float64 {
	least, loader := vec.Inf, m.NewLoader(true)
	for j := range m.Cols {
		column, err := loader.Load(j)
		if squares := column.Norm*column.Norm - column.Sum/m.TotalWeight*column.Sum; err == nil && squares > 0 {
			least = min(least, radius*squares*radius/2)
		}
		loader.Release(&column)
	}
	if !vec.Finite(least) {
		return 0
	}
	return least
}

// enterSet makes every column a member, in order, as a projection needs.
func (d *driver) enterSet(set *penalty.Set) error {
	p := d.point
	x := make([]float64, p.Matrix.Cols)
	for k, column := range p.Columns() {
		x[column.Index] = p.X()[k]
	}
	p.Retain(make([]bool, p.Len()))
	if err := p.AdmitAll(true); err != nil {
		return err
	}
	p.Set = set
	set.Project(x)
	p.Move(x)
	return d.projection.err
}

// enterBall projects the members alone, and takes λmax as the first multiplier.
func (d *driver) enterBall(ball *penalty.Ball) error {
	p := d.point
	if ball.Shape == penalty.Simplex && p.Len() == 0 {
		if err := p.Admit(0); err != nil {
			return err
		}
	}
	x := slices.Clone(p.X())
	ball.Set().Project(x)
	p.SetLambda(d.lambdaMax)
	p.Constrain(ball)
	p.Move(x)
	return nil
}
