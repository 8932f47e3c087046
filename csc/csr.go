package csc

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/malformed"
	"github.com/lariat-go/lariat/kernels"
)

// CSR is an immutable matrix in compressed sparse row form, for the solvers
// that sample rows. A nil or zero CSR has no rows and no columns.
type CSR struct {
	transpose Matrix
}

var _ mat.Matrix = (*CSR)(nil)

// WrapCSR is [Wrap] for a matrix stored by rows: offsets has rows+1 elements,
// and indices holds columns.
func WrapCSR(rows, cols int, offsets []int64, indices []int32, values []float64) (*CSR, error) {
	if err := checkDims(rows, cols); err != nil {
		return nil, err
	}
	if len(offsets)-1 != rows {
		return nil, fmt.Errorf("csc: %d rows need %d offsets, not %d", rows, rows+1, len(offsets))
	}
	storage, err := kernels.NewColumns(cols, offsets, indices, values)
	if fault, ok := errors.AsType[*malformed.Error](err); ok {
		return nil, errors.New("csc: " + fault.Describe("row", "column"))
	} else if err != nil {
		return nil, fmt.Errorf("csc: %w", err)
	}
	return &CSR{Matrix{storage}}, nil
}

func (m *CSR) transposed() *Matrix {
	if m == nil {
		return nil
	}
	return &m.transpose
}

// Dims returns the number of rows and columns.
func (m *CSR) Dims() (rows, cols int) {
	cols, rows = m.transposed().Dims()
	return rows, cols
}

// NonZeros returns the number of stored entries. Zeros in wrapped slices count.
func (m *CSR) NonZeros() int { return m.transposed().NonZeros() }

// Rows returns the checked storage that the kernels work on, in which each
// "column" is a row of m. It is never nil.
func (m *CSR) Rows() *kernels.Columns { return m.transposed().Columns() }

// Row returns row i, which shares m's storage.
func (m *CSR) Row(i int) kernels.Vector { return m.Rows().Column(i) }

// At returns the element in row i and column j. As [mat.Matrix] requires, it
// panics if either is out of range.
func (m *CSR) At(i, j int) float64 {
	checkPosition(m, i, j)
	return element(m.Row(i), j)
}

// T returns the transpose, which shares m's storage.
func (m *CSR) T() mat.Matrix { return &Matrix{m.Rows()} }

// ToCSC returns a copy of m stored by columns.
func (m *CSR) ToCSC() *Matrix { return &Matrix{transposeStorage(m.Rows())} }

// ToCSR returns a copy of m stored by rows.
func (m *Matrix) ToCSR() *CSR { return &CSR{Matrix{transposeStorage(m.Columns())}} }

// transposeStorage is a counting sort by index, which leaves the new indices in order.
func transposeStorage(from *kernels.Columns) *kernels.Columns {
	rows, cols := from.Dims()
	fromOffsets, fromIndices, fromValues := from.Raw()

	// next[i] is where row i's next entry goes. It sits one place along in
	// offsets, so that filling the rows turns each start into the next one's.
	offsets := make([]int64, rows+2)
	for j := range cols {
		for k := fromOffsets[j]; k < fromOffsets[j+1]; k++ {
			offsets[rowOf(fromIndices, fromOffsets[j], k)+2]++
		}
	}
	accumulate(offsets)
	next := offsets[1:]

	var indices []int32
	if !isFull(rows, cols, len(fromValues)) {
		indices = make([]int32, len(fromValues))
	}
	values := make([]float64, len(fromValues))
	for j := range cols {
		for k := fromOffsets[j]; k < fromOffsets[j+1]; k++ {
			i := rowOf(fromIndices, fromOffsets[j], k)
			if indices != nil {
				indices[next[i]] = int32(j)
			}
			values[next[i]] = fromValues[k]
			next[i]++
		}
	}

	to, err := kernels.NewColumns(cols, offsets[:rows+1], indices, values)
	if err != nil {
		panic("csc: wrapped slices were changed while in use: " + err.Error())
	}
	return to
}

// accumulate replaces counts with their running totals.
func accumulate(counts []int64) {
	for k := 1; k < len(counts); k++ {
		counts[k] += counts[k-1]
	}
}

func isFull(rows, cols, entries int) bool { return int64(rows)*int64(cols) == int64(entries) }
