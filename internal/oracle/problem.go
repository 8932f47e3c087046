// Package oracle checks Lariat's solvers with plain dense code that shares nothing
// with them. It is written for accuracy and to be read, and is slow.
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
// where sⱼ is 1, or with Standardize the deviation of column j. No slice may be nil.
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

// Objective returns F at the point, which it takes to be feasible.
func (p Problem) Objective(lambda float64, at Point) float64 {
	var total sum
	shares := p.shares()
	for i, t := range p.predictions(at) {
		if shares[i] > 0 {
			value, _, _ := p.loss(p.Y[i], t)
			total.addProduct(shares[i], value)
		}
	}
	for j, x := range at.X {
		if x != 0 {
			l1, l2 := p.penalty(lambda, j, shares)
			total.add(l1*math.Abs(x) + l2*x*x/2)
		}
	}
	return total.value()
}

// Rounding returns how far F can move when each term of each prediction is rounded a
// few times. No float64 method can be held to less. A best intercept absorbs the
// columns' means, so these count only at second order.
func (p Problem) Rounding(lambda float64, at Point) float64 {
	const few = 32 * epsilon
	f := newFrame(p, lambda)
	total := few * p.Objective(lambda, at)
	for i, t := range p.predictions(at) {
		centred, whole := math.Abs(f.target[i]), math.Abs(p.Y[i])+math.Abs(at.B)
		for j, x := range at.X {
			c := &f.coordinates[j]
			centred += math.Abs(x) * c.scale * (1 + math.Abs(c.column[i]))
			whole += math.Abs(x * p.Columns[j][i])
		}
		_, slope, _ := p.loss(p.Y[i], t)
		total += f.shares[i] * (few*centred*(math.Abs(slope)+few*centred) + 4*epsilon*whole*epsilon*whole)
	}
	return total
}

// NullLoss returns the least loss with no coefficients, which is the scale of the
// problem. If that is zero, it is the loss with those that the bounds force.
func (p Problem) NullLoss() float64 {
	f := newFrame(p, 0)
	p.Columns = nil
	if null := newFrame(p, 0).minimise().objective; null > 0 {
		return null
	}
	return f.evaluate().objective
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

// penalty returns the weights of |xⱼ| and of xⱼ²/2.
func (p Problem) penalty(lambda float64, j int, shares []float64) (l1, l2 float64) {
	if !p.Penalised(j) {
		return 0, 0
	}
	scale := 1.0
	if p.Standardize {
		if _, centred := centre(p.Columns[j], shares); norm(centred, shares) > 0 {
			scale = norm(centred, shares)
		}
	}
	weight := lambda * p.Factors[j] * scale
	return weight * p.Alpha, weight * (1 - p.Alpha) * scale
}

// shares returns the weights divided by their sum.
func (p Problem) shares() []float64 {
	var total sum
	for _, w := range p.Weights {
		total.add(w)
	}
	shares := slices.Clone(p.Weights)
	for i := range shares {
		shares[i] /= total.value()
	}
	return shares
}

func (p Problem) predictions(at Point) []sum {
	t := slices.Repeat([]sum{{high: at.B}}, len(p.Y))
	for j, x := range at.X {
		if x != 0 {
			for i, a := range p.Columns[j] {
				t[i].addProduct(a, x)
			}
		}
	}
	return t
}

// loss returns ℓ(y, t) and its first two derivatives in t.
func (p Problem) loss(y float64, t sum) (value, slope, curvature float64) {
	if !p.Logistic {
		t.add(-y)
		r := t.value()
		return r * r / 2, r, 1
	}
	margin := y * t.value()
	e := math.Exp(-math.Abs(margin))
	wrong := e / (1 + e)
	if margin < 0 {
		wrong = 1 / (1 + e)
	}
	return max(-margin, 0) + math.Log1p(e), -y * wrong, e / ((1 + e) * (1 + e))
}
