// Package oracle checks Lariat's solvers with plain dense code that shares nothing
// with them. It is written for accuracy and to be read, and is slow. It works in twice
// the precision of float64, and its own tests hold it to exact arithmetic.
package oracle

import (
	"math"
	"slices"
)

// Shape names the set that takes the place of the penalty. Bounds alone need none.
type Shape int

// The shapes.
const (
	Unconstrained Shape = iota
	L1Ball
	L2Ball
	Simplex
)

// Problem defines, with a value of λ, the objective
//
//	F(x, b) = (1/Σw) Σᵢ wᵢ ℓ(yᵢ, aᵢ·x + b) + λ Σⱼ pⱼ (α|sⱼxⱼ| + (1−α)/2·(sⱼxⱼ)²)
//
// where sⱼ is 1, or with Standardize the deviation of column j unless that is constant.
// No slice may be nil.
type Problem struct {
	Columns                          [][]float64
	Y, Weights                       []float64
	Logistic, Intercept, Standardize bool
	Alpha                            float64
	Factors, Lower, Upper            []float64
	Shape                            Shape
	Radius                           float64
}

// Point is a vector of coefficients and an intercept.
type Point struct {
	X []float64
	B float64
}

// Lasso returns the plain Lasso with an intercept, whose fields may then be changed.
func Lasso(columns [][]float64, y []float64) Problem {
	d := len(columns)
	return Problem{
		Columns: columns, Y: y, Weights: filled(len(y), 1), Intercept: true, Alpha: 1,
		Factors: filled(d, 1), Lower: filled(d, math.Inf(-1)), Upper: filled(d, math.Inf(1)),
	}
}

// Objective returns F at the point, which it takes to be feasible. It is right to a few
// ulps, however the terms of the predictions cancel.
func (p Problem) Objective(lambda float64, at Point) float64 {
	var total wide
	shares := p.shares()
	for i, t := range p.predictions(at) {
		if shares[i] > 0 {
			value, _, _ := p.loss(widen(p.Y[i]), t)
			total = total.plus(widen(shares[i] * value))
		}
	}
	for j, x := range at.X {
		if x != 0 {
			l1, l2 := p.penalty(lambda, j, p.Columns[j], shares)
			total = total.plus(widen(l1*math.Abs(x) + l2*x*x/2))
		}
	}
	return total.high
}

// Rounding returns how far F is in doubt at a point: by a few ulps of itself, and by what
// it gains or loses when the centred response moves by a few ulps. Coefficients that
// cancel earn an allowance only in the 32nd digit, where the oracle's own sums end.
func (p Problem) Rounding(lambda float64, at Point) float64 {
	objective := p.Objective(lambda, at)
	shift := few*math.Sqrt(2*p.NullLoss()) + few*epsilon*p.uncancelled(at) + p.constantsShift()
	// Under either loss the slopes' norm is at most √(2F).
	return few*objective + shift*math.Sqrt(2*objective) + shift*shift/2
}

// uncancelled returns the sum of the norms of the predictions' terms.
func (p Problem) uncancelled(at Point) float64 {
	size, shares := math.Abs(at.B), p.shares()
	for j, x := range at.X {
		if x != 0 {
			size += math.Abs(x) * norm(widenAll(p.Columns[j]), shares)
		}
	}
	return size
}

// constantsShift bounds how far the predictions move when the columns that count as
// constant are made exactly so. Only a bound or a constraint has a use for such a column.
func (p Problem) constantsShift() (shift float64) {
	if !p.Intercept {
		return 0
	}
	for j, column := range p.Columns {
		lower, upper := p.bounds(j)
		if forced := max(math.Abs(clamp(0, lower, upper)), p.Radius); forced > 0 {
			if spread, constant := constantSpread(column, p.Weights); constant {
				shift += spread * forced
			}
		}
	}
	return shift
}

