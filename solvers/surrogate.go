package solvers

import (
	"math"

	"github.com/lariat-go/lariat/kernels"
)

// surrogate builds the quadratic that matches the loss at the point. For squared loss
// that is the problem itself. For logistic loss it has the exact gradient, and the
// curvature as of the last reweigh.
type surrogate struct {
	p       *point
	weights []float64 // of the rows
	roots   []float64 // their square roots, once needed
	total   float64
	uniform bool

	// Each of these covers the first so many members, under the present weights.
	means   []float64
	scaled  []scaledColumn
	storage []float64

	q quadratic
}

// scaledColumn has its rows multiplied by roots, so that steps need no weights.
type scaledColumn struct {
	column  kernels.Vector
	squares float64
}

func newSurrogate(p *point) *surrogate {
	s := &surrogate{p: p, weights: p.weights, total: p.totalWeight, uniform: p.uniform}
	if p.signs != nil {
		s.weights, s.uniform = nil, false
	}
	return s
}

// drift returns the relative change in the loss's curvature since the last reweigh.
func (s *surrogate) drift() float64 {
	if s.weights == nil {
		return unbounded
	}
	change := 0.0
	for i, bend := range s.p.loss.curvature() {
		change += math.Abs(bend - s.weights[i])
	}
	return change / s.total
}

// reweigh takes on the loss's curvature at the point, plus damping times its mean.
func (s *surrogate) reweigh(damping float64) {
	s.weights = append(s.weights[:0], s.p.loss.curvature()...)
	if damping > 0 {
		kernels.Axpy(damping*s.p.sum(s.weights)/s.p.totalWeight, kernels.Dense(s.p.weights), s.weights)
	}
	s.total = s.p.sum(s.weights)
	s.roots, s.means, s.scaled, s.storage = s.roots[:0], s.means[:0], s.scaled[:0], s.storage[:0]
}

func (s *surrogate) retain(keep []bool) {
	s.means, s.scaled = retained(s.means, keep), retained(s.scaled, keep)
}

// cover extends means to the first count members.
func (s *surrogate) cover(count int) {
	p := s.p
	for k := len(s.means); k < count; k++ {
		mean := 0.0
		switch m := &p.members[k]; {
		case !p.intercept:
		case p.signs == nil:
			mean = m.sum / s.total
		default:
			mean = kernels.Dot(m.column, s.weights) / s.total
		}
		s.means = append(s.means, mean)
	}
}

// scale extends scaled to the first count members.
func (s *surrogate) scale(count int) {
	members := s.p.members[:count]
	if s.uniform {
		for _, m := range members[len(s.scaled):] {
			s.scaled = append(s.scaled, scaledColumn{m.column, m.norm * m.norm})
		}
		return
	}
	if len(s.roots) == 0 {
		s.roots = resized(s.roots, len(s.weights))
		for i, w := range s.weights {
			s.roots[i] = math.Sqrt(w)
		}
	}
	if int(entriesOf(members[len(s.scaled):])) > cap(s.storage)-len(s.storage) {
		// Starting again also reclaims the space of members that have left.
		s.scaled, s.storage = s.scaled[:0], s.storage[:0]
		if entries := int(entriesOf(members)); cap(s.storage) < entries+entries/8 {
			s.storage = make([]float64, 0, entries+entries/2)
		}
	}
	for _, m := range members[len(s.scaled):] {
		used := len(s.storage)
		s.storage = s.storage[:used+m.column.Len()]
		values := s.storage[used:]
		scaleRows(m.column, s.roots, values)
		s.scaled = append(s.scaled, scaledColumn{m.column.WithValues(values), dot(values, values)})
	}
}

// onRows returns the quadratic over the first len(x) members, where x is a copy of their
// coefficients. The point must be evaluated. The result lasts until the next call.
func (s *surrogate) onRows(x []float64) *quadratic {
	p, q := s.p, &s.q
	s.cover(len(x))
	s.scale(len(x))
	q.x, q.gram, q.sum, q.total = x, false, 0, s.total
	q.residual = append(q.residual[:0], p.slopes...)
	if !s.uniform {
		for i, root := range s.roots {
			if root > 0 {
				q.residual[i] /= root
			}
		}
	}
	q.coordinates = resized(q.coordinates, len(x))
	for k, c := range s.scaled[:len(x)] {
		mean := s.means[k]
		q.coordinates[k] = s.coordinate(k, c.column, mean, centredSquares(c.squares, mean, s.total))
	}
	return q
}

// evaluate reads a squared loss's value and slopes off the quadratic on the rows.
func (s *surrogate) evaluate(e *evaluation) {
	roots := s.roots
	if s.uniform {
		roots = s.p.ones
	}
	copy(e.slopes, s.q.residual)
	if s.p.intercept {
		kernels.Axpy(-dot(e.slopes, roots)/s.total, kernels.Dense(roots), e.slopes)
	}
	e.value = dot(e.slopes, e.slopes) / 2
	e.shrinkCost = e.value
	if !s.uniform {
		scaleRows(kernels.Dense(e.slopes), roots, e.slopes)
	}
}

// centredSquares is raised by more than the rounding error of its subtraction, which could
// otherwise leave a Gram matrix indefinite.
func centredSquares(squares, mean, total float64) float64 {
	return max(squares-(1-1e-13)*mean*total*mean, 1e-13*squares)
}

// onGram is onRows for the Gram form, at any x whose gradient is known.
func (s *surrogate) onGram(g *gram, x, gradient []float64) *quadratic {
	q := &s.q
	q.x, q.gram, q.sum = x, true, 0
	q.residual = append(q.residual[:0], gradient...)
	q.coordinates = resized(q.coordinates, len(x))
	for k := range x {
		row := g.row(k)
		q.coordinates[k] = s.coordinate(k, kernels.Dense(row), 0, row[k])
	}
	return q
}

func (s *surrogate) coordinate(k int, column kernels.Vector, mean, curvature float64) coordinate {
	c := coordinate{column: column, mean: mean, norm: s.p.members[k].norm, term: s.p.terms[k]}
	c.step = 1 / (curvature + c.l2)
	if c.norm == 0 || !finite(c.step) || c.step == 0 {
		// The loss does not depend on this coefficient, so it is held where the penalty is least.
		held := c.clamp(0)
		c.step, c.term = 1, term{lower: held, upper: held}
	}
	return c
}
