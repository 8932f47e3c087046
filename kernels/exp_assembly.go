//go:build (amd64 || arm64) && !purego

package kernels

import "math"

// expConstants is laid out as the assembly reads it.
var expConstants = [...]float64{
	math.Log2E, rounder + 1023, ln2High, ln2Low, expMin, expMax, math.Inf(1),
	1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320,
	1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
}
