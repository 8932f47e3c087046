package vec

import (
	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/kernels"
)

// RowOf returns the row of a column's k-th entry. A full column has no indices.
func RowOf(indices []int32, k int) int {
	if indices == nil {
		return k
	}
	return int(indices[k])
}

// Expand writes column to out, zeros included.
func Expand(column kernels.Vector, out []float64) {
	if column.Len() == len(out) {
		copy(out, column.Values())
		return
	}
	clear(out)
	kernels.Axpy(1, column, out)
}

// ScaleRows writes the column's entries, each times its row's factor, to out.
func ScaleRows(column kernels.Vector, factors, out []float64) {
	values := column.Values()
	out = out[:len(values)]
	if indices := column.Indices(); indices != nil {
		for k, i := range indices[:len(values)] {
			out[k] = values[k] * factors[i]
		}
		return
	}
	simd.Multiply(values, factors, out)
}

// Multiply writes the products of a's entries and b's to out.
func Multiply(a, b, out []float64) { simd.Multiply(a, b, out) }
