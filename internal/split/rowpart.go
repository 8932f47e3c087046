package split

import (
	"context"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/kernels"
)

// survey describes the part, in its own unit of weight.
func (p Part) survey(q *question) (*answer, error) {
	family := loss.Families[q.family]
	if i := slices.IndexFunc(p.Y, func(y float64) bool { return !family.Accepts(y) }); i >= 0 {
		return nil, fmt.Errorf("y holds %v, but must be %s", p.Y[i], family.Domain)
	}
	rows, cols, _ := p.X.Shape()
	if rows == 0 || p.Weights != nil && slices.Max(p.Weights) == 0 {
		return new(answer), nil
	}
	m := design.Bare(rows, cols, p.Weights, 1)
	a := &answer{sums: make([]float64, cols), squares: make([]float64, cols)}
	a.census = census{parts: 1, longest: rows, unit: m.WeightUnit, weight: m.TotalWeight}
	a.census.mean = m.Centre(kernels.Dense(p.Y), make([]float64, rows)).High
	a.census.low, a.census.high = m.Range(p.Y)
	columns := p.centred(q, layout.Span[int](0, cols))
	for j, column := range columns {
		a.sums[j], a.squares[j] = m.WeightedSum(column), m.WeightedSquares(column)
	}
	for _, j := range q.shifted {
		low, high := m.Range(columns[j].Values())
		a.ranges = append(a.ranges, interval{low, high})
	}
	return a, nil
}

// centred returns some columns, less any shifts.
func (p Part) centred(q *question, columns []int) []kernels.Vector {
	vectors := p.gather(columns)
	for n, j := range q.shifted {
		if k, found := slices.BinarySearch(columns, j); found {
			values := slices.Repeat([]float64{-q.shifts[n]}, len(p.Y))
			kernels.Axpy(1, vectors[k], values)
			vectors[k] = kernels.Dense(values)
		}
	}
	return vectors
}

// evaluation is a part's work on a question about some points.
type evaluation struct {
	Part
	*question
	run     loss.Run
	centres []kernels.Vector // the shifted columns
	// members is nil where one pass over foreign storage costs less than gathering them.
	members []kernels.Vector
}

func (p Part) evaluate(q *question) *answer {
	rows, cols, _ := p.X.Shape()
	if rows == 0 {
		return new(answer)
	}
	e, width := p.newEvaluation(q), len(q.columns)
	if q.kind == askGradients {
		width = cols
	}
	a := &answer{gradients: make([]float64, width*len(q.intercepts))}
	for n := range q.intercepts {
		a.totals = append(a.totals, e.differentiate(n))
		switch gradient := a.gradients[n*width:][:width]; q.kind {
		case askGradients:
			e.products(gradient)
		case askMembers:
			e.memberProducts(gradient)
		default:
			e.expand(a)
		}
	}
	return a
}

func (p Part) newEvaluation(q *question) *evaluation {
	rows := len(p.Y)
	vector := func() []float64 { return make([]float64, rows) }
	run := loss.Run{Predictions: vector(), Y: vector(), Weights: vector(), Slopes: vector(), Curvature: vector()}
	for i, y := range p.Y {
		run.Y[i], run.Weights[i] = y-q.origin, vec.Entry(p.Weights, i, 1)/q.unit
	}
	e := &evaluation{Part: p, question: q, run: run, centres: p.centred(q, q.shifted)}
	if p.X.Foreign() == nil || len(q.intercepts) > 1 || q.kind == askDiagonal || q.kind == askGram {
		e.members = p.centred(q, q.columns)
	}
	return e
}

// differentiate leaves the derivatives at the n-th point in the run.
func (e *evaluation) differentiate(n int) loss.Totals {
	clear(e.run.Predictions)
	var plain []int
	var values []float64
	for k, x := range e.x[n*len(e.columns):][:len(e.columns)] {
		if x == 0 {
			continue
		}
		if e.members != nil {
			kernels.Axpy(x, e.members[k], e.run.Predictions)
		} else if place, found := slices.BinarySearch(e.shifted, e.columns[k]); found {
			kernels.Axpy(x, e.centres[place], e.run.Predictions)
		} else {
			plain, values = append(plain, e.columns[k]), append(values, x)
		}
	}
	if len(plain) > 0 {
		e.X.Accumulate(plain, values, e.run.Predictions)
	}
	return loss.Families[e.family].Total(e.run, e.intercepts[n])
}

// products writes every column's product with the slopes.
func (e *evaluation) products(out []float64) {
	e.X.Products(e.run.Slopes, out)
	for place, j := range e.shifted {
		out[j] = kernels.Dot(e.centres[place], e.run.Slopes)
	}
}

// memberProducts writes the members'.
func (e *evaluation) memberProducts(out []float64) {
	if e.members != nil {
		for k, column := range e.members {
			out[k] = kernels.Dot(column, e.run.Slopes)
		}
		return
	}
	_, cols, _ := e.X.Shape()
	all := make([]float64, cols)
	e.products(all)
	for k, j := range e.columns {
		out[k] = all[j]
	}
}

// expand gives the answer the members' first and second derivatives.
func (e *evaluation) expand(a *answer) {
	count, curvature := len(e.columns), e.run.Curvature
	a.sums = make([]float64, count)
	members := make([]design.Column, count)
	for k, column := range e.members {
		members[k].Vector = column
		a.gradients[k], a.sums[k] = kernels.Dot(column, e.run.Slopes), kernels.Dot(column, curvature)
	}
	if slices.Max(curvature) == 0 {
		return
	}
	m := design.Bare(len(curvature), count, curvature, 1)
	if e.kind == askDiagonal {
		for _, member := range members {
			a.squares = append(a.squares, m.WeightUnit*m.WeightedSquares(member.Vector))
		}
		return
	}
	products := gram.New(m)
	plan := products.Plan(members)
	products.Extend(&plan, make([]float64, count), m.TotalWeight, &effort.Budget{Context: context.Background()})
	a.gram = make([]float64, triangle(count))
	for k := range count {
		vec.Axpy(m.WeightUnit, products.Row(k)[:k+1], a.gram[triangle(k):])
	}
}

// triangle returns the entries in so many rows of a lower triangle.
func triangle(rows int) int { return rows * (rows + 1) / 2 }
