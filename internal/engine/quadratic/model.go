package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
)

// Expansion is the objective to first order, at one point of a working set. From call to
// call the set may only grow at its end, unless Retain is told.
type Expansion struct {
	Columns []design.Column
	Terms   []penalty.Term
	Loss    *loss.Evaluation
}

// Model is the second-order part: a weight for each row, and what those make of each column.
// The weights are the design's own until Reweigh is called.
type Model struct {
	matrix    *design.Matrix
	weights   []float64 // of the rows
	roots     []float64 // their square roots, once needed
	sample    []float64 // some of them, before any rounding
	total     float64
	reweighed bool

	// Each of these covers the first so many columns, under the present weights.
	means   []float64
	scaled  []scaledColumn
	storage []float64

	form Form
}

// scaledColumn has its rows multiplied by roots, so that steps need no weights.
type scaledColumn struct {
	column  kernels.Vector
	squares float64
}

// NewModel returns the model of a quadratic loss. Its columns must carry their sums.
func NewModel(m *design.Matrix) *Model {
	return &Model{matrix: m, weights: m.Weights, total: m.TotalWeight}
}

func (m *Model) unweighted() bool { return m.matrix.Unweighted && !m.reweighed }

// driftStride is the step between the rows that Drift looks at, which are a few thousand at most.
func (m *Model) driftStride() int { return m.matrix.Rows/2048 | 1 }

// Drift returns how far a curvature is from the one given to Reweigh, relative to its size.
func (m *Model) Drift(curvature []float64) float64 {
	change, size, stride := 0.0, 0.0, m.driftStride()
	for n, h := range m.sample {
		change, size = change+math.Abs(curvature[n*stride]-h), size+h
	}
	return change / size
}

// Caution is curvature that is added to keep steps short.
type Caution struct {
	// A row has at least this share of its slope's size. Even with no share, one that has a slope
	// and next to no curvature is given some, or a Newton step could be endless. Slopes may be nil.
	Slopes []float64
	Share  float64
	// Each row gains this multiple of the mean.
	Damping float64
}

// Reweigh takes on a loss's curvature.
func (m *Model) Reweigh(curvature []float64, caution Caution) {
	const longestStep = 1e8
	share, damping := max(caution.Share, 1/longestStep), caution.Damping
	if !m.reweighed {
		m.weights, m.reweighed = nil, true
	}
	m.weights = append(m.weights[:0], curvature...)
	for i, slope := range caution.Slopes {
		if least := math.Abs(slope) * share; curvature[i] < least {
			m.weights[i] = least
		}
	}
	if damping > 0 {
		vec.Axpy(damping*m.matrix.Sum(m.weights)/m.matrix.TotalWeight, m.matrix.Weights, m.weights)
	}
	m.sample = m.sample[:0]
	for i := 0; i < len(m.weights); i += m.driftStride() {
		m.sample = append(m.sample, m.weights[i])
	}
	m.total = m.matrix.Sum(m.weights)
	m.roots, m.means, m.scaled, m.storage = m.roots[:0], m.means[:0], m.scaled[:0], m.storage[:0]
}

func (m *Model) retain(keep []bool) {
	m.means, m.scaled = vec.Retained(m.means, keep), vec.Retained(m.scaled, keep)
}

// cover extends means to the columns.
func (m *Model) cover(columns []design.Column) {
	for k := len(m.means); k < len(columns); k++ {
		mean := 0.0
		switch {
		case !m.matrix.Intercept:
		case m.reweighed:
			mean = kernels.Dot(columns[k].Vector, m.weights) / m.total
		default:
			mean = columns[k].Sum / m.total
		}
		m.means = append(m.means, mean)
	}
}

// InterceptChange returns how the model's best intercept moves when the coefficients do.
func (m *Model) InterceptChange(from, to []float64) (change float64) {
	for k, mean := range m.means[:len(to)] {
		change -= mean * (to[k] - from[k])
	}
	return change
}

