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

	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/vec"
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

// Matrix is a design. Nothing in it changes once it is made.
type Matrix struct {
	Rows, Cols, Entries int
	Intercept           bool
	Threads             int // the most goroutines that may work on it at once

	Ones        []float64
	Weights     []float64 // the largest is 1
	TotalWeight float64
	Unweighted  bool // every weight is 1

	columns  *kernels.Columns
	heaviest int // a row whose weight is 1
}

// New returns the design for some columns. Nil weights mean all ones.
func New(columns *kernels.Columns, weights []float64, intercept bool, threads int) (*Matrix, error) {
	_, _, values := columns.Raw()
	m := Matrix{columns: columns, Entries: len(values), Intercept: intercept, Threads: threads}
	m.Rows, m.Cols = columns.Dims()
	m.Ones = slices.Repeat([]float64{1}, m.Rows)
	return m.Reweighted(weights)
}

// Reweighted returns the same design under other weights.
func (m Matrix) Reweighted(weights []float64) (*Matrix, error) {
	m.Weights, m.TotalWeight, m.Unweighted, m.heaviest = m.Ones, float64(m.Rows), true, 0
	if weights == nil {
		return &m, nil
	}
	largest := slices.Max(weights)
	if largest == 0 {
		return nil, errors.New("weights: all are zero")
	}
	if slices.Min(weights) == largest {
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

// Column returns column j as it is stored.
func (m *Matrix) Column(j int) kernels.Vector { return m.columns.Column(j) }

// EntriesIn returns how many entries the columns from first to end hold.
func (m *Matrix) EntriesIn(first, end int) int {
	offsets, _, _ := m.columns.Raw()
	return int(offsets[end] - offsets[first])
}

// Boundary returns the first column of the part-th of so many runs with equal entries.
func (m *Matrix) Boundary(part, parts int) int {
	if part == parts {
		return m.Cols // the last may be empty
	}
	offsets, _, _ := m.columns.Raw()
	j, _ := slices.BinarySearch(offsets, int64(m.Entries)*int64(part)/int64(parts))
	return j
}

// Norms sets abs[k] and squares[k] to the unweighted Σ|a| and Σa² of column first+k.
func (m *Matrix) Norms(first int, abs, squares []float64) { m.columns.Norms(first, abs, squares) }

// Scan sets out[k] to the dot product of column list[k] with v.
func (m *Matrix) Scan(list []int32, v, out []float64) { m.columns.ScanList(list, v, out) }
