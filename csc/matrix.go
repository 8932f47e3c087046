// Package csc holds the sparse matrices that Lariat fits.
//
// A [Matrix] is stored by columns and a [CSR] by rows. Both have float64
// values, int32 indices and int64 offsets. They are checked once, when they
// are made, and never change afterwards, so any number of goroutines may share
// one.
//
// [WrapByRows] and [WrapByColumns] make a Matrix of storage in another order or
// precision, which Lariat fits without converting it first.
package csc

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/kernels"
)

// MaxDim is the largest number of rows or columns in a matrix.
const MaxDim = math.MaxInt32

// Matrix is an immutable matrix that is read as compressed sparse columns. A nil
// or zero Matrix has no rows and no columns.
type Matrix layout.Matrix

var _ mat.Matrix = (*Matrix)(nil)

func (m *Matrix) storage() *layout.Matrix { return (*layout.Matrix)(m) }

func native(columns *kernels.Columns) *Matrix { return (*Matrix)(layout.Native(columns)) }

// Wrap returns the matrix whose column j has the entries
// values[offsets[j]:offsets[j+1]], in the rows given by the same range of
// indices. Within a column the indices must increase, and every value must be
// finite. If every column is full, indices may be nil.
//
// The slices are not copied, and must not be changed while the matrix is in use.
func Wrap(rows, cols int, offsets []int64, indices []int32, values []float64) (*Matrix, error) {
	if offsets == nil {
		offsets = []int64{} // too few, and not a dense matrix
	}
	return WrapByColumns(rows, cols, offsets, indices, values)
}

// WrapDense returns the matrix whose element (i, j) is columnMajor[j*rows+i].
// Like [Wrap] it checks the values and does not copy them.
func WrapDense(rows, cols int, columnMajor []float64) (*Matrix, error) {
	return WrapByColumns(rows, cols, nil, nil, columnMajor)
}

func checkDims(rows, cols int) error {
	if rows < 0 || cols < 0 || rows > MaxDim || cols > MaxDim {
		return fmt.Errorf("csc: invalid shape %d × %d: each side must be between 0 and %d", rows, cols, MaxDim)
	}
	return nil
}

// Columns returns the checked storage that the kernels work on. It is never nil.
// If m wraps rows or float32 values, the first call makes a copy, which m keeps.
// Every method but Dims and NonZeros reads that copy.
func (m *Matrix) Columns() *kernels.Columns { return m.storage().Columns() }

// Dims returns the number of rows and columns.
func (m *Matrix) Dims() (rows, cols int) {
	rows, cols, _ = m.storage().Shape()
	return rows, cols
}

// NonZeros returns the number of stored entries. Zeros in wrapped slices count.
func (m *Matrix) NonZeros() int {
	_, _, entries := m.storage().Shape()
	return entries
}

// At returns the element in row i and column j. As [mat.Matrix] requires, it
// panics if either is out of range.
func (m *Matrix) At(i, j int) float64 {
	checkPosition(m, i, j)
	return element(m.Columns().Column(j), i)
}

// T returns the transpose, which shares m's storage.
func (m *Matrix) T() mat.Matrix { return &CSR{*native(m.Columns())} }

// DoNonZero calls visit for each non-zero element, column by column.
func (m *Matrix) DoNonZero(visit func(i, j int, v float64)) {
	offsets, indices, values := m.Columns().Raw()
	for j := range len(offsets) - 1 {
		for k := offsets[j]; k < offsets[j+1]; k++ {
			if values[k] != 0 {
				visit(rowOf(indices, offsets[j], k), j, values[k])
			}
		}
	}
}

// rowOf returns the row of entry k, in a column whose first entry is start.
func rowOf(indices []int32, start, k int64) int {
	if len(indices) == 0 {
		return int(k - start)
	}
	return int(indices[k])
}

func checkPosition(m mat.Matrix, i, j int) {
	rows, cols := m.Dims()
	if i < 0 || i >= rows {
		panic(mat.ErrRowAccess)
	}
	if j < 0 || j >= cols {
		panic(mat.ErrColAccess)
	}
}

func element(v kernels.Vector, i int) float64 {
	indices, values := v.Indices(), v.Values()
	if len(indices) < len(values) {
		return values[i]
	}
	if k, found := slices.BinarySearch(indices, int32(i)); found {
		return values[k]
	}
	return 0
}
