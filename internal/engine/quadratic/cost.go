package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/gram"
)

// The costs by which a route is chosen, in nanoseconds on a recent x86-64 core. Only
// their ratios matter. They are constants, so that a choice never depends on a clock.
const (
	stepCost   = 40  // of a coordinate step, apart from its column
	rowCost    = 0.4 // of an epoch, for each entry of the residual
	sparseCost = 2   // of a step, for each entry of a sparse column
)

// denseCost is a step's, for each entry of a full column or Gram row among so many entries.
func denseCost(entries float64) float64 {
	const pastL2, pastL3 = 400_000, 6_000_000
	return 0.25 + 0.15*min(entries/pastL2, 1) + 0.25*min(entries/pastL3, 1)
}

// RowsEpochCost estimates an epoch on the rows.
func RowsEpochCost(columns []design.Column, rows int) float64 {
	var full, sparse float64
	for k := range columns {
		if entries := columns[k].Vector.Len(); entries == rows {
			full += float64(entries)
		} else {
			sparse += float64(entries)
		}
	}
	return rowCost*float64(rows) + stepCost*float64(len(columns)) + sparseCost*sparse + denseCost(full)*full
}

// ScanCost estimates the gradients of so many of a matrix's columns.
func ScanCost(m *design.Matrix, columns int) float64 {
	return float64(columns) * (stepCost/2 + sparseCost/4.0*float64(m.Entries)/float64(m.Cols))
}

func gramEpochCost(count int) float64 {
	entries := float64(count) * float64(count)
	return stepCost*float64(count) + 0.7*denseCost(entries)*entries // a step reads no column for its gradient
}

// FactorCost is for growing a Cholesky factor from one order to another.
func FactorCost(from, to int) float64 {
	if to <= from {
		return 0
	}
	a, b := float64(from), float64(to)
	return (b*b*b-a*a*a)/6*gram.BlockCost*1.3 + (b*b-a*a)/2*5
}

// solveCost is for one triangular solve, with the search for the first obstacle.
func solveCost(order int) float64 { return float64(order) * (30 + 0.15*float64(order)) }

// removalCost is for deleting a row that has so many after it.
func removalCost(after int) float64 { return float64(after) * (25 + 0.5*float64(after)) }

// epochsFor estimates the epochs that APCG needs to shrink a gap by a factor, at σ = μ/L.
func epochsFor(factor, sigma float64) float64 {
	return 2 + math.Log(min(max(factor, 1), 1e16))/math.Sqrt(sigma)
}
