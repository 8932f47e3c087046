package solvers

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/kernels"
)

func dot(a, b []float64) float64 { return kernels.Dot(kernels.Dense(a), b) }

func norm(a []float64) float64 { return math.Sqrt(dot(a, a)) }

// peak returns the largest magnitude in values.
func peak(values []float64) float64 {
	// Without the sign, the bits sort as the magnitudes do, and need no branch.
	var even, odd uint64
	for ; len(values) >= 2; values = values[2:] {
		even, odd = max(even, math.Float64bits(values[0])<<1), max(odd, math.Float64bits(values[1])<<1)
	}
	for _, v := range values {
		even = max(even, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(max(even, odd) >> 1)
}

// resized returns a slice of the given length that reuses s, and keeps its contents.
func resized[T any](s []T, length int) []T {
	return slices.Grow(s, max(0, length-len(s)))[:length]
}

// countIf compiles without a branch, which matters where the test is a coin toss.
func countIf(test bool) int {
	if test {
		return 1
	}
	return 0
}

// roomFor grows s by doubling, where append would grow a long slice by a quarter.
func roomFor[T any](s []T, more int) []T {
	if cap(s)-len(s) < more {
		return slices.Grow(s, max(more, len(s), 256))
	}
	return s
}

// lesser is min for numbers that are not negative. Their bits sort as they do, and an
// integer minimum has neither a branch nor the care for NaN.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}
