package layout

import (
	"github.com/lariat-go/lariat/internal/malformed"
	"github.com/lariat-go/lariat/kernels"
)

// WrapColumns checks compressed columns and borrows them. With nil indices all are full.
func WrapColumns[V Value](rows int, offsets []int64, indices []int32, values []V) (*Matrix, error) {
	if wide, ok := any(values).([]float64); ok {
		columns, err := kernels.NewColumns(rows, offsets, indices, wide)
		if err != nil {
			return nil, err
		}
		return Native(columns), nil
	}
	s := compressed(rows, offsets, indices, any(values).([]float32))
	if fault := s.Check(); fault != nil {
		return nil, fault
	}
	return foreign(&narrowColumns{s}, ByColumns, rows, len(offsets)-1, len(values)), nil
}

// WrapRows checks compressed rows and borrows them. With nil indices all are full.
// A row's indices may come in any order.
func WrapRows[V Value](cols int, offsets []int64, indices []int32, values []V) (*Matrix, error) {
	s := compressed(cols, offsets, indices, values)
	if fault := s.CheckUnordered(); fault != nil {
		fault.ByRows = true
		return nil, fault
	}
	return byRows(s), nil
}

// Transpose returns a copy of the transpose of some columns.
func Transpose(columns *kernels.Columns) *kernels.Columns {
	rows, _ := columns.Dims()
	offsets, indices, values := columns.Raw()
	return byRows(compressed(rows, offsets, indices, values)).Columns()
}

func compressed[V Value](length int, offsets []int64, indices []int32, values []V) malformed.Storage[V] {
	if indices == nil && len(values) == 0 {
		indices = []int32{} // empty columns are not full ones
	}
	return malformed.Storage[V]{Rows: length, Offsets: offsets, Indices: indices, Values: values}
}

// byRows takes the checked storage of the transpose.
func byRows[V Value](s malformed.Storage[V]) *Matrix {
	rows, cols := len(s.Offsets)-1, s.Rows
	if s.Indices == nil {
		return foreign(newDenseRows(rows, cols, s.Values), DenseRows, rows, cols, len(s.Values))
	}
	return foreign(newSparseRows(cols, s.Offsets, s.Indices, s.Values), SparseRows, rows, cols, len(s.Values))
}

func foreign(r reader, order Order, rows, cols, entries int) *Matrix {
	return &Matrix{foreign: &Foreign{reader: r, Order: order, rows: rows, cols: cols, entries: entries}}
}
