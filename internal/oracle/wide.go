package oracle

import "math"

// wide is a double-double: the unevaluated sum of two float64s, good to about 32 digits.
// Columns that are 1e-14 apart take coefficients that cancel to 14 digits, and the
// objective needs 16 more.
type wide struct{ high, low float64 }

func widen(v float64) wide { return wide{high: v} }

// exactSum is Knuth's two-sum.
func exactSum(a, b float64) wide {
	high := a + b
	taken := high - a
	return wide{high, (a - (high - taken)) + (b - taken)}
}

// normalised folds a small correction into high, which is then the nearest float64.
func normalised(high, correction float64) wide {
	sum := high + correction
	return wide{sum, correction - (sum - high)}
}

func (a wide) negated() wide { return wide{-a.high, -a.low} }

func (a wide) plus(b wide) wide {
	sum := exactSum(a.high, b.high)
	return normalised(sum.high, sum.low+(a.low+b.low))
}

func (a wide) minus(b wide) wide { return a.plus(b.negated()) }

func (a wide) times(b wide) wide {
	product := float64(a.high * b.high) // the conversion forbids fusing
	return normalised(product, math.FMA(a.high, b.high, -product)+(a.high*b.low+a.low*b.high))
}

func (a wide) over(b wide) wide {
	first := a.high / b.high
	return normalised(first, a.minus(b.times(widen(first))).high/b.high)
}

// shifted multiplies by a power of two, which is exact.
func (a wide) shifted(powerOfTwo float64) wide { return wide{a.high * powerOfTwo, a.low * powerOfTwo} }

func (a wide) above(v float64) bool { return a.high > v || a.high == v && a.low > 0 }

func (a wide) below(v float64) bool { return a.high < v || a.high == v && a.low < 0 }

func (a wide) clamped(lower, upper float64) wide {
	switch {
	case a.below(lower):
		return widen(lower)
	case a.above(upper):
		return widen(upper)
	}
	return a
}

func widenAll(v []float64) []wide {
	result := make([]wide, len(v))
	for i, a := range v {
		result[i].high = a
	}
	return result
}

// wideDot runs over the length of a, and b may be longer.
func wideDot(a, b []wide) wide {
	var high, low float64
	for i, x := range a {
		y := b[i]
		product := float64(x.high * y.high)
		sum := exactSum(high, product)
		high = sum.high
		low += sum.low + math.FMA(x.high, y.high, -product) + (x.high*y.low + x.low*y.high)
	}
	return exactSum(high, low)
}

// addWide adds scale·v to the start of target.
func addWide(target []wide, scale wide, v []wide) {
	if scale.high == 0 {
		return
	}
	for i, x := range v {
		product := float64(scale.high * x.high)
		rest := math.FMA(scale.high, x.high, -product) + (scale.high*x.low + scale.low*x.high)
		sum := exactSum(target[i].high, product)
		target[i] = normalised(sum.high, sum.low+(target[i].low+rest))
	}
}
