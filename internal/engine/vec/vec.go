// Package vec holds the small operations on slices and columns that the engine shares.
package vec

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/kernels"
)

// Epsilon is the gap between 1 and the next float64: twice the error of one rounding.
const Epsilon = 0x1p-52

// Inf is +∞.
var Inf = math.Inf(1)

// SumRounding bounds the error of a sum of so many rounded products, relative to its largest
// partial sum. Roundings are as good as independent, so k of them grow as √k and not as k
// (Higham and Mary, 2019). Each is at most Epsilon/2, so this allows for several deviations.
// The constant is for the last digits of the operands.
func SumRounding(terms int) float64 { return Epsilon * (2 + math.Sqrt(float64(terms))) }

// Finite is [numeric.Finite].
func Finite(v float64) bool { return numeric.Finite(v) }

// FirstNonFinite is [numeric.FirstNonFinite].
func FirstNonFinite(values []float64) int { return numeric.FirstNonFinite(values) }

// Dot returns a·b.
func Dot(a, b []float64) float64 { return kernels.Dot(kernels.Dense(a), b) }

// Axpy adds alpha·x to y.
func Axpy(alpha float64, x, y []float64) { kernels.Axpy(alpha, kernels.Dense(x), y) }

// Norm returns ‖a‖₂.
func Norm(a []float64) float64 { return math.Sqrt(Dot(a, a)) }

// Peak returns ‖values‖∞.
func Peak(values []float64) float64 {
	peak, _ := simd.Sizes(values)
	return peak
}

// Lesser is min for numbers that are not negative. Their bits sort as they do, and an
// integer minimum has neither a branch nor the care for NaN.
func Lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// CountIf compiles without a branch, which matters where the test is a coin toss.
func CountIf(test bool) int {
	if test {
		return 1
	}
	return 0
}

// NonZeros counts the entries that are not zero.
func NonZeros(x []float64) (count int) {
	for _, v := range x {
		count += CountIf(v != 0)
	}
	return count
}

// Entry is [numeric.Entry].
func Entry(values []float64, j int, otherwise float64) float64 {
	return numeric.Entry(values, j, otherwise)
}
