package oracle

import "math"

// solveConstrained puts a price on the size of x. It keeps one solution on each side
// of the constraint, takes the next price from the chord between them, and ends with
// the mixture of the two that lies on the boundary.
func (p Problem) solveConstrained() Point {
	d := len(p.Columns)
	p.Lower, p.Upper = filled(d, -p.Radius), filled(d, p.Radius)
	if p.Shape == Simplex {
		p.Lower, p.Upper = filled(d, 0), filled(d, 2*p.Radius)
	}
	type end struct {
		Point
		loss, excess float64
	}
	measure := func(at Point) end { return end{at, p.Objective(0, at), p.excess(at.X)} }
	f := newFrame(p, 0)
	inside := measure(f.point())
	if p.Shape == Simplex {
		for j := range d {
			f.coordinates[j].z = f.coordinates[j].upper
		}
	} else {
		f.minimise()
	}
	outside := measure(f.point())
	if outside.excess <= 0 && p.Shape != Simplex {
		return outside.Point
	}
	for range 100 {
		price := (inside.loss - outside.loss) / (outside.excess - inside.excess)
		for j := range d {
			switch c := &f.coordinates[j]; p.Shape {
			case L1Ball:
				c.l1 = max(price, 0) / c.scale
			case L2Ball:
				c.l2 = max(price, 0) / c.scale / c.scale
			default:
				c.tilt = price / c.scale
			}
		}
		f.minimise()
		next := measure(f.point())
		chord := inside.loss + price*inside.excess
		if !(chord-(next.loss+price*next.excess) > 1e-13*math.Abs(chord)+p.negligible()) {
			break
		}
		if next.excess >= 0 {
			outside = next
		} else {
			inside = next
		}
	}
	width := outside.excess - inside.excess
	in, out := outside.excess/width, -inside.excess/width
	x := scaled(in, inside.X)
	addScaled(x, out, outside.X)
	return Point{x, in*inside.B + out*outside.B}
}

// excess is convex, and zero on the boundary of the constraint.
func (p Problem) excess(x []float64) float64 {
	if p.Shape == L2Ball {
		return (dot(x, x) - p.Radius*p.Radius) / 2
	}
	total := 0.0
	for _, v := range x {
		total += math.Abs(v)
	}
	return total - p.Radius
}
