package oracle

import (
	"math"
	"slices"
)

// frame restates a problem in wide numbers, on the rows that have weight, with columns
// that are centred, if there is an intercept, and scaled to a norm near 1. No step of
// that rounds the data, so a frame has the problem's own optimum.
//
// The losses and their slopes are taken in float64, from wide predictions. Their rounding
// is that of a response moved by an ulp of its residual, which no conditioning magnifies.
type frame struct {
	Problem
	lambda  float64
	reading reading
	rows    []int
	shares  []float64
	target  []wide // Y less offset
	offset  wide
	// coordinates holds some or all of the columns, and intercept is fixed at zero if there is none.
	coordinates []*coordinate
	intercept   *coordinate
	// active lists the coordinates that Newton steps move, in the order of their release.
	active []*coordinate
}

// coordinate is a variable z = scale·x, which adds l1·|z| + l2·z²/2 + tilt·z to F.
type coordinate struct {
	index        int // of its column, or −1 for the intercept
	column       []wide
	mean         wide
	scale        float64 // a power of two
	norm         float64 // of column
	l1, l2, tilt float64
	lower, upper float64
	z            wide
}

func allColumns(int) bool { return true }

func noColumns(int) bool { return false }

// newFrame returns the frame of the chosen columns, at the feasible point nearest to zero.
func newFrame(p Problem, lambda float64, chosen func(j int) bool) *frame {
	f := &frame{Problem: p, lambda: lambda, reading: cautious}
	shares := p.shares()
	for i, w := range shares {
		if w > 0 {
			f.rows = append(f.rows, i)
		}
	}
	f.shares = f.onRows(shares)
	if p.Intercept && !p.Logistic {
		f.offset, f.target = centre(f.onRows(p.Y), f.shares)
	} else {
		f.target = widenAll(f.onRows(p.Y))
	}
	f.intercept = &coordinate{index: -1, column: widenAll(filled(len(f.rows), 1)), scale: 1, norm: 1}
	if p.Intercept {
		f.intercept.lower, f.intercept.upper = math.Inf(-1), math.Inf(1)
		f.active = []*coordinate{f.intercept}
	}
	for j := range p.Columns {
		if chosen(j) {
			f.coordinates = append(f.coordinates, f.newCoordinate(j))
		}
	}
	return f
}

func (f *frame) onRows(v []float64) []float64 {
	if len(f.rows) == len(v) {
		return v
	}
	kept := make([]float64, len(f.rows))
	for k, i := range f.rows {
		kept[k] = v[i]
	}
	return kept
}

// newCoordinate restates column j, without adding it to the frame.
func (f *frame) newCoordinate(j int) *coordinate {
	c, column := &coordinate{index: j, scale: 1}, f.onRows(f.Columns[j])
	if f.Intercept {
		c.mean, c.column = centre(column, f.shares)
		if _, constant := constantSpread(column, f.shares); constant {
			clear(c.column)
		}
	} else {
		c.column = widenAll(column)
	}
	if size := norm(c.column, f.shares); size > 0 {
		c.scale = math.Ldexp(1, math.Ilogb(size))
		c.norm = size / c.scale
	}
	inverse := 1 / c.scale
	for i, a := range c.column {
		c.column[i] = a.shifted(inverse)
	}
	l1, l2 := f.penalty(f.lambda, j, column, f.shares)
	c.l1, c.l2 = l1/c.scale, l2/c.scale/c.scale
	lower, upper := f.bounds(j)
	c.lower, c.upper = lower*c.scale, upper*c.scale
	c.z = widen(clamp(0, c.lower, c.upper))
	return c
}

// all lists the intercept, then the columns.
func (f *frame) all() []*coordinate {
	return slices.Concat([]*coordinate{f.intercept}, f.coordinates)
}

func (c *coordinate) x() wide { return c.z.shifted(1 / c.scale) }

// point rounds the frame's position to float64, on the problem's own scale. The intercept
// is rounded last, and makes up for what the coefficients' rounding does to the mean.
func (f *frame) point() Point {
	x, b := make([]float64, len(f.Columns)), f.offset.plus(f.intercept.z)
	for _, c := range f.coordinates {
		x[c.index] = c.x().high
		b = b.minus(c.mean.times(widen(x[c.index])))
	}
	return Point{x, b.high}
}

// moveTo needs the frame to hold every column that the point uses.
func (f *frame) moveTo(at Point) {
	f.intercept.z = widen(at.B).minus(f.offset)
	for _, c := range f.coordinates {
		c.z = widen(at.X[c.index] * c.scale)
		f.intercept.z = f.intercept.z.plus(c.mean.times(widen(at.X[c.index])))
	}
}

// state is F at a frame's position, with the weighted derivatives of each row's loss.
type state struct {
	loss, objective float64
	// magnitude is the sum of the sizes of the objective's terms, and so the scale of its rounding.
	magnitude  float64
	slopes     []wide
	curvatures []float64
	// slopeNorm is the weighted norm of the rows' own slopes, which bounds the gradient
	// along a column of norm 1.
	slopeNorm float64
}

func (f *frame) evaluate() state {
	n := len(f.rows)
	s := state{slopes: make([]wide, n), curvatures: make([]float64, n)}
	predictions := slices.Repeat([]wide{f.intercept.z}, n)
	var loss, penalty wide
	for _, c := range f.coordinates {
		if z := c.z.high; z != 0 {
			addWide(predictions, c.z, c.column)
			term := c.l1*math.Abs(z) + c.l2*z*z/2 + c.tilt*z
			penalty = penalty.plus(widen(term))
			s.magnitude += math.Abs(term)
		}
	}
	for i, w := range f.shares {
		value, slope, curvature := f.loss(f.target[i], predictions[i])
		loss = loss.plus(widen(w * value))
		if f.Logistic {
			// A row that is far wrong has a slope and no curvature, and would ask for an endless step.
			curvature = max(curvature, epsilon*math.Abs(slope))
		}
		s.slopes[i], s.curvatures[i] = widen(w*slope), w*curvature
		s.slopeNorm += w * slope * slope
	}
	s.loss, s.objective = loss.high, loss.plus(penalty).high
	s.magnitude += s.loss
	s.slopeNorm = math.Sqrt(s.slopeNorm)
	return s
}