// scale extends scaled to the columns.
func (m *Model) scale(columns []design.Column) {
	if m.unweighted() {
		for _, c := range columns[len(m.scaled):] {
			m.scaled = append(m.scaled, scaledColumn{c.Vector, c.Norm * c.Norm})
		}
		return
	}
	if len(m.roots) == 0 {
		m.roots = vec.Resized(m.roots, len(m.weights))
		for i, w := range m.weights {
			m.roots[i] = math.Sqrt(w)
		}
	}
	if int(design.Entries(columns[len(m.scaled):])) > cap(m.storage)-len(m.storage) {
		// Starting again also reclaims the space of columns that have left.
		m.scaled, m.storage = m.scaled[:0], m.storage[:0]
		if entries := int(design.Entries(columns)); cap(m.storage) < entries+entries/8 {
			m.storage = make([]float64, 0, entries+entries/2)
		}
	}
	for _, c := range columns[len(m.scaled):] {
		used := len(m.storage)
		m.storage = m.storage[:used+c.Vector.Len()]
		values := m.storage[used:]
		vec.ScaleRows(c.Vector, m.roots, values)
		m.scaled = append(m.scaled, scaledColumn{c.Vector.WithValues(values), vec.Dot(values, values)})
	}
}

// OnRows returns the form on the rows at x, which it then moves. It lasts until the next call.
func (m *Model) OnRows(e Expansion, x []float64) *Form { return m.onRows(&m.form, e, x) }

func (m *Model) onRows(q *Form, e Expansion, x []float64) *Form {
	m.cover(e.Columns)
	m.scale(e.Columns)
	q.X, q.onGram, q.sum, q.total = x, false, 0, m.total
	q.residual = hugepage.Copy(q.residual, e.Loss.Slopes)
	if !m.unweighted() {
		for i, root := range m.roots {
			if root > 0 {
				q.residual[i] /= root
			}
		}
	}
	q.coordinates = vec.Resized(q.coordinates, len(x))
	for k, c := range m.scaled[:len(x)] {
		mean := m.means[k]
		q.define(k, &e, c.column, mean, gram.CentredSquares(c.squares, mean, m.total))
	}
	return q
}

// useGram is OnRows for the Gram form, at any x whose gradient is known.
func (q *Form) useGram(e Expansion, g *gram.Matrix, x, gradient []float64) *Form {
	q.X, q.onGram, q.sum = x, true, 0
	q.residual = append(q.residual[:0], gradient...)
	q.coordinates = vec.Resized(q.coordinates, len(x))
	for k := range x {
		row := g.Row(k)
		q.define(k, &e, kernels.Dense(row), 0, row[k])
	}
	return q
}

func (q *Form) define(k int, e *Expansion, column kernels.Vector, mean, curvature float64) {
	c := &q.coordinates[k]
	c.column, c.mean, c.norm, c.Term = column, mean, e.Columns[k].Norm, e.Terms[k]
	c.step = 1 / (curvature + c.L2)
	if c.norm == 0 || !vec.Finite(c.step) || c.step == 0 {
		// The loss does not depend on this coefficient, so it is held where the penalty is least.
		held := c.Least()
		c.step, c.Term = 1, penalty.Term{Bounds: penalty.Bounds{Lower: held, Upper: held}}
		if c.norm == 0 {
			q.X[k] = held
		}
	}
}

// evaluate reads a quadratic loss's value and slopes off the form on the rows.
func (m *Model) evaluate(e *loss.Evaluation) {
	roots := m.roots
	if m.unweighted() {
		roots = m.matrix.Ones
	}
	copy(e.Slopes, m.form.residual)
	if m.matrix.Intercept {
		vec.Axpy(-vec.Dot(e.Slopes, roots)/m.total, roots, e.Slopes)
	}
	e.SetQuadratic(vec.Dot(e.Slopes, e.Slopes) / 2)
	if !m.unweighted() {
		vec.Multiply(e.Slopes, roots, e.Slopes)
	}
}
