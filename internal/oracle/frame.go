package oracle

import "math"

// frame restates a problem with columns that are centred, if there is an intercept,
// and of unit norm. The intercept is its last coordinate.
type frame struct {
	Problem
	shares      []float64
	target      []float64 // Y less offset
	offset      sum
	coordinates []coordinate
}

// coordinate is a variable z = scale·x, which adds l1·|z| + l2·z²/2 + tilt·z to F.
type coordinate struct {
	column       []float64
	mean         sum
	scale        float64
	l1, l2, tilt float64
	lower, upper float64
	z            float64
}

// newFrame returns the frame at the feasible point nearest to zero.
func newFrame(p Problem, lambda float64) *frame {
	f := &frame{Problem: p, shares: p.shares(), target: p.Y}
	if p.Intercept && !p.Logistic {
		f.offset, f.target = centre(p.Y, f.shares)
	}
	for j, column := range p.Columns {
		c := coordinate{scale: 1}
		if p.Intercept {
			c.mean, column = centre(column, f.shares)
		}
		if size := norm(column, f.shares); size > 0 {
			c.scale = size
		}
		c.column = scaled(1/c.scale, column)
		l1, l2 := p.penalty(lambda, j, f.shares)
		c.l1, c.l2 = l1/c.scale, l2/c.scale/c.scale
		lower, upper := p.bounds(j)
		c.lower, c.upper = lower*c.scale, upper*c.scale
		c.z = clamp(0, c.lower, c.upper)
		f.coordinates = append(f.coordinates, c)
	}
	ones := coordinate{column: filled(len(p.Y), 1), scale: 1}
	if p.Intercept {
		ones.lower, ones.upper = math.Inf(-1), math.Inf(1)
	}
	f.coordinates = append(f.coordinates, ones)
	return f
}

// point returns the frame's position on the problem's own scale.
func (f *frame) point() Point {
	x := make([]float64, len(f.Columns))
	b := f.offset
	b.add(f.coordinates[len(x)].z)
	for j, c := range f.coordinates[:len(x)] {
		lower, upper := f.bounds(j)
		x[j] = clamp(c.z/c.scale, lower, upper)
		b.addProduct(-x[j], c.mean.high)
		b.addProduct(-x[j], c.mean.low)
	}
	return Point{x, b.value()}
}

// state is F at a frame's position, with the weighted derivatives of each row's loss.
type state struct {
	objective          float64
	slopes, curvatures []float64
}

func (f *frame) evaluate() state {
	n := len(f.target)
	s := state{slopes: make([]float64, n), curvatures: make([]float64, n)}
	t := s.slopes
	for j := range f.coordinates {
		if c := &f.coordinates[j]; c.z != 0 {
			addScaled(t, c.z, c.column)
			s.objective += c.l1*math.Abs(c.z) + c.l2*c.z*c.z/2 + c.tilt*c.z
		}
	}
	for i, w := range f.shares {
		value, slope, curvature := f.loss(f.target[i], sum{high: t[i]})
		s.objective += w * value
		s.slopes[i], s.curvatures[i] = w*slope, w*curvature
	}
	return s
}

// CoordinateGain measures the optimality conditions, which hold where it is zero. It
// is the most that a proximal step on one coefficient, or on the intercept, is sure
// to take off F, and so it is at most F − F*. It ignores the Shape.
func (p Problem) CoordinateGain(lambda float64, at Point) float64 {
	f := newFrame(p, lambda)
	slopes := make([]float64, len(p.Y))
	for i, t := range p.predictions(at) {
		_, slope, _ := p.loss(p.Y[i], t)
		slopes[i] = f.shares[i] * slope
	}
	lipschitz := 1.0
	if p.Logistic {
		lipschitz = 0.25
	}
	gain := 0.0
	for j, c := range f.coordinates {
		z := 0.0
		if j < len(at.X) {
			z = at.X[j] * c.scale
		}
		g, h := dot(c.column, slopes)+c.l2*z, lipschitz+c.l2
		moved := z - g/h
		moved = clamp(moved-clamp(moved, -c.l1/h, c.l1/h), c.lower, c.upper)
		step := moved - z
		gain = max(gain, c.l1*(math.Abs(z)-math.Abs(moved))-g*step-h*step*step/2)
	}
	return gain
}

// LambdaMax returns the smallest λ at which every penalised coefficient is zero, and
// the value that it would have if the response lay along a column, which sets the
// scale of its error. Ridge takes α = 0.001, and bounds that exclude zero are left out.
func (p Problem) LambdaMax() (lambdaMax, ceiling float64) {
	if p.Alpha == 0 {
		p.Alpha = 0.001
	}
	f := newFrame(p, 1)
	for j := range p.Columns {
		if c := &f.coordinates[j]; p.Penalised(j) {
			c.z, c.lower, c.upper = 0, 0, 0
		}
	}
	slopes := f.minimise().slopes
	size := max(norm(p.Y, f.shares), math.Sqrt(2*p.NullLoss()))
	for i, w := range f.shares {
		if w > 0 {
			size = max(size, math.Abs(slopes[i])/math.Sqrt(w))
		}
	}
	for j, c := range f.coordinates[:len(p.Columns)] {
		if !p.Penalised(j) {
			continue
		}
		pull := -dot(c.column, slopes)
		if pull > 0 && p.Upper[j] != 0 || pull < 0 && p.Lower[j] != 0 {
			lambdaMax = max(lambdaMax, math.Abs(pull)/c.l1)
		}
		ceiling = max(ceiling, size*norm(c.column, f.shares)/c.l1)
	}
	return lambdaMax, ceiling
}
