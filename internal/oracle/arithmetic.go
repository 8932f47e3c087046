package oracle

import (
	"math"
	"slices"
)

const epsilon = 0x1p-52

// sum accumulates in about twice the precision of a float64.
type sum struct{ high, low float64 }

func (s *sum) add(v float64) {
	high := s.high + v
	taken := high - s.high
	s.low += (s.high - (high - taken)) + (v - taken)
	s.high = high
}

func (s *sum) addProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing
	s.add(product)
	s.low += math.FMA(a, b, -product)
}

func (s sum) value() float64 { return s.high + s.low }

// centre returns the weighted mean of v, and v less that mean. Starting from the
// heaviest entry keeps a large mean from cancelling, and makes a constant exactly zero.
func centre(v, shares []float64) (mean sum, centred []float64) {
	origin := v[slices.Index(shares, slices.Max(shares))]
	centred = make([]float64, len(v))
	for i := range v {
		centred[i] = v[i] - origin
	}
	rest := dot(centred, shares)
	for i := range centred {
		centred[i] -= rest
	}
	return sum{origin, rest}, centred
}

// norm returns the weighted root mean square of v.
func norm(v, shares []float64) float64 {
	total := 0.0
	for i, a := range v {
		total += shares[i] * a * a
	}
	return math.Sqrt(total)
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