// NullLoss returns the least loss with no coefficients, which is the scale of the
// problem. If that is zero, it is the loss with those that the bounds force, or on a
// simplex the least at a vertex that does not fit exactly.
func (p Problem) NullLoss() float64 {
	f := newFrame(p, 0, noColumns)
	if p.Logistic && p.Intercept {
		var positive, negative float64
		for i, y := range f.target {
			positive += f.shares[i] * max(y.high, 0)
			negative += f.shares[i] * max(-y.high, 0)
		}
		f.intercept.z = widen(math.Log(positive / negative))
	}
	if null := f.evaluate().loss; null > 0 {
		return null
	}
	if p.Shape != Simplex {
		return newFrame(p, 0, allColumns).evaluate().loss
	}
	least := 0.0
	for j := range p.Columns {
		if c := f.newCoordinate(j); c.norm > 0 {
			if loss := square(p.Radius*c.scale*c.norm) / 2; least == 0 || loss < least {
				least = loss
			}
		}
	}
	return least
}

// Feasible reports whether the point meets the bounds and exclusions exactly, and the
// constraint to within rounding.
func (p Problem) Feasible(at Point) bool {
	var l1, l2 float64
	for j, x := range at.X {
		lower, upper := p.bounds(j)
		if !(lower <= x && x <= upper) || math.IsInf(x, 0) || p.Shape == Simplex && x < 0 {
			return false
		}
		l1, l2 = l1+math.Abs(x), math.Hypot(l2, x)
	}
	if math.IsNaN(at.B) || math.IsInf(at.B, 0) || !p.Intercept && at.B != 0 {
		return false
	}
	room := 1e-12 * p.Radius
	switch p.Shape {
	case L1Ball:
		return l1 <= p.Radius+room
	case L2Ball:
		return l2 <= p.Radius+room
	case Simplex:
		return math.Abs(l1-p.Radius) <= room
	}
	return true
}

// Penalised reports whether column j is neither free of the penalty nor excluded.
func (p Problem) Penalised(j int) bool { return p.Factors[j] > 0 && !math.IsInf(p.Factors[j], 1) }

func (p Problem) bounds(j int) (lower, upper float64) {
	if math.IsInf(p.Factors[j], 1) {
		return 0, 0
	}
	return p.Lower[j], p.Upper[j]
}

// penalty returns the weights of |xⱼ| and of xⱼ²/2, given column j on any rows that
// include those with weight, and their shares.
func (p Problem) penalty(lambda float64, j int, column, shares []float64) (l1, l2 float64) {
	if !p.Penalised(j) {
		return 0, 0
	}
	scale := 1.0
	if p.Standardize {
		if _, constant := constantSpread(column, shares); !constant {
			_, centred := centre(column, shares)
			scale = norm(centred, shares)
		}
	}
	weight := lambda * p.Factors[j] * scale
	return weight * p.Alpha, weight * (1 - p.Alpha) * scale
}

// shares returns the weights divided by their sum.
func (p Problem) shares() []float64 {
	var total wide
	for _, w := range p.Weights {
		total = total.plus(widen(w))
	}
	shares := slices.Clone(p.Weights)
	for i := range shares {
		shares[i] /= total.high
	}
	return shares
}

func (p Problem) predictions(at Point) []wide {
	t := slices.Repeat([]wide{widen(at.B)}, len(p.Y))
	for j, x := range at.X {
		if x != 0 {
			addWide(t, widen(x), widenAll(p.Columns[j]))
		}
	}
	return t
}

// loss returns ℓ(y, t) and its first two derivatives in t.
func (p Problem) loss(y, t wide) (value, slope, curvature float64) {
	if !p.Logistic {
		r := t.minus(y).high
		return r * r / 2, r, 1
	}
	margin := t.shifted(y.high)
	// The exponential turns an ulp of a large margin into many of its own, so the low part counts.
	size := margin.shifted(math.Copysign(1, margin.high))
	e := math.Exp(-size.high) * (1 - size.low)
	wrong := e / (1 + e)
	if margin.high < 0 {
		wrong = 1 / (1 + e)
	}
	return max(-margin.high, 0) + math.Log1p(e), -y.high * wrong, e / square(1+e)
}
