package lariat

import (
	"slices"

	"github.com/lariat-go/lariat/internal/pick"
	"github.com/lariat-go/lariat/internal/scores"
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
	x          *kernels.Columns
	loss       Loss
	rows       []int32
	picker     *pick.Picker
	y, weights []float64 // of the held-out rows

	slot      []int32 // for each column of x, 1 + its place in compacted, or 0
	compacted []kernels.Vector
	room      int // how many more entries may be compacted

	predictions []float64
	allRows     []float64 // predictions of the columns for which there was no room
}

func newHeldOut(p *solvers.Problem, rows []int32) *heldOut {
	n, cols := p.X.Dims()
	picker := pick.New(n, rows)
	return &heldOut{
		x: p.X.Columns(), loss: p.Loss, rows: rows, picker: picker, y: picker.Values(p.Y), weights: picker.Values(p.Weights),
		slot: make([]int32, cols), room: maxCompacted, predictions: make([]float64, len(rows)),
	}
}

// score returns the mean squared error or the log loss.
func (h *heldOut) score(intercept float64, c Coefficients) float64 {
	h.compact(c.Index)
	h.predict(intercept, c)
	if h.loss == Logistic {
		return scores.LogLoss(h.y, h.predictions, h.weights)
	}
	return scores.MeanSquaredError(h.y, h.predictions, h.weights)
}

func (h *heldOut) predict(intercept float64, c Coefficients) {
	for k := range h.predictions {
		h.predictions[k] = intercept
	}
	if h.room <= 0 {
		n, _ := h.x.Dims()
		h.allRows = slices.Grow(h.allRows[:0], n)[:n]
		clear(h.allRows)
	}
	for k, j := range c.Index {
		if slot := h.slot[j]; slot != 0 {
			kernels.Axpy(c.Value[k], h.compacted[slot-1], h.predictions)
		} else {
			kernels.Axpy(c.Value[k], h.x.Column(j), h.allRows)
		}
	}
	if h.room <= 0 {
		for k, i := range h.rows {
			h.predictions[k] += h.allRows[i]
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
