package csc

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/layout"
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
	return &CSR{*native(storage)}, nil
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
func (m *CSR) T() mat.Matrix { return native(m.Rows()) }

// ToCSC returns a copy of m stored by columns.
func (m *CSR) ToCSC() *Matrix { return native(layout.Transpose(m.Rows())) }

// ToCSR returns a copy of m stored by rows.
func (m *Matrix) ToCSR() *CSR { return &CSR{*native(layout.Transpose(m.Columns()))} }

// accumulate replaces counts with their running totals.
func accumulate(counts []int64) {
	for k := 1; k < len(counts); k++ {
		counts[k] += counts[k-1]
	}
}

func isFull(rows, cols, entries int) bool { return int64(rows)*int64(cols) == int64(entries) }
