// Package pick copies some of the rows out of columns.
package pick

import (
	"slices"

	"github.com/lariat-go/lariat/kernels"
)

// Picker picks one set of rows.
type Picker struct {
	rows  []int32
	place []int32 // for each row of a column, 1 + its place in rows, or 0

	indices []int32 // scratch for one column
	values  []float64
}

// New returns the picker of some rows, in increasing order, out of so many.
func New(length int, rows []int32) *Picker {
	p := &Picker{rows: rows, place: make([]int32, length), indices: make([]int32, len(rows)+1), values: make([]float64, len(rows)+1)}
	for k, i := range rows {
		p.place[i] = int32(k + 1)
	}
	return p
}

// Values returns the entries of a full vector on the rows, or nil for nil.
func (p *Picker) Values(values []float64) []float64 {
	if values == nil {
		return nil
	}
	picked := make([]float64, len(p.rows))
	for k, i := range p.rows {
		picked[k] = values[i]
	}
	return picked
}

// Pick returns a copy of a column's entries on the rows, which are numbered afresh.
func (p *Picker) Pick(column kernels.Vector) kernels.Vector {
	values := column.Values()
	if len(values) == len(p.place) {
		return kernels.Dense(p.Values(values))
	}
	// The rows may be random, so a branch here would often be mispredicted: write every
	// entry, and move on only after one that is picked.
	count := 0
	for e, i := range column.Indices() {
		place := p.place[i]
		p.indices[count], p.values[count] = place-1, values[e]
		count += int(uint32(-place) >> 31)
	}
	picked, err := kernels.NewColumns(len(p.rows), []int64{0, int64(count)}, slices.Clone(p.indices[:count]), slices.Clone(p.values[:count]))
	if err != nil {
		panic(err) // the column has passed the same checks
	}
	return picked.Column(0)
}
