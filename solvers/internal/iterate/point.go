// Package iterate holds the point that algorithms move and the driver certifies: a working
// set of columns, with their coefficients. It alone knows what is up to date.
//
// Whatever follows from the coefficients is computed when it is asked for, so nothing stale
// can be read. A solver may put its own estimates in place of those, which is quicker, but
// a certificate is built from a [Fresh] view, which never shows them.
package iterate

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/loss"
	"github.com/lariat-go/lariat/solvers/internal/penalty"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// Problem is the three parts of an objective.
type Problem struct {
	Matrix   *design.Matrix
	Family   *loss.Family
	Response []float64
	Penalty  *penalty.Penalty
	// Set, if not nil, takes the penalty's place, for methods that project.
	Set *penalty.Set
	// Ball, if not nil, does so for methods that search for its multiplier, which is then λ.
	Ball *penalty.Ball
}

// Point is an iterate. Columns outside the working set are zero. The slices that its
// methods return run in step, last until it next changes, and must not be written to.
type Point struct {
	Problem
	loss   loss.Loss
	loader *design.Loader

	members     *design.Subset
	columns     []design.Column
	terms       []penalty.Term
	x           []float64
	unpenalised int     // so many leading members have no penalty at any λ
	lambda      float64 // times the total weight
	nullValue   float64

	derived
}

// New returns the point zero, with no members.
func New(problem Problem) (*Point, error) {
	m := problem.Matrix
	f, err := problem.Family.New(m, problem.Response)
	if err != nil {
		return nil, err
	}
	p := &Point{Problem: problem, loss: f, loader: m.NewLoader(problem.Family.Quadratic), members: m.NewSubset()}
	p.evaluation.Slopes, p.penalised = hugepage.Make[float64](m.Rows), hugepage.Make[float64](m.Rows)
	p.penalisedCurrent = true
	p.nullValue = p.Evaluation().Value
	return p, nil
}

// Loss returns the loss, for what does not depend on the point.
func (p *Point) Loss() loss.Loss { return p.loss }

// Len returns the number of members.
func (p *Point) Len() int { return len(p.x) }

// Members returns the working set, which follows the point.
func (p *Point) Members() *design.Subset { return p.members }

// Columns returns the members' columns.
func (p *Point) Columns() []design.Column { return p.columns }

// Terms returns the members' penalties.
func (p *Point) Terms() []penalty.Term { return p.terms }

// X returns the members' coefficients.
func (p *Point) X() []float64 { return p.x }

// Unpenalised returns the number of leading members that have no penalty at any λ.
func (p *Point) Unpenalised() int { return p.unpenalised }

// MarkUnpenalised says that the present members have no penalty at any λ.
func (p *Point) MarkUnpenalised() { p.unpenalised, p.penalisedCurrent = p.Len(), false }

// Lambda returns λ times the total weight.
func (p *Point) Lambda() float64 { return p.lambda }

// Level returns the scaled gradient past which a coefficient leaves zero.
func (p *Point) Level() float64 { return p.lambda * p.Penalty.L1Ratio }

// SetLambda takes λ on the caller's scale.
func (p *Point) SetLambda(lambda float64) {
	p.lambda = min(lambda*p.Matrix.TotalWeight, math.MaxFloat64)
	for k := range p.columns {
		p.terms[k] = p.Term(p.columns[k].Index)
	}
	if p.evaluated && !p.summedExactly && p.losesDigits() {
		p.moved(0)
	}
}

// Constrain makes the ball the point's constraint, and its Lagrangian the penalty.
func (p *Point) Constrain(ball *penalty.Ball) {
	p.Ball, *p.Penalty = ball, ball.Lagrangian(p.Matrix.Cols)
	p.SetLambda(p.lambda / p.Matrix.TotalWeight)
}

// Term returns any column's penalty.
func (p *Point) Term(j int) penalty.Term { return p.Penalty.Term(j, p.lambda) }

// NullValue returns the loss with only the intercept, which is the yardstick for rounding.
func (p *Point) NullValue() float64 { return p.nullValue }

// SetScale gives the problem another yardstick.
func (p *Point) SetScale(loss float64) { p.nullValue = loss }

// Admit makes column j a member, at the allowed value nearest to x.
func (p *Point) Admit(j int, x float64) error {
	column, err := p.loader.Load(j)
	if err != nil {
		return err
	}
	t := p.Term(j)
	x = t.Clamp(x)
	p.columns, p.terms = append(p.columns, column), append(p.terms, t)
	p.x, p.gradient = append(p.x, x), append(p.gradient, 0)
	p.members.Add(j)
	if x != 0 {
		p.moved(p.Len())
	}
	return nil
}

// Enter admits a column at zero, with the gradient that a scan estimated for it.
func (p *Point) Enter(j int, gradient float64) error {
	k := p.Len()
	if err := p.Admit(j, 0); err != nil {
		return err
	}
	if p.differentiated == k {
		p.gradient[k] = gradient
		p.differentiated++
		p.estimated.gradient = true
	}
	return nil
}

// Reserve makes room for more members.
func (p *Point) Reserve(more int) {
	p.columns, p.terms = slices.Grow(p.columns, more), slices.Grow(p.terms, more)
	p.x, p.gradient = slices.Grow(p.x, more), slices.Grow(p.gradient, more)
}

// AdmitAll makes a member of every column that is not excluded. Those that the loss cannot
// see are left out too, unless a constraint has a use for them.
func (p *Point) AdmitAll(constrained bool) error {
	m := p.Matrix
	m.Convert()
	p.Reserve(m.Cols - p.Len())
	for j := range m.Cols {
		column := m.Column(j)
		idle := !constrained && (column.Len() == 0 || design.Vanishes(column))
		if p.members.Has(j) || p.Penalty.Excludes(j) || idle {
			continue
		}
		if err := p.Admit(j, 0); err != nil {
			return err
		}
	}
	return nil
}

// Retain drops the members that are not marked in keep, which must include no unpenalised one.
func (p *Point) Retain(keep []bool) {
	differentiated := 0
	for k := range p.columns {
		if keep[k] {
			differentiated += vec.CountIf(k < p.differentiated)
			continue
		}
		if p.x[k] != 0 {
			p.moved(p.Len())
		}
		p.members.Remove(p.columns[k].Index)
		p.loader.Release(&p.columns[k])
	}
	p.columns, p.terms = vec.Retained(p.columns, keep), vec.Retained(p.terms, keep)
	p.x, p.gradient = vec.Retained(p.x, keep), vec.Retained(p.gradient, keep)
	p.differentiated = min(p.differentiated, differentiated)
}

// Move sets the first len(x) coefficients, clearing any rounding past a bound.
func (p *Point) Move(x []float64) {
	for k, v := range x {
		p.x[k] = p.terms[k].Clamp(v)
	}
	p.moved(len(x))
}

// MoveNear is Move, with a guess at the best intercept there.
func (p *Point) MoveNear(x []float64, intercept float64) {
	p.Move(x)
	p.evaluation.Intercept = intercept
}

// NonZeros returns the size of the support.
func (p *Point) NonZeros() (count int) {
	for _, x := range p.x {
		count += vec.CountIf(x != 0)
	}
	return count
}
