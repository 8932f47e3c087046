// Package design is the matrix as the solvers see it: with row weights, perhaps an
// intercept, and the statistics of its columns. It alone knows how the entries are
// stored, and it never changes them.
//
// The solvers minimise TotalWeight·F, a plain sum over rows, so that unweighted data
// needs no scaling.
package design

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/paging"
	"github.com/lariat-go/lariat/kernels"
)

// Magnitudes outside this range have squares and products that float64 cannot hold.
const (
	Huge = 1e100
	Tiny = 1e-100
)

// TooLarge is the error for a column above the range.
func TooLarge(j int) error { return rangeError(j, "large") }

// TooSmall is the error for a column below the range.
func TooSmall(j int) error { return rangeError(j, "small") }

func rangeError(j int, size string) error {
	return fmt.Errorf("column %d: its values are too %s to fit (the range is %g to %g); rescale it", j, size, Tiny, Huge)
}

// Matrix is a design. Its values never change, and it is safe for concurrent use.
type Matrix struct {
	Rows, Cols, Entries int
	// Outputs is how many vectors of coefficients share the matrix: see outputs.go.
	Outputs   int
	Intercept bool
	Threads   int // the most goroutines that may work on it at once
	// Lane, if not nil, joins it to the other folds of a cross-validation.
	Lane *lanes.Lane

	Ones        []float64
	Weights     []float64 // the largest is 1
	WeightUnit  float64   // the caller's weight that counts as 1
	TotalWeight float64
	Unweighted  bool // every weight is 1

	columns  *kernels.Columns // nil if the storage is foreign
	foreign  *foreign
	pager    *paging.Pager // or nil
	derived  *derivation   // or nil
	heaviest int           // a row whose weight is 1
}

// New returns the design for some columns. Nil weights mean all ones.
func New(columns *kernels.Columns, weights []float64, intercept bool, threads int) (*Matrix, error) {
	return Over(layout.Native(columns), weights, intercept, threads)
}

// Over is New for a matrix in any layout, which it converts only when that repays.
func Over(x *layout.Matrix, weights []float64, intercept bool, threads int) (*Matrix, error) {
	m := Matrix{Outputs: 1, Intercept: intercept, Threads: threads, pager: x.Pager()}
	m.Rows, m.Cols, m.Entries = x.Shape()
	if storage := x.Foreign(); storage == nil || storage.Underflows() {
		m.columns = x.Columns()
	} else {
		m.foreign = &foreign{Foreign: storage, slots: make([]atomic.Int32, m.Cols)}
	}
	m.Ones = slices.Repeat([]float64{1}, m.Rows)
	return m.Reweighted(weights)
}

// Bare returns a design that has weights and no entries, for columns that are held elsewhere.
// The weights must be positive.
func Bare(rows, cols int, weights []float64, threads int) *Matrix {
	m, _ := Matrix{Rows: rows, Cols: cols, Outputs: 1, Threads: threads, Ones: slices.Repeat([]float64{1}, rows)}.Reweighted(weights)
	return m
}

// Join puts the design in a lane, which may be nil, of fits of the same matrix.
func (m *Matrix) Join(lane *lanes.Lane) {
	if lane != nil {
		m.columns, m.foreign, m.Lane = lane.Columns, nil, lane
	}
}

// Reweighted returns the same design under other weights.
func (m Matrix) Reweighted(weights []float64) (*Matrix, error) {
	m.Weights, m.WeightUnit, m.TotalWeight, m.Unweighted, m.heaviest = m.Ones, 1, float64(m.Rows), true, 0
	if weights == nil {
		return &m, nil
	}
	largest := slices.Max(weights)
	if largest == 0 {
		return nil, errors.New("weights: all are zero")
	}
	if m.WeightUnit = largest; slices.Min(weights) == largest {
		return &m, nil
	}
	m.Weights = make([]float64, m.Rows)
	for i, w := range weights {
		m.Weights[i] = w / largest
	}
	m.TotalWeight, m.Unweighted, m.heaviest = m.Sum(m.Weights), false, slices.Index(weights, largest)
	return &m, nil
}

// Sum adds at most one value for each row.
func (m *Matrix) Sum(values []float64) float64 { return vec.Dot(values, m.Ones) }

// whole returns the matrix as float64 columns, or nil while foreign storage is read in place.
func (m *Matrix) whole() *kernels.Columns {
	if m.columns != nil {
		return m.columns
	}
	return m.foreign.converted.Load()
}

// Column returns column j with the entries that are stored. See [Matrix.Hold] for its cost.
func (m *Matrix) Column(j int) kernels.Vector {
	if columns := m.whole(); columns != nil {
		return columns.Column(j)
	}
	return m.heldColumn(j)
}

// before returns how many entries the columns before j hold.
func (m *Matrix) before(j int) int {
	if m.columns == nil {
		return m.foreign.Before(j)
	}
	offsets, _, _ := m.columns.Raw()
	return int(offsets[j])
}

// EntriesIn returns how many entries the columns from first to end hold.
func (m *Matrix) EntriesIn(first, end int) int { return m.before(end) - m.before(first) }

// Boundary returns the first column of the part-th of so many runs with equal entries.
func (m *Matrix) Boundary(part, parts int) int {
	return m.BoundaryIn(0, m.Cols, part, parts)
}

// BoundaryIn is Boundary among the columns from first to end.
func (m *Matrix) BoundaryIn(first, end, part, parts int) int {
	return first + boundary(end-first, func(k int) int { return m.before(first + k) }, part, parts)
}

// boundary is Boundary among any count columns, given the entries before each and before their end.
func boundary(count int, before func(k int) int, part, parts int) int {
	if part == parts {
		return count // the last may be empty
	}
	entries := before(0) + int(int64(before(count)-before(0))*int64(part)/int64(parts))
	return sort.Search(count, func(k int) bool { return before(k) >= entries })
}

// Norms sets abs[k] and squares[k] to the unweighted Σ|a| and Σa² of column first+k, or to
// bounds on them.
func (m *Matrix) Norms(first int, abs, squares []float64) {
	if m.Lane != nil {
		m.Lane.Norms(first, abs, squares)
		return
	}
	if columns := m.whole(); columns != nil {
		columns.Norms(first, abs, squares)
		return
	}
	m.foreign.Norms(first, abs, squares)
}

// ColumnSum returns the unweighted Σa of column j, unless that would take a pass.
func (m *Matrix) ColumnSum(j int) (sum float64, known bool) {
	if columns := m.whole(); columns != nil {
		return m.Sum(columns.Column(j).Values()), true
	}
	return m.foreign.Sum(j)
}

// Scan sets out[k] to the dot product of column list[k] with v. If the matrix is
// [Matrix.ByRows], it holds those columns first.
func (m *Matrix) Scan(list []int32, v, out []float64) {
	switch columns := m.whole(); {
	case columns != nil && m.Tall():
		m.scanByBands(list, v, out)
	case columns != nil:
		columns.ScanList(list, v, out)
	case m.foreign.Order == layout.ByColumns:
		m.foreign.Scan(list, v, out)
	default:
		m.Hold(list)
		for k, j := range list {
			out[k] = kernels.Dot(m.Column(int(j)), v)
		}
	}
}
