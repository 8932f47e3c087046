package quadratic

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Minimiser is a [Solver], or a [Composite] of them.
type Minimiser interface {
	Minimise(p Problem, goal Goal, budget *effort.Budget) (met bool)
	Reweigh(curvature []float64, caution Caution, roughFor []design.Column)
	Drift(curvature []float64) float64
	RebuildCost(columns []design.Column) float64
	HasGram(count int) bool
	Retain(keep []bool)
	InterceptChange(from, to []float64) float64
	Mu() float64
}

// Composite has a solver for each output. The model's curvature is diagonal, so their problems
// are independent, unless the penalty has blocks. Those take the route in blockroute.go.
type Composite struct {
	matrix *design.Matrix
	parts  []part
	places []place // of each member
	// twins says that the parts have the same columns and weights, and so one Gram matrix serves all.
	twins bool
	blockScratch
}

// part is one output's share of a problem.
type part struct {
	*Solver
	Problem
	loss loss.Evaluation
	form Form // on the block route
}

// place is a member's output, and its number among that output's members.
type place struct{ output, index int32 }

// NewComposite returns the solver for a design. If twins, every output will have the same columns
// and the design's weights.
func NewComposite(m *design.Matrix, source random.Source, twins bool) *Composite {
	c := &Composite{matrix: m, parts: make([]part, m.Outputs), twins: twins}
	for k := range c.parts {
		c.parts[k].Solver = NewSolver(m, source)
	}
	return c
}

// Minimise is [Solver.Minimise]. An epoch is a pass over all the outputs.
func (c *Composite) Minimise(p Problem, goal Goal, budget *effort.Budget) (met bool) {
	c.split(p)
	defer c.gather(p.X)
	if last := len(p.Terms) - 1; last >= 0 && p.Terms[last].Norm > 0 {
		r := blockRoute{Composite: c, Problem: p, goal: goal, budget: budget}
		return r.run()
	}
	met, goal.Gap = true, goal.Gap/float64(len(c.parts))
	start, most := budget.Epochs, budget.Epochs
	for k := range c.parts {
		if own := &c.parts[k]; len(own.X) > 0 {
			budget.Epochs = start
			met = own.Minimise(own.Problem, goal, budget) && met
			most = max(most, budget.Epochs)
		}
	}
	budget.Epochs = most
	return met
}

func (c *Composite) split(p Problem) {
	share := len(p.X) / len(c.parts)
	for k := range c.parts {
		own := &c.parts[k]
		own.loss = *p.Loss
		own.loss.Slopes = c.matrix.Section(p.Loss.Slopes, k)
		own.Problem = Problem{
			Expansion: Expansion{slices.Grow(own.Columns[:0], share), slices.Grow(own.Terms[:0], share), &own.loss},
			X:         slices.Grow(own.X[:0], share), Gradient: slices.Grow(own.Gradient[:0], share),
			Ridge: p.Ridge, Setbacks: p.Setbacks,
		}
	}
	c.places = slices.Grow(c.places[:0], len(p.X))
	for k, column := range p.Columns {
		output := c.matrix.Output(&column) % len(c.parts) // a whole Hessian has one part
		own := &c.parts[output]
		c.places = append(c.places, place{int32(output), int32(len(own.X))})
		column.First = 0
		own.Columns, own.Terms = append(own.Columns, column), append(own.Terms, p.Terms[k])
		own.X, own.Gradient = append(own.X, p.X[k]), append(own.Gradient, p.Gradient[k])
		own.Unpenalised += vec.CountIf(k < p.Unpenalised)
	}
}

func (c *Composite) gather(x []float64) {
	for k, at := range c.places {
		x[k] = c.parts[at.output].X[at.index]
	}
}

// columnsOf returns those of one output.
func (c *Composite) columnsOf(output int, columns []design.Column) (own []design.Column) {
	for k := range columns {
		if c.matrix.Output(&columns[k]) == output {
			own = append(own, columns[k])
		}
	}
	return own
}

// Reweigh is [Solver.Reweigh].
func (c *Composite) Reweigh(curvature []float64, caution Caution, roughFor []design.Column) {
	for k := range c.parts {
		own := caution
		own.Slopes = c.matrix.Section(caution.Slopes, k)
		c.parts[k].Reweigh(c.matrix.Section(curvature, k), own, c.columnsOf(k, roughFor))
	}
}

// Drift returns the largest of the outputs'.
func (c *Composite) Drift(curvature []float64) (drift float64) {
	for k := range c.parts {
		drift = max(drift, c.parts[k].Drift(c.matrix.Section(curvature, k)))
	}
	return drift
}

// RebuildCost is [Solver.RebuildCost].
func (c *Composite) RebuildCost(columns []design.Column) (cost float64) {
	for k := range c.parts {
		if own := c.columnsOf(k, columns); c.parts[k].HasGram(len(own)) {
			cost += c.parts[k].RebuildCost(own)
		}
	}
	return cost
}

// HasGram reports whether any output has a Gram matrix that can cover its share of so many columns.
func (c *Composite) HasGram(count int) bool {
	return slices.ContainsFunc(c.parts, func(own part) bool { return own.HasGram(count / len(c.parts)) })
}

// Retain forgets the members that are not marked in keep.
func (c *Composite) Retain(keep []bool) {
	kept := make([][]bool, len(c.parts))
	for k := range keep[:len(c.places)] {
		kept[c.places[k].output] = append(kept[c.places[k].output], keep[k])
	}
	for k := range c.parts {
		c.parts[k].Retain(kept[k])
	}
	c.places = vec.Retained(c.places, keep)
	c.mixer.Retain(keep)
}

// InterceptChange is the model's if there is one output. Several keep their own guesses.
func (c *Composite) InterceptChange(from, to []float64) float64 {
	if c.matrix.Outputs > 1 {
		return 0
	}
	return c.parts[0].InterceptChange(from, to)
}

// Mu returns the first output's ratio μ/L.
func (c *Composite) Mu() float64 { return c.parts[0].Mu() }
