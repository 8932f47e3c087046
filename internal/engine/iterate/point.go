// Package iterate holds the point that algorithms move and the driver certifies: a working
// set of columns, with their coefficients. It alone knows what is up to date.
//
// Whatever follows from the coefficients is computed when it is asked for, so nothing stale
// can be read. A solver may put its own estimates in place of those, which is quicker, but
// a certificate is built from a [Fresh] view, which never shows them.
package iterate

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/hugepage"
)

// Problem is the three parts of an objective.
type Problem struct {
	Matrix  *design.Matrix
	Family  *loss.Family
	Data    loss.Data
	Penalty *penalty.Penalty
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

	members               []*design.Subset // for each output
	columns               []design.Column
	terms                 []penalty.Term
	x                     []float64
	unpenalised           int     // so many leading members have no penalty at any λ
	lambda                float64 // times the total weight
	nullValue, nullSlopes float64
	majorants             []penalty.Term

	derived
}

// New returns the point zero, with no members.
func New(problem Problem) (*Point, error) {
	m := problem.Matrix
	f, err := problem.Family.New(m, problem.Data)
	if err != nil {
		return nil, err
	}
	p := &Point{Problem: problem, loss: f, loader: m.NewLoader(problem.Family.Quadratic)}
	for range m.Outputs {
		p.members = append(p.members, m.NewSubset())
	}
	p.evaluation, p.penalised = loss.NewEvaluation(m), hugepage.Make[float64](m.Height())
	p.penalisedCurrent = true
	p.setYardsticks()
	return p, nil
}

func (p *Point) setYardsticks() {
	// Logarithms are rounded even where they fit exactly, and leave a loss of about 1e-32 of this.
	const leastNull = 1e-12
	null, least := p.Evaluation(), leastNull*p.loss.Base(0)
	p.nullValue, p.nullSlopes = max(null.Value, null.Smoothness*least), max(null.SlopeNorm, null.Sensitivity*math.Sqrt(least))
	if unbounded, ok := p.loss.(loss.Unbounded); ok {
		value, slopeNorm := unbounded.Yardsticks()
		p.nullValue, p.nullSlopes = min(p.nullValue, value), min(p.nullSlopes, slopeNorm)
	}
}

// Loss returns the loss, for what does not depend on the point.
func (p *Point) Loss() loss.Loss { return p.loss }

// Len returns the number of members.
func (p *Point) Len() int { return len(p.x) }

// Columns returns the members' columns.
func (p *Point) Columns() []design.Column { return p.columns }

// Terms returns the members' penalties.
func (p *Point) Terms() []penalty.Term { return p.terms }

// Majorants returns terms that stand alone, and have the penalty's slopes at the point.
func (p *Point) Majorants() []penalty.Term {
	if p.Penalty.Groups == nil {
		return p.terms
	}
	p.majorants = penalty.Majorants(p.majorants[:0], p.terms, p.x)
	return p.majorants
}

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
	p.lambda, p.priced = min(lambda*p.Matrix.TotalWeight, math.MaxFloat64), false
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

// NullSlopes returns the yardstick for gradients.
func (p *Point) NullSlopes() float64 {
	if p.Family.Sampled || p.nullSlopes == 0 {
		return math.Sqrt(2 * p.nullValue)
	}
	return p.nullSlopes
}

// SetScale gives the problem other yardsticks.
func (p *Point) SetScale(loss, slopeNorm float64) { p.nullValue, p.nullSlopes = loss, slopeNorm }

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
func (p *Point) NonZeros() int { return vec.NonZeros(p.x) }
