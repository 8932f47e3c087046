package gram

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// singularMargin raises the diagonal past the rounding of a matrix that is singular along many directions.
const singularMargin = 1e-11

// Pair makes g the Hessian, over columns in several outputs, of Σ rootₖ·rootₗ·(tₖ − tₗ)²/2 over
// the rows and the pairs of outputs, with any intercepts at their best. Each pair is one ordinary
// Gram matrix, whose weights may be rounded: that keeps every direction that has no curvature.
// It reports false if the fit was cancelled.
func (g *Matrix) Pair(columns []design.Column, roots []float64, damping float64, b *effort.Budget) bool {
	m := g.design
	g.size = 0
	g.reserve(len(columns))
	g.size = len(columns)
	for k := range columns {
		clear(g.Row(k))
	}
	members := make([][]int, m.Outputs)
	for k := range columns {
		members[m.Output(&columns[k])] = append(members[m.Output(&columns[k])], k)
	}
	p := pairing{
		whole: g, all: columns, part: New(m), weights: make([]float64, m.Rows), places: map[int]int{},
		sums: make([]float64, m.Outputs*len(columns)), links: make([]float64, m.Outputs*m.Outputs),
	}
	for k := range m.Outputs {
		for l := range k {
			vec.Multiply(m.Section(roots, k), m.Section(roots, l), p.weights)
			if !p.add(k, l, slices.Concat(members[k], members[l]), b) {
				g.size = 0
				return false
			}
		}
	}
	for k := range columns {
		g.Row(k)[k] *= 1 + singularMargin + damping
	}
	if m.Intercept {
		p.eliminateIntercepts()
	}
	return true
}

// pairing is the work of [Matrix.Pair].
type pairing struct {
	whole, part *Matrix
	all         []design.Column
	weights     []float64
	places      map[int]int // of each column of the design, in the part
	// The Hessian's entries for each intercept: with every member, and with each other intercept.
	sums, links []float64
}

// add takes in the pair of outputs k and l, which have the listed members.
func (p *pairing) add(k, l int, members []int, b *effort.Budget) bool {
	m := p.whole.design
	var columns []design.Column
	places, signs := make([]int, len(members)), make([]float64, len(members))
	clear(p.places)
	for n, member := range members {
		output, j := m.Split(p.all[member].Index)
		if _, found := p.places[j]; !found {
			p.places[j], columns = len(columns), append(columns, p.all[member])
		}
		places[n], signs[n] = p.places[j], float64(2*vec.CountIf(output == k)-1)
	}
	p.part.clear()
	p.part.Reweigh(p.weights)
	p.part.Coarsen(columns)
	plan, total := p.part.Plan(columns), m.Sum(p.weights)
	if !p.part.Extend(&plan, make([]float64, len(columns)), total, b) {
		return false
	}
	sums := make([]float64, len(columns))
	m.Products(unstacked(columns), p.weights, sums)
	for n, member := range members {
		row, products := p.whole.Row(member), p.part.Row(places[n])
		for other, place := range places {
			row[members[other]] += signs[n] * signs[other] * products[place]
		}
		p.sums[k*len(p.all)+member] += signs[n] * sums[places[n]]
		p.sums[l*len(p.all)+member] -= signs[n] * sums[places[n]]
	}
	p.links[k*m.Outputs+l] = -total
	p.links[k*m.Outputs+k] += total
	p.links[l*m.Outputs+l] += total
	return true
}

func unstacked(columns []design.Column) []design.Column {
	for k := range columns {
		columns[k].First = 0
	}
	return columns
}

// eliminateIntercepts takes the Schur complement. The last intercept is held still.
func (p *pairing) eliminateIntercepts() {
	outputs, count := p.whole.design.Outputs, len(p.all)
	var factor cholesky.Factor
	factor.Append(outputs-1, func(k int, row []float64) {
		copy(row, p.links[k*outputs:])
		row[k] += design.Tiny // for a class that is certain on every row
	})
	for k := range outputs - 1 {
		sums, roots := p.sums[k*count:][:count], factor.Row(k)
		for l := range k {
			vec.Axpy(-roots[l], p.sums[l*count:][:count], sums)
		}
		floats.Scale(1/roots[k], sums)
		for member, sum := range sums {
			vec.Axpy(-sum, sums, p.whole.Row(member))
		}
	}
}
