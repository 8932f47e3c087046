package csc

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/james-bowman/sparse"
	"github.com/james-bowman/sparse/blas"
	"gonum.org/v1/gonum/mat"
)

// FromMatrix converts any gonum matrix, leaving out its zeros. The types of
// github.com/james-bowman/sparse cost time in proportion to their entries,
// which may be unsorted, and are summed where they repeat. A *Matrix is
// returned as it is.
func FromMatrix(from mat.Matrix) (m *Matrix, err error) {
	if v := reflect.ValueOf(from); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("csc: the matrix is nil")
	}
	// Those libraries' constructors check little, and their accessors panic.
	defer func() {
		if cause := recover(); cause != nil {
			m, err = nil, fmt.Errorf("csc: malformed %T: %v", from, cause)
		}
	}()

	switch from := from.(type) {
	case *Matrix:
		return from, nil
	case *CSR:
		return from.ToCSC(), nil
	case *mat.Dense:
		return fromDense(from)
	}
	b := NewBuilder(from.Dims())
	if b.err != nil {
		return nil, b.err
	}
	if err := visitEntries(from, b.Add); err != nil {
		return nil, fmt.Errorf("csc: malformed %T: %w", from, err)
	}
	return b.Build()
}

// visitEntries passes every non-zero of m to visit, and perhaps some zeros.
func visitEntries(m mat.Matrix, visit func(i, j int, v float64)) error {
	transposed := func(i, j int, v float64) { visit(j, i, v) }
	switch m := m.(type) {
	case *sparse.CSR:
		return visitCompressed(m.RawMatrix(), visit)
	case *sparse.CSC:
		return visitCompressed(m.RawMatrix(), transposed)
	case mat.Transpose:
		return visitEntries(m.Matrix, transposed)
	case sparse.Sparser:
		m.DoNonZero(visit)
	default:
		rows, cols := m.Dims()
		for j := range cols {
			for i := range rows {
				visit(i, j, m.At(i, j))
			}
		}
	}
	return nil
}

// visitCompressed reads raw as rows. In a CSC, raw.I counts columns.
func visitCompressed(raw *blas.SparseMatrix, visit func(i, j int, v float64)) error {
	switch {
	case len(raw.Indptr) == 0 && len(raw.Data) == 0:
		return nil
	case len(raw.Indptr) != raw.I+1:
		return fmt.Errorf("it has %d offsets and needs %d", len(raw.Indptr), raw.I+1)
	case len(raw.Ind) != len(raw.Data):
		return fmt.Errorf("it has %d indices for %d values", len(raw.Ind), len(raw.Data))
	case raw.Indptr[0] != 0 || raw.Indptr[raw.I] != len(raw.Data) || !slices.IsSorted(raw.Indptr):
		return fmt.Errorf("its offsets do not rise from 0 to its %d values", len(raw.Data))
	}
	for i := range raw.I {
		for k := raw.Indptr[i]; k < raw.Indptr[i+1]; k++ {
			visit(i, raw.Ind[k], raw.Data[k])
		}
	}
	return nil
}

// fromDense reads d in its own order, twice, and allocates only the result.
func fromDense(d *mat.Dense) (*Matrix, error) {
	rows, cols := d.Dims()
	offsets := make([]int64, cols+2)
	for i := range rows {
		for j, v := range d.RawRowView(i) {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return nil, fmt.Errorf("csc: row %d, column %d: value %v is not finite", i, j, v)
			}
			if v != 0 {
				offsets[j+2]++
			}
		}
	}
	accumulate(offsets)
	next := offsets[1:]

	values := make([]float64, offsets[cols+1])
	var indices []int32
	if !isFull(rows, cols, len(values)) {
		indices = make([]int32, len(values))
	}
	for i := range rows {
		for j, v := range d.RawRowView(i) {
			if v == 0 {
				continue
			}
			if indices != nil {
				indices[next[j]] = int32(i)
			}
			values[next[j]] = v
			next[j]++
		}
	}
	return Wrap(rows, cols, offsets[:cols+1], indices, values)
}

// ToDense returns a dense gonum copy of m. Gonum has no matrix with a side of
// length zero, so such a matrix gives the empty [mat.Dense].
func (m *Matrix) ToDense() *mat.Dense {
	rows, cols := m.Dims()
	if rows == 0 || cols == 0 {
		return &mat.Dense{}
	}
	dense := mat.NewDense(rows, cols, nil)
	m.DoNonZero(dense.Set)
	return dense
}

// ToSparse returns a copy of m for github.com/james-bowman/sparse.
func (m *Matrix) ToSparse() *sparse.CSC {
	rows, cols := m.Dims()
	offsets, indices, values := m.widened()
	return sparse.NewCSC(rows, cols, offsets, indices, values)
}

// ToSparse returns a copy of m for github.com/james-bowman/sparse.
func (m *CSR) ToSparse() *sparse.CSR {
	rows, cols := m.Dims()
	offsets, indices, values := m.transposed().widened()
	return sparse.NewCSR(rows, cols, offsets, indices, values)
}

// widened copies the storage with int offsets and indices.
func (m *Matrix) widened() (offsets, indices []int, values []float64) {
	ownOffsets, ownIndices, ownValues := m.Columns().Raw()
	offsets, indices = make([]int, len(ownOffsets)), make([]int, len(ownValues))
	for j, end := range ownOffsets[1:] {
		offsets[j+1] = int(end)
		for k := ownOffsets[j]; k < end; k++ {
			indices[k] = rowOf(ownIndices, ownOffsets[j], k)
		}
	}
	return offsets, indices, slices.Clone(ownValues)
}
