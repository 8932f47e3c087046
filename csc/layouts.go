package csc

import (
	"errors"
	"fmt"

	"github.com/lariat-go/lariat/internal/layout"
)

// WrapByColumns is [Wrap] for values of either precision. With nil offsets and
// indices it is [WrapDense].
//
// A float32 matrix is fitted as its exact values, in float64 arithmetic. A single
// fit widens only the columns that it works on. A longer job, such as a path,
// makes the copy that [Matrix.Columns] returns.
func WrapByColumns[V float32 | float64](rows, cols int, offsets []int64, indices []int32, values []V) (*Matrix, error) {
	offsets, err := checkOffsets(rows, cols, cols, "columns", offsets, indices, len(values))
	if err != nil {
		return nil, err
	}
	return wrapped(layout.WrapColumns(rows, offsets, indices, values))
}

// WrapByRows returns the matrix whose row i has the entries
// values[offsets[i]:offsets[i+1]], in the columns given by the same range of
// indices. Those may come in any order, but may not repeat within a row. With nil
// offsets and indices the matrix is dense, and element (i, j) is values[i*cols+j].
// Like [Wrap] it checks the slices and does not copy them.
//
// A single fit scans the rows where they lie, and copies only some columns. A longer
// job, such as a path, makes the copy that [Matrix.Columns] returns.
func WrapByRows[V float32 | float64](rows, cols int, offsets []int64, indices []int32, values []V) (*Matrix, error) {
	offsets, err := checkOffsets(rows, cols, rows, "rows", offsets, indices, len(values))
	if err != nil {
		return nil, err
	}
	return wrapped(layout.WrapRows(cols, offsets, indices, values))
}

// checkOffsets returns the offsets of count rows or columns, making them for a dense matrix.
func checkOffsets(rows, cols, count int, name string, offsets []int64, indices []int32, entries int) ([]int64, error) {
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	switch {
	case offsets != nil && len(offsets)-1 != count:
		return nil, fmt.Errorf("csc: %d %s need %d offsets, not %d", count, name, count+1, len(offsets))
	case offsets != nil:
		return offsets, nil
	case indices != nil:
		return nil, errors.New("csc: there are indices, but no offsets")
	case !isFull(rows, cols, entries):
		return nil, fmt.Errorf("csc: a dense %d × %d matrix needs %d values, not %d", rows, cols, int64(rows)*int64(cols), entries)
	}
	offsets = make([]int64, count+1)
	length := int64(entries / max(count, 1))
	for k := range offsets {
		offsets[k] = int64(k) * length
	}
	return offsets, nil
}

func wrapped(m *layout.Matrix, err error) (*Matrix, error) {
	if err != nil {
		return nil, fmt.Errorf("csc: %w", err)
	}
	return (*Matrix)(m), nil
}
