// Package numeric holds the tests and defaults for plain numbers that every layer needs.
package numeric

import (
	"math"
	"slices"
)

// Finite reports whether v is neither infinite nor NaN. The usual v−v == 0 fails for a product,
// which a compiler may fuse with the subtraction.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first infinity or NaN, or −1.
func FirstNonFinite(values []float64) int {
	return slices.IndexFunc(values, func(v float64) bool { return !Finite(v) })
}

// Entry returns values[i], or the default if there are none.
func Entry(values []float64, i int, otherwise float64) float64 {
	if values == nil {
		return otherwise
	}
	return values[i]
}
