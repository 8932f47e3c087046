package oracle

import (
	"math"
	"slices"
)

const (
	epsilon = 0x1p-52
	// few is the relative rounding of a short calculation.
	few = 16 * epsilon
)

// centre returns the weighted mean of v, and v less that mean. The mean is only near the
// true one, but the differences from it lose nothing. Starting from the heaviest entry
// keeps a large mean from cancelling, and makes a constant exactly zero.
func centre(v, shares []float64) (mean wide, centred []wide) {
	origin, rest := v[slices.Index(shares, slices.Max(shares))], 0.0
	for i, a := range v {
		rest += shares[i] * (a - origin)
	}
	centred = make([]wide, len(v))
	for i, a := range v {
		centred[i] = exactSum(a, -origin).minus(widen(rest))
	}
	return exactSum(origin, rest), centred
}

// norm returns √Σ wᵢvᵢ². Nothing cancels in it, so the high parts are enough.
func norm(v []wide, weights []float64) float64 {
	var total wide
	for i, a := range v {
		sum := exactSum(total.high, weights[i]*a.high*a.high)
		total = wide{sum.high, total.low + sum.low}
	}
	return math.Sqrt(total.high + total.low)
}

// halfULP is the most that rounding to a float64 can move a number near v.
func halfULP(v float64) float64 {
	return (math.Nextafter(math.Abs(v), math.Inf(1)) - math.Abs(v)) / 2
}

func dot(a, b []float64) float64 {
	total := 0.0
	for i := range a {
		total += a[i] * b[i]
	}
	return total
}

// addScaled adds scale·v to target.
func addScaled(target []float64, scale float64, v []float64) {
	for i := range v {
		target[i] += scale * v[i]
	}
}

func scaled(scale float64, v []float64) []float64 {
	result := make([]float64, len(v))
	addScaled(result, scale, v)
	return result
}

func filled(length int, v float64) []float64 { return slices.Repeat([]float64{v}, length) }

func clamp(v, lower, upper float64) float64 { return min(max(v, lower), upper) }

func square(v float64) float64 { return v * v }
