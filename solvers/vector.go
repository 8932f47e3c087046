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
	largest := 0.0
	for _, v := range values {
		if size := math.Abs(v); size > largest {
			largest = size
		}
	}
	return largest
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
