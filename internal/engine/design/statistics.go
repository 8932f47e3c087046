package design

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/internal/moments"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// A column's mean dominates it when the variance is under a twentieth of the mean square.
// Formulas that subtract the mean afterwards would then lose digits, so it is centred first.
const (
	varianceShare = 0.05
	meanShare     = 1 - varianceShare
	// By Cauchy–Schwarz such a column has entries in over meanShare of the weight.
	fullShare = 0.9
)

// MeanMayDominate reports whether a column has enough entries for its mean to dwarf its spread.
func (m *Matrix) MeanMayDominate(entries int) bool {
	return float64(entries) >= fullShare*m.TotalWeight
}

// WeightedSum returns Σ wᵢ·aᵢ.
func (m *Matrix) WeightedSum(column kernels.Vector) float64 {
	if m.Unweighted {
		return m.Sum(column.Values())
	}
	return kernels.Dot(column, m.Weights)
}

// WeightedSquares returns Σ wᵢ·aᵢ².
func (m *Matrix) WeightedSquares(column kernels.Vector) float64 {
	values, indices := column.Values(), column.Indices()
	if m.Unweighted {
		return vec.Dot(values, values)
	}
	squares := 0.0
	for k, v := range values {
		squares += m.Weights[vec.RowOf(indices, k)] * v * v
	}
	return squares
}

// Centre writes column minus its weighted mean to out, and returns the mean. Taking
// off one of its own entries first makes a constant column come out exactly zero.
func (m *Matrix) Centre(column kernels.Vector, out []float64) (mean wide.Sum) {
	vec.Expand(column, out)
	pivot := out[m.heaviest]
	vec.Axpy(-pivot, m.Ones, out)
	rest := vec.Dot(out, m.Weights) / m.TotalWeight
	vec.Axpy(-rest, m.Ones, out)
	return wide.Sum{High: pivot, Low: rest}.Rounded()
}

// CentreColumn is Centre, except that a column that is constant but for rounding comes out zero.
func (m *Matrix) CentreColumn(column kernels.Vector, out []float64) (mean wide.Sum) {
	mean = m.Centre(column, out)
	limit := moments.ConstantRange * math.Abs(mean.High)
	if math.Abs(out[m.heaviest]) > limit {
		return mean // as nearly every column does, with no further pass
	}
	if low, high := m.Range(out); high-low <= limit {
		clear(out)
	}
	return mean
}

// Range returns the least and the greatest value on the rows that have weight.
func (m *Matrix) Range(values []float64) (low, high float64) {
	low, high = values[m.heaviest], values[m.heaviest]
	for i, v := range values {
		if m.Weights[i] > 0 {
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high
}

// Scales returns the divisors that standardise the columns: each one's weighted population
// deviation, or 1 if it is constant or skipped.
func (m *Matrix) Scales(skip func(j int) bool) ([]float64, error) {
	scales, vanishes := make([]float64, m.Cols), make([]bool, m.Cols)
	parts := parallel.Parts(m.Threads, int64(m.Entries))
	m.inRuns(func(first int, run *kernels.Columns) {
		_, count := run.Dims()
		parallel.Do(parts, func(part int) {
			from, to := parallel.Range(count, part, parts)
			for k := from; k < to; k++ {
				scale := m.deviation(run.Column(k))
				scales[first+k], vanishes[first+k] = scale, scale == 0 && Vanishes(run.Column(k))
			}
		})
	})
	for j, scale := range scales {
		switch {
		case skip(j), scale == 0 && !vanishes[j]:
			scales[j] = 1
		case scale < Tiny:
			return nil, TooSmall(j)
		case !(scale <= Huge):
			return nil, TooLarge(j)
		}
	}
	return scales, nil
}

func (m *Matrix) deviation(column kernels.Vector) float64 {
	mean := m.WeightedSum(column) / m.TotalWeight
	variance := m.WeightedSquares(column)/m.TotalWeight - mean*mean
	if variance < varianceShare*mean*mean {
		centred := make([]float64, m.Rows)
		m.CentreColumn(column, centred)
		variance = m.WeightedSquares(kernels.Dense(centred)) / m.TotalWeight
	}
	return math.Sqrt(variance)
}

// Vanishes reports whether a column is not zero, yet too small to square.
func Vanishes(column kernels.Vector) bool {
	values := column.Values()
	return !slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v) >= Tiny }) && vec.Peak(values) > 0
}
