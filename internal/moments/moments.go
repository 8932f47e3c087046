// Package moments finds the weighted mean and variance of sparse columns.
package moments

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/kernels"
)

// ConstantRange is the range, relative to its largest magnitude, that the rounding of a
// few dozen operations can give a constant column.
const ConstantRange = 64 * 0x1p-52

// Weights holds each row's share of the total weight.
type Weights struct {
	shares []float64
	rows   int
}

// NewWeights takes one weight for each of at least one row. Nil means all ones.
func NewWeights(weights []float64, rows int) Weights {
	if weights == nil {
		return Weights{slices.Repeat([]float64{1 / float64(rows)}, rows), rows}
	}
	shares, largest := make([]float64, rows), slices.Max(weights)
	for i, weight := range weights {
		shares[i] = weight / largest // so that the sum cannot overflow
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return Weights{shares, floats.Count(func(share float64) bool { return share > 0 }, shares)}
}

// Rows returns the number of rows that have weight.
func (w Weights) Rows() int { return w.rows }

// Of returns a column's mean and population variance. The variance is exactly zero if,
// over the rows that have weight, the column is constant but for rounding.
func (w Weights) Of(column kernels.Vector) (mean, variance float64) {
	least, greatest := math.Inf(1), math.Inf(-1)
	for share, value := range w.entries(column) {
		mean += share * value
		least, greatest = min(least, value), max(greatest, value)
	}
	if greatest-least <= ConstantRange*max(-least, greatest) {
		return mean, 0
	}
	for share, value := range w.entries(column) {
		variance += share * (value - mean) * (value - mean)
	}
	return mean, variance
}

// entries yields the share and value of each stored entry that has weight, and then of
// all the other rows that have weight as one zero.
func (w Weights) entries(column kernels.Vector) iter.Seq2[float64, float64] {
	return func(yield func(share, value float64) bool) {
		indices := column.Indices()
		otherRows, otherShare := w.rows, 1.0
		for i, value := range column.Values() {
			if indices != nil {
				i = int(indices[i])
			}
			if share := w.shares[i]; share > 0 {
				otherRows, otherShare = otherRows-1, otherShare-share
				if !yield(share, value) {
					return
				}
			}
		}
		if otherRows > 0 {
			yield(max(otherShare, 0), 0)
		}
	}
}

// Share returns row i's share of the total weight.
func (w Weights) Share(i int) float64 { return w.shares[i] }

// Product returns the weighted mean of (a − centreA)·(b − centreB).
func (w Weights) Product(a, b kernels.Vector, centreA, centreB float64) (product float64) {
	valuesA, valuesB := a.Values(), b.Values()
	otherRows, otherShare := w.rows, 1.0
	for k, l := 0, 0; k < len(valuesA) || l < len(valuesB); {
		rowA, rowB := rowOf(a, k), rowOf(b, l)
		var u, v float64
		if rowA <= rowB {
			u, k = valuesA[k], k+1
		}
		if rowB <= rowA {
			v, l = valuesB[l], l+1
		}
		if share := w.shares[min(rowA, rowB)]; share > 0 {
			product += share * (u - centreA) * (v - centreB)
			otherRows, otherShare = otherRows-1, otherShare-share
		}
	}
	if otherRows > 0 {
		product += max(otherShare, 0) * centreA * centreB
	}
	return product
}

// rowOf returns the row of a column's k-th entry, or one past every row if it has no more.
func rowOf(column kernels.Vector, k int) int {
	switch indices := column.Indices(); {
	case k >= len(column.Values()):
		return math.MaxInt
	case indices != nil:
		return int(indices[k])
	}
	return k
}
