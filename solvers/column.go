package solvers

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/kernels"
)

// rowOf returns the row of a column's k-th entry. A full column has no indices.
func rowOf(indices []int32, k int) int {
	if indices == nil {
		return k
	}
	return int(indices[k])
}

// mayBeOffset reports whether a column has enough entries for its mean to dwarf its
// spread. Formulas that subtract the mean afterwards lose their digits on such a column.
func (t *task) mayBeOffset(entries int) bool { return float64(entries) >= 0.9*t.totalWeight }

// weightedSum returns Σ wᵢ·aᵢ for the task's weights.
func (t *task) weightedSum(column kernels.Vector) float64 {
	if t.uniform {
		return t.sum(column.Values())
	}
	return kernels.Dot(column, t.weights)
}

// weightedSquares returns Σ wᵢ·aᵢ² for the task's weights.
func (t *task) weightedSquares(column kernels.Vector) float64 {
	values, indices := column.Values(), column.Indices()
	if t.uniform {
		return dot(values, values)
	}
	squares := 0.0
	for k, v := range values {
		squares += t.weights[rowOf(indices, k)] * v * v
	}
	return squares
}

// centre writes column minus its weighted mean to out, and returns the mean. Taking
// off one of its own entries first makes a constant column come out exactly zero.
func (t *task) centre(column kernels.Vector, out []float64) float64 {
	expand(column, out)
	pivot := out[t.heaviest]
	kernels.Axpy(-pivot, kernels.Dense(t.ones), out)
	rest := dot(out, t.weights) / t.totalWeight
	kernels.Axpy(-rest, kernels.Dense(t.ones), out)
	return pivot + rest
}

// expand writes column to out, zeros included.
func expand(column kernels.Vector, out []float64) {
	if column.Len() == len(out) {
		copy(out, column.Values())
		return
	}
	clear(out)
	kernels.Axpy(1, column, out)
}

// deviation returns a column's weighted population deviation.
func (t *task) deviation(column kernels.Vector) float64 {
	mean := t.weightedSum(column) / t.totalWeight
	variance := t.weightedSquares(column)/t.totalWeight - mean*mean
	if variance < 0.05*mean*mean {
		centred := make([]float64, t.rows)
		t.centre(column, centred)
		variance = t.weightedSquares(kernels.Dense(centred)) / t.totalWeight
	}
	return math.Sqrt(variance)
}

// vanishes reports whether a column is not zero, yet too small to square.
func vanishes(column kernels.Vector) bool {
	values := column.Values()
	return !slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v) >= tinyValue }) && peak(values) > 0
}

// scaleRows writes the column's entries, each times its row's factor, to out.
func scaleRows(column kernels.Vector, factors, out []float64) {
	values := column.Values()
	out = out[:len(values)]
	if indices := column.Indices(); indices != nil {
		for k, i := range indices[:len(values)] {
			out[k] = values[k] * factors[i]
		}
		return
	}
	for i, factor := range factors[:len(values)] {
		out[i] = values[i] * factor
	}
}

// arena hands out slices from a few large allocations.
type arena struct {
	free      []float64
	allocated int
}

func (a *arena) take(length int) []float64 {
	if len(a.free) < length {
		const most = 1 << 18
		a.free = make([]float64, max(length, min(max(a.allocated/2, 8*length), most)))
		a.allocated += len(a.free)
	}
	taken := a.free[:length:length]
	// Whole cache lines, so that vector loads from the next slice do not straddle them.
	a.free = a.free[min((length+7)&^7, len(a.free)):]
	return taken
}
