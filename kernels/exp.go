package kernels

import "math"

// Every form of Exp writes x as k·ln 2 + r, and multiplies 2ᵏ by a Taylor
// polynomial for eʳ.
const (
	expMin, expMax = -708, 709

	// ln2High ends in 21 zero bits, so its product with k is exact.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	// Adding rounder rounds to an integer and leaves it in the low bits.
	rounder = 0x1.8p52

	// The generic form takes k in steps of 1/expSteps, to shorten the polynomial.
	expSteps = 128
)

var expTable = func() (table [expSteps]float64) {
	for i := range table {
		table[i] = math.Exp2(float64(i) / expSteps)
	}
	return table
}()

func expGeneric(x []float64) {
	for i, t := range x {
		switch {
		case t >= expMin && t <= expMax:
			k := t*(expSteps/math.Ln2) + rounder
			steps := math.Float64bits(k)
			k -= rounder
			r := t - k*(ln2High/expSteps) - k*(ln2Low/expSteps)
			r2 := r * r
			power := expTable[steps%expSteps]
			power += power * (r + r2*(1.0/2+r*(1.0/6)+r2*(1.0/24+r*(1.0/120))))
			x[i] = math.Float64frombits(math.Float64bits(power) + steps/expSteps<<52)
		case t < expMin:
			x[i] = 0
		case t > expMax:
			x[i] = math.Inf(1)
		}
	}
}
