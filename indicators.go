package lariat

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/solvers"
)

// leastPivot is the share of a column's variance that the earlier ones must leave for it to add to the rank.
const leastPivot = 1e-9

// redundant counts the indicators that the others and the intercept can stand in for, as with all of a
// category's levels. The Lasso is free to keep them. Other columns are seldom dependent, and dear to test.
func (f *freedom) redundant(free []coordinate) float64 {
	free = slices.DeleteFunc(slices.Clone(free), func(c coordinate) bool { return !f.column(c.column).indicator })
	if len(free) > largestTrace {
		return 0
	}
	// The rank depends on which rows have weight, and not on how much.
	hessian := func(a, b coordinate) float64 {
		product := f.ones.both(a.column, b.column)
		if !f.NoIntercept || f.Loss == Cox {
			product -= f.ones.both(a.column, a.column) * f.ones.both(b.column, b.column) / float64(f.weights.Rows())
		}
		return f.curvature(a.output, b.output) * product
	}
	return f.count(free) - float64(rank(free, hessian))
}

// rank is found by a Cholesky factorisation that passes over the dependent coordinates.
func rank(free []coordinate, hessian func(a, b coordinate) float64) int {
	var basis []coordinate
	var factor [][]float64
	for _, c := range free {
		row := make([]float64, len(basis), len(basis)+1)
		for k, b := range basis {
			row[k] = (hessian(c, b) - floats.Dot(row[:k], factor[k][:k])) / factor[k][k]
		}
		diagonal := hessian(c, c)
		if rest := diagonal - floats.Dot(row, row); rest > leastPivot*diagonal {
			basis, factor = append(basis, c), append(factor, append(row, math.Sqrt(rest)))
		}
	}
	return len(basis)
}

// indicators holds columns of 0 and 1 as a bit for each row that has weight.
type indicators struct {
	*solvers.Problem
	rows   map[int][]uint64
	shared map[[2]int]int
}

// both counts the rows in which two columns are 1.
func (s indicators) both(j, k int) float64 {
	pair := [2]int{min(j, k), max(j, k)}
	count, found := s.shared[pair]
	if !found {
		other := s.of(k)
		for w, word := range s.of(j) {
			count += bits.OnesCount64(word & other[w])
		}
		s.shared[pair] = count
	}
	return float64(count)
}

func (s indicators) of(j int) []uint64 {
	if s.rows[j] == nil {
		rows, _ := s.X.Dims()
		column, set := s.X.Columns().Column(j), make([]uint64, rows/64+1)
		indices := column.Indices()
		for i, v := range column.Values() {
			if indices != nil {
				i = int(indices[i])
			}
			if v != 0 && !dropped(s.Weights, i) {
				set[i/64] |= 1 << (i % 64)
			}
		}
		s.rows[j] = set
	}
	return s.rows[j]
}
