package lariat

import (
	"slices"

	"github.com/lariat-go/lariat/internal/scores"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers"
)

// maxCompacted bounds the entries that one fold copies, at about 100 MB, so that a
// matrix mapped from disk is never loaded.
const maxCompacted = 1 << 23

// heldOut scores the models of a path on the rows of one fold. When a column first
// enters a model its held-out entries are compacted, so that from then on it costs
// only those.
type heldOut struct {
	x          *kernels.Columns
	loss       Loss
	rows       []int32
	y, weights []float64 // of the held-out rows

	place     []int32 // for each row of x, 1 + its place in rows, or 0
	slot      []int32 // for each column of x, 1 + its place in compacted, or 0
	compacted []kernels.Vector
	room      int // how many more entries may be compacted

	predictions []float64
	allRows     []float64 // predictions of the columns for which there was no room
}

func newHeldOut(p *solvers.Problem, rows []int32) *heldOut {
	n, cols := p.X.Dims()
	h := &heldOut{
		x: p.X.Columns(), loss: p.Loss, rows: rows, y: gather(p.Y, rows), weights: gather(p.Weights, rows),
		place: make([]int32, n), slot: make([]int32, cols), room: maxCompacted,
		predictions: make([]float64, len(rows)),
	}
	for k, i := range rows {
		h.place[i] = int32(k + 1)
	}
	return h
}

func gather(values []float64, rows []int32) []float64 {
	if values == nil {
		return nil
	}
	gathered := make([]float64, len(rows))
	for k, i := range rows {
		gathered[k] = values[i]
	}
	return gathered
}

// score returns the mean squared error or the log loss.
func (h *heldOut) score(intercept float64, c Coefficients) (float64, error) {
	if err := h.compact(c.Index); err != nil {
		return 0, err
	}
	h.predict(intercept, c)
	if h.loss == Logistic {
		return scores.LogLoss(h.y, h.predictions, h.weights), nil
	}
	return scores.MeanSquaredError(h.y, h.predictions, h.weights), nil
}

func (h *heldOut) predict(intercept float64, c Coefficients) {
	for k := range h.predictions {
		h.predictions[k] = intercept
	}
	if h.room <= 0 {
		h.allRows = slices.Grow(h.allRows[:0], len(h.place))[:len(h.place)]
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
func (h *heldOut) compact(columns []int) error {
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for _, j := range columns {
		if h.slot[j] != 0 || h.room <= len(values) {
			continue
		}
		indices, values = h.appendEntries(indices, values, h.x.Column(j))
		h.slot[j] = int32(len(h.compacted) + len(offsets))
		offsets = append(offsets, int64(len(values)))
	}
	h.room -= len(values)
	batch, err := kernels.NewColumns(len(h.rows), offsets, indices, values)
	if err != nil {
		return err
	}
	for k := range len(offsets) - 1 {
		h.compacted = append(h.compacted, batch.Column(k))
	}
	return nil
}

func (h *heldOut) appendEntries(indices []int32, values []float64, column kernels.Vector) ([]int32, []float64) {
	entries := column.Values()
	if column.Len() == len(h.place) {
		for k, i := range h.rows {
			indices, values = append(indices, int32(k)), append(values, entries[i])
		}
		return indices, values
	}
	for e, i := range column.Indices() {
		if place := h.place[i]; place != 0 {
			indices, values = append(indices, place-1), append(values, entries[e])
		}
	}
	return indices, values
}
