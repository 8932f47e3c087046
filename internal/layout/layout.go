// Package layout reads a matrix in the order and the precision in which its owner holds it.
//
// The kernels take only float64 columns. Any other storage is [Foreign]: it is scanned where it
// lies, and the columns that a caller needs are gathered into that form. All arithmetic is in
// float64, to which a float32 widens exactly.
package layout

import (
	"sync"

	"github.com/lariat-go/lariat/internal/paging"
	"github.com/lariat-go/lariat/kernels"
)

// Value is the type of a matrix's entries.
type Value interface{ float32 | float64 }

// Matrix is what a csc.Matrix is made of, so a pointer to either converts to the other.
// A nil or zero Matrix has no rows and no columns.
type Matrix struct {
	columns *kernels.Columns
	foreign *Foreign
	pager   *paging.Pager
}

// Native returns the matrix of columns that the kernels can read as they are.
func Native(columns *kernels.Columns) *Matrix { return &Matrix{columns: columns} }

// Paged is Native for columns in a mapped file. The pager may be nil.
func Paged(columns *kernels.Columns, pager *paging.Pager) *Matrix {
	return &Matrix{columns: columns, pager: pager}
}

// Pager returns the pager of the matrix's file, or nil.
func (m *Matrix) Pager() *paging.Pager {
	if m == nil {
		return nil
	}
	return m.pager
}

// noColumns stands in for the storage of a nil or zero matrix.
var noColumns, _ = kernels.NewColumns(0, []int64{0}, nil, nil)

// Foreign returns the storage, or nil if the kernels can read it as it is.
func (m *Matrix) Foreign() *Foreign {
	if m == nil {
		return nil
	}
	return m.foreign
}

// Columns returns the matrix as float64 columns, converting it if it must.
func (m *Matrix) Columns() *kernels.Columns {
	switch {
	case m.Foreign() != nil:
		return m.foreign.Converted()
	case m == nil || m.columns == nil:
		return noColumns
	}
	return m.columns
}

// Shape returns the numbers of rows, columns and stored entries.
func (m *Matrix) Shape() (rows, cols, entries int) {
	if f := m.Foreign(); f != nil {
		return f.rows, f.cols, f.entries
	}
	rows, cols = m.Columns().Dims()
	_, _, values := m.Columns().Raw()
	return rows, cols, len(values)
}

// Products sets out[j] to the dot product of column j with v, for every column.
func (m *Matrix) Products(v, out []float64) {
	if f := m.Foreign(); f != nil {
		f.Products(v, out, 1)
		return
	}
	m.Columns().Scan(0, v, out)
}

// Accumulate adds x[k] times column list[k] to out, for each k.
func (m *Matrix) Accumulate(list []int, x, out []float64) {
	if f := m.Foreign(); f != nil {
		f.accumulate(list, x, out)
		return
	}
	for k, j := range list {
		kernels.Axpy(x[k], m.Columns().Column(j), out)
	}
}

// Order is how foreign storage is laid out, which decides what reading it costs.
type Order int

// The orders of foreign storage.
const (
	// ByColumns reads any column at the cost of its entries.
	ByColumns Order = iota
	// DenseRows scans all the columns or none, but gathers each at the cost of its entries.
	DenseRows
	// SparseRows takes a pass over the matrix for any scan, and for any gather.
	SparseRows
)

// Foreign is checked storage that the kernels cannot read. It is safe for concurrent use, and
// no result depends on what was asked of it before.
type Foreign struct {
	reader
	Order Order

	rows, cols, entries int
	convert             sync.Once
	converted           *kernels.Columns
}

// A reader knows one order.
type reader interface {
	// Before returns how many entries the columns before j hold.
	Before(j int) int
	// Norms sets abs[k] and squares[k] to bounds on the Σ|a| and Σa² of column first+k.
	Norms(first int, abs, squares []float64)
	// Sum returns the Σa of column j, unless that would take a pass. Its rounding is within
	// the slack of the bound on Σa².
	Sum(j int) (sum float64, known bool)
	// Underflows reports that Norms is of no use, since some entry is too small to square.
	Underflows() bool
	// Products sets out[j] to the dot product of column j with v, for every column. The
	// number of threads changes no bit.
	Products(v, out []float64, threads int)

	// fill copies the listed columns, which increase, to the places that offsets gives.
	fill(list []int32, offsets []int64) (indices []int32, values []float64)
	accumulate(list []int, x, out []float64)
}

// Gather returns a copy of the listed columns, which must increase.
func (f *Foreign) Gather(list []int32) *kernels.Columns {
	offsets := make([]int64, len(list)+1)
	for k, j := range list {
		offsets[k+1] = offsets[k] + int64(f.Before(int(j)+1)-f.Before(int(j)))
	}
	indices, values := f.fill(list, offsets)
	columns, err := kernels.NewColumns(f.rows, offsets, indices, values)
	if err != nil {
		panic("csc: wrapped slices were changed while in use: " + err.Error())
	}
	return columns
}

// Converted returns a copy of all the columns, which is made once and then kept.
func (f *Foreign) Converted() *kernels.Columns {
	f.convert.Do(func() { f.converted = f.Gather(Span[int32](0, f.cols)) })
	return f.converted
}

// Scan sets out[k] to the dot product of column list[k] with v. The order must be ByColumns.
func (f *Foreign) Scan(list []int32, v, out []float64) {
	f.reader.(*narrowColumns).scan(list, v, out)
}

// Span lists the columns from first to end.
func Span[T int | int32](first, end int) []T {
	list := make([]T, end-first)
	for k := range list {
		list[k] = T(first + k)
	}
	return list
}
