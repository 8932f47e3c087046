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

	indices     []int32 // scratch for one column
	values      []float64
	predictions []float64
	allRows     []float64 // predictions of the columns for which there was no room
}

func newHeldOut(p *solvers.Problem, rows []int32) *heldOut {
	n, cols := p.X.Dims()
	h := &heldOut{
		x: p.X.Columns(), loss: p.Loss, rows: rows, y: gather(p.Y, rows), weights: gather(p.Weights, rows),
		place: make([]int32, n), slot: make([]int32, cols), room: maxCompacted,
		indices: make([]int32, len(rows)+1), values: make([]float64, len(rows)+1), predictions: make([]float64, len(rows)),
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
	for _, j := range columns {
		if h.slot[j] != 0 || h.room <= 0 {
			continue
		}
		indices, values := h.entries(h.x.Column(j))
		column, err := kernels.NewColumns(len(h.rows), []int64{0, int64(len(values))}, indices, values)
		if err != nil {
			return err
		}
		h.compacted = append(h.compacted, column.Column(0))
		h.slot[j] = int32(len(h.compacted))
		h.room -= len(values)
	}
	return nil
}

// entries returns a copy of the held-out part of a column. A full one needs no indices.
func (h *heldOut) entries(column kernels.Vector) ([]int32, []float64) {
	values := column.Values()
	if len(values) == len(h.place) {
		return nil, gather(values, h.rows)
	}
	// Folds are random, so a branch here would often be mispredicted: write every
	// entry, and move on only after one that is held out.
	count := 0
	for e, i := range column.Indices() {
		place := h.place[i]
		h.indices[count], h.values[count] = place-1, values[e]
		count += int(uint32(-place) >> 31)
	}
	return slices.Clone(h.indices[:count]), slices.Clone(h.values[:count])
}
