package csc

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// Builder collects (row, column, value) triplets in any order.
type Builder struct {
	rows, cols int
	entries    []triplet
	err        error
}

type triplet struct {
	i, j int32
	v    float64
}

// NewBuilder returns a builder of a matrix with the given shape.
func NewBuilder(rows, cols int) *Builder {
	return &Builder{rows: rows, cols: cols, err: checkDims(rows, cols)}
}

// Add adds v to the element in row i and column j, counted from zero. The
// first position out of range or value that is not finite is reported by
// [Builder.Build].
func (b *Builder) Add(i, j int, v float64) {
	switch {
	case b.err != nil:
	case i < 0 || i >= b.rows || j < 0 || j >= b.cols:
		b.err = fmt.Errorf("csc: row %d, column %d is outside the %d × %d matrix", i, j, b.rows, b.cols)
	case math.IsNaN(v) || math.IsInf(v, 0):
		b.err = fmt.Errorf("csc: row %d, column %d: value %v is not finite", i, j, v)
	case v != 0:
		b.entries = append(b.entries, triplet{int32(i), int32(j), v})
	}
}

// Build returns the matrix. Values added at one position are summed in the
// order they were added, and zeros are not stored. The builder stays usable.
func (b *Builder) Build() (*Matrix, error) {
	if b == nil {
		return nil, errors.New("csc: the builder is nil")
	}
	if b.err != nil {
		return nil, b.err
	}
	offsets, all := b.groupByColumn()

	var start, kept int64
	for j := range b.cols {
		end := offsets[j+1]
		column := entries{all.indices[start:end], all.values[start:end]}
		if !slices.IsSorted(column.indices) {
			sort.Stable(column)
		}
		for k := start; k < end; {
			i, sum := all.indices[k], 0.0
			for ; k < end && all.indices[k] == i; k++ {
				sum += all.values[k]
			}
			if sum != 0 {
				all.indices[kept], all.values[kept] = i, sum
				kept++
			}
		}
		start, offsets[j+1] = end, kept
	}

	if isFull(b.rows, b.cols, int(kept)) {
		return Wrap(b.rows, b.cols, offsets, nil, all.values[:kept])
	}
	return Wrap(b.rows, b.cols, offsets, all.indices[:kept], all.values[:kept])
}

// groupByColumn is a stable counting sort of the triplets.
func (b *Builder) groupByColumn() (offsets []int64, all entries) {
	offsets = make([]int64, b.cols+2)
	for _, t := range b.entries {
		offsets[int(t.j)+2]++
	}
	accumulate(offsets)
	next := offsets[1:]

	all = entries{make([]int32, len(b.entries)), make([]float64, len(b.entries))}
	for _, t := range b.entries {
		all.indices[next[t.j]], all.values[next[t.j]] = t.i, t.v
		next[t.j]++
	}
	return offsets[:b.cols+1], all
}

// entries sorts values by their indices.
type entries struct {
	indices []int32
	values  []float64
}

func (e entries) Len() int           { return len(e.indices) }
func (e entries) Less(a, b int) bool { return e.indices[a] < e.indices[b] }
func (e entries) Swap(a, b int) {
	e.indices[a], e.indices[b] = e.indices[b], e.indices[a]
	e.values[a], e.values[b] = e.values[b], e.values[a]
}
