package lariat

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/pick"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers"
)

// maxCompacted bounds the entries that one fold copies, at about 50 MB, so that a
// matrix mapped from disk is never loaded.
const maxCompacted = 1 << 22

// heldOut scores the models of a path on the rows of one fold. When a column first
// enters a model its held-out entries are compacted, so that from then on it costs
// only those.
type heldOut struct {
	x       *kernels.Columns
	rows    []int32
	picker  *pick.Picker
	offsets []float64 // of the held-out rows
	scorer  scorer

	slot      []int32 // for each column of x, 1 + its place in compacted, or 0
	compacted []kernels.Vector
	room      int // how many more entries may be compacted

	predictions []float64
	allRows     []float64 // predictions of the columns for which there was no room
}

func newHeldOut(p *solvers.Problem, rows []int32, metric Metric) *heldOut {
	n, cols := p.X.Dims()
	picker := pick.New(n, rows)
	held := pickRows(p, picker)
	return &heldOut{
		x: p.X.Columns(), rows: rows, picker: picker, offsets: held.Offsets, scorer: metric.scorer(held, len(rows)),
		slot: make([]int32, cols), room: maxCompacted,
	}
}

func (h *heldOut) score(m *Model) float64 {
	outputs, rows := m.outputs(), len(h.rows)
	h.predictions = slices.Grow(h.predictions[:0], len(outputs)*rows)[:len(outputs)*rows]
	clear(h.predictions[copy(h.predictions, h.offsets):])
	for k, output := range outputs {
		h.compact(output.Coefficients.Index)
		h.add(output, h.predictions[k*rows:][:rows])
	}
	score, _ := h.scorer(h.predictions) // a fold that has none is never run
	return score
}

// add adds one output's part to its predictions.
func (h *heldOut) add(output Output, predictions []float64) {
	c := output.Coefficients
	floats.AddConst(output.Intercept, predictions)
	if h.room <= 0 {
		n, _ := h.x.Dims()
		h.allRows = slices.Grow(h.allRows[:0], n)[:n]
		clear(h.allRows)
	}
	for k, j := range c.Index {
		if slot := h.slot[j]; slot != 0 {
			kernels.Axpy(c.Value[k], h.compacted[slot-1], predictions)
		} else {
			kernels.Axpy(c.Value[k], h.x.Column(j), h.allRows)
		}
	}
	if h.room <= 0 {
		for k, i := range h.rows {
			predictions[k] += h.allRows[i]
		}
	}
}

// compact copies the held-out entries of the columns that are new, while there is room.
func (h *heldOut) compact(columns []int) {
	for _, j := range columns {
		if h.slot[j] == 0 && h.room > 0 {
			column := h.picker.Pick(h.x.Column(j))
			h.compacted = append(h.compacted, column)
			h.slot[j], h.room = int32(len(h.compacted)), h.room-column.Len()
		}
	}
}
