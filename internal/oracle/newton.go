package oracle

import (
	"math"
	"slices"
)

// Solve returns a feasible point that minimises F to nearly the last digit. However
// good it is, its objective bounds F* from above.
func (p Problem) Solve(lambda float64) Point {
	if p.Shape != Unconstrained {
		return p.solveConstrained()
	}
	f := newFrame(p, lambda)
	f.minimise()
	return f.point()
}

// minimise is an active-set Newton method. Each round releases the coordinate that F
// pulls on hardest, then takes Newton steps on all that are off their kinks and bounds.
func (f *frame) minimise() state {
	s := f.evaluate()
	for idle, round := 0, 0; idle < 2 && round < 200+10*len(f.coordinates); round++ {
		before := s.objective
		var moving []piece
		var entering piece
		for j := range f.coordinates {
			c := &f.coordinates[j]
			switch next := c.piece(s.slopes); {
			case next.lower < c.z && c.z < next.upper:
				moving = append(moving, next)
			case next.promise() > entering.promise():
				entering = next
			}
		}
		if entering.coordinate != nil {
			moving = append(moving, entering)
		}
		for len(moving) > 0 {
			var blocked int
			if s, blocked = f.newtonStep(moving, s); blocked < 0 {
				break
			}
			moving = slices.Delete(moving, blocked, blocked+1)
		}
		if idle++; before-s.objective > 4*epsilon*math.Abs(before)+f.negligible() {
			idle = 0
		}
	}
	return s
}

// negligible is a gain too small to go on for. Separable classes offer such gains for ever.
func (p Problem) negligible() float64 {
	if p.Logistic {
		return 1e-24
	}
	return 0
}

// piece is an interval of one coordinate on which F is smooth.
type piece struct {
	*coordinate
	lower, upper float64
	sign         float64
	slope        float64
}

// piece returns the interval that holds z. At a kink or a bound it is the side on
// which F falls, or a piece with no slope if there is none.
func (c *coordinate) piece(slopes []float64) piece {
	p := piece{coordinate: c, lower: c.lower, upper: c.upper}
	smooth := p.derivative(slopes)
	switch {
	case c.l1 == 0:
	case c.z > 0 || c.z == 0 && smooth < 0:
		p.sign, p.lower = 1, max(p.lower, 0)
	default:
		p.sign, p.upper = -1, min(p.upper, 0)
	}
	p.slope = smooth + p.sign*c.l1
	if c.z == p.lower && p.slope > 0 || c.z == p.upper && p.slope < 0 {
		p.slope = 0
	}
	return p
}

func (p piece) derivative(slopes []float64) float64 {
	return dot(p.column, slopes) + p.l2*p.z + p.tilt + p.sign*p.l1
}

// promise is about twice what a step along the piece would gain.
func (p piece) promise() float64 {
	if p.slope == 0 {
		return 0
	}
	step := clamp(-p.slope/(1+p.l2), p.lower-p.z, p.upper-p.z)
	return -p.slope * step
}

// newtonStep moves the pieces' coordinates, and returns the new state and the piece
// whose end cut the step short, or −1.
func (f *frame) newtonStep(pieces []piece, s state) (next state, blocked int) {
	direction := newtonDirection(pieces, s)
	length, blocked := 1.0, -1
	from := make([]float64, len(pieces))
	for k, p := range pieces {
		from[k] = p.z
		if to := p.z + length*direction[k]; to < p.lower || to > p.upper {
			length, blocked = (clamp(to, p.lower, p.upper)-p.z)/direction[k], k
		}
	}
	for range 100 {
		for k, p := range pieces {
			reach := length
			if k == blocked {
				reach = 1
			}
			p.z = clamp(from[k]+reach*direction[k], p.lower, p.upper)
		}
		if next = f.evaluate(); next.objective <= s.objective+4*epsilon*math.Abs(s.objective) {
			return next, blocked
		}
		length, blocked = length/4, -1
	}
	for k, p := range pieces {
		p.z = from[k]
	}
	return s, -1
}

// newtonDirection solves RᵀR·direction = −gradient. R comes from the columns by
// Gram–Schmidt, so that nearly collinear ones keep their digits. A column within 1e-10
// of the others' span stays put unless the penalty pulls on it, and then it goes far.
func newtonDirection(pieces []piece, s state) []float64 {
	const dependent = 1e-11
	n, count := len(s.slopes), len(pieces)
	roots, size := make([]float64, n), 0.0
	for i, h := range s.curvatures {
		roots[i] = math.Sqrt(h)
	}
	q, r := make([][]float64, count), make([][]float64, count)
	direction := make([]float64, count)
	for k, p := range pieces {
		q[k], r[k] = make([]float64, n+k+1), make([]float64, k+1)
		for i, a := range p.column {
			q[k][i] = roots[i] * a
			size += math.Abs(a * s.slopes[i])
		}
		floor := dependent * max(math.Sqrt(dot(q[k], q[k])), 1e-14)
		q[k][n+k] = math.Sqrt(p.l2) + floor
		for m := range k {
			r[k][m] = dot(q[m], q[k])
			addScaled(q[k], -r[k][m], q[m])
		}
		r[k][k] = math.Sqrt(dot(q[k], q[k]))
		q[k] = scaled(1/r[k][k], q[k])
		pull := -p.derivative(s.slopes) - dot(r[k][:k], direction)
		if r[k][k] > 10*floor || math.Abs(pull) > 10*dependent*size {
			direction[k] = pull / r[k][k]
		}
	}
	for k := count - 1; k >= 0; k-- {
		direction[k] /= r[k][k]
		addScaled(direction, -direction[k], r[k][:k])
	}
	return direction
}
