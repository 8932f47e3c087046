package quadratic

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/hugepage"
)

// On a tall matrix a step waits on memory, since its column is alone in the residual's cache
// lines. Steps that are taken together, from one residual, can share bands of rows and threads.
//
// Their moves d lower the objective by at least Σ Lₖdₖ² − ½·dᵀHd, where H is the curvature and L its
// diagonal. On nearly orthogonal columns dᵀHd is near Σ Lₖdₖ², and they gain as much as in turn.
const (
	// mostInterference bounds the ratio of those two. It leaves half of a plain step's sure gain.
	mostInterference = 1.5
	// A batch is closed at so many entries for each row. Under the least, its passes over the
	// whole residual cost more than it saves.
	batchPerRow, leastPerRow = 4, 1
)

// batch is the steps that wait to be taken together.
type batch struct {
	alone, long []int32 // a sweep's order, split by whether bands suit the column

	members          []int32
	columns          []design.Column
	entries          int
	gradients, moves []float64
	change           []float64 // in the residual
}

// sweep is [Form.Sweep] on a tall matrix's rows, with the long sparse columns last. Once a batch's
// steps interfere, it takes them and all the rest in turn.
func (b *batch) sweep(m *design.Matrix, q *Form, order []int32, gradient []float64) (energy float64) {
	b.alone, b.long = b.alone[:0], b.long[:0]
	for _, k := range order {
		if column := q.coordinates[k].column; m.Banded(column) && column.Len() < m.Rows {
			b.long = append(b.long, k)
		} else {
			b.alone = append(b.alone, k)
		}
	}
	energy = q.Sweep(b.alone, gradient)
	for n, k := range b.long {
		column := q.coordinates[k].column
		b.members, b.columns = append(b.members, k), append(b.columns, design.Column{Vector: column})
		if b.entries += column.Len(); b.entries < batchPerRow*m.Rows {
			continue
		}
		removed, together := b.take(m, q, gradient)
		if energy += removed; !together {
			return energy + q.Sweep(b.long[n+1:], gradient)
		}
	}
	removed, _ := b.take(m, q, gradient)
	return energy + removed
}

func (b *batch) reset() { b.members, b.columns, b.entries = b.members[:0], b.columns[:0], 0 }

// take empties the batch, and reports whether its steps could be taken together.
func (b *batch) take(m *design.Matrix, q *Form, gradient []float64) (energy float64, together bool) {
	defer b.reset()
	if b.entries >= leastPerRow*m.Rows {
		if energy, together = b.stepTogether(m, q, gradient); together {
			return energy, true
		}
	}
	return q.Sweep(b.members, gradient), false
}

// stepTogether leaves the form as it was if the steps interfere.
func (b *batch) stepTogether(m *design.Matrix, q *Form, gradient []float64) (energy float64, ok bool) {
	b.gradients, b.moves = vec.Resized(b.gradients, len(b.members)), vec.Resized(b.moves, len(b.members))
	m.Products(b.columns, q.residual, b.gradients)
	var ridge, mean float64 // the ridge's share of dᵀHd, and the mean of the change
	for n, k := range b.members {
		c, x := &q.coordinates[k], q.X[k]
		gradient[k] = b.gradients[n] - c.mean*q.sum
		move := c.next(x, gradient[k]) - x
		b.moves[n] = move
		energy, ridge, mean = energy+move*move/c.step, ridge+c.L2*move*move, mean+move*c.mean
	}
	if b.change == nil {
		b.change = hugepage.Make[float64](m.Rows)
	}
	clear(b.change)
	m.Accumulate(b.columns, b.moves, b.change)
	if !(vec.Dot(b.change, b.change)-mean*mean*q.total+ridge <= mostInterference*energy) {
		return 0, false
	}
	vec.Axpy(1, b.change, q.residual)
	q.sum += mean * q.total
	for _, k := range b.members {
		q.X[k] = q.coordinates[k].next(q.X[k], gradient[k]) // adding the move could round past a bound
	}
	return energy, true
}
