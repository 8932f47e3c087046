package oracle

import "math"

// priced is the solution at one price on the size of x.
type priced struct {
	z      []wide // of frame.all
	loss   float64
	excess float64
}

// minimiseConstrained puts a price on the size of x. It keeps one solution on each side
// of the constraint, takes the next price from the chord between them, and ends with
// the mixture of the two that lies on the boundary.
func (f *frame) minimiseConstrained() state {
	// A chord at least halves the range of prices, so this many leave no digit to find.
	const chords = 200
	for _, c := range f.coordinates {
		c.lower, c.upper = -f.Radius*c.scale, f.Radius*c.scale
		if f.Shape == Simplex {
			c.lower, c.upper = 0, 2*f.Radius*c.scale
		}
	}
	inside := f.priced(f.evaluate())
	if f.Shape == Simplex {
		for _, c := range f.coordinates {
			c.z = widen(c.upper)
		}
	} else if s := f.minimise(); f.excess() <= 0 {
		return s
	}
	outside := f.priced(f.evaluate())
	for range chords {
		price := (inside.loss - outside.loss) / (outside.excess - inside.excess)
		f.setPrice(price)
		next := f.priced(f.minimise())
		gain := inside.loss - next.loss + price*(inside.excess-next.excess)
		if !(gain > objectiveNoise*(inside.loss+math.Abs(price*inside.excess))+f.negligible()) {
			break
		}
		if next.excess >= 0 {
			outside = next
		} else {
			inside = next
		}
	}
	f.setPrice(0)
	share := widen(-inside.excess).over(exactSum(outside.excess, -inside.excess))
	for k, c := range f.all() {
		c.z = inside.z[k].plus(share.times(outside.z[k].minus(inside.z[k])))
	}
	return f.evaluate()
}

func (f *frame) setPrice(price float64) {
	for _, c := range f.coordinates {
		switch f.Shape {
		case L1Ball:
			c.l1 = max(price, 0) / c.scale
		case L2Ball:
			c.l2 = max(price, 0) / c.scale / c.scale
		default:
			c.tilt = price / c.scale
		}
	}
}

func (f *frame) priced(s state) priced {
	at := priced{loss: s.loss, excess: f.excess()}
	for _, c := range f.all() {
		at.z = append(at.z, c.z)
	}
	return at
}

// excess is convex, and zero on the boundary of the constraint.
func (f *frame) excess() float64 {
	measure := func(x wide) wide {
		if f.Shape == L2Ball {
			return x.times(x).shifted(0.5)
		}
		return x.shifted(math.Copysign(1, x.high))
	}
	total := measure(widen(f.Radius)).negated()
	for _, c := range f.coordinates {
		total = total.plus(measure(c.x()))
	}
	return total.high
}
