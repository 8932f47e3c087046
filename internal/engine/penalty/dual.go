package penalty

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// negligibleRidge is a ridge's curvature, over its column's, that rounding cannot see.
const negligibleRidge = 1e-13

// Dual gathers coordinates, then finds the multiple of the slopes that makes the best
// dual point for them. The gap is summed as Fenchel–Young slacks, none of them
// negative, so nothing cancels.
type Dual struct {
	// Stationarity is the largest violation that Estimate has seen, over its column's norm.
	Stationarity float64

	coordinates []dualCoordinate
	pending     pending
	blocks      []dualBlock
	forces      []force
	charged     float64
	// feasible is the largest scale with a finite gap. cautious is the largest at which
	// no coordinate leans on its ridge or on a distant bound, and is often better.
	feasible, cautious float64
}

type dualCoordinate struct {
	Term
	x, force, margin float64 // force is minus the gradient
}

// Reset empties d, and must come first.
func (d *Dual) Reset() {
	d.coordinates, d.blocks, d.forces = slices.Grow(d.coordinates[:0], 128), d.blocks[:0], d.forces[:0]
	d.Stationarity, d.charged, d.feasible, d.cautious = 0, 0, 1, 1
}

// Charge adds to the gap at every scale.
func (d *Dual) Charge(amount float64) { d.charged += amount }

// Add takes in one coordinate, whose gradient is known to within margin. Those of a block
// must come together, and in order.
func (d *Dual) Add(t *Term, x, gradient, margin float64) {
	if t.Norm > 0 {
		if d.pending.add(t, x, gradient, margin) {
			d.addBlock()
		}
		return
	}
	if x == 0 && !t.MayViolate(0, gradient, margin) {
		return
	}
	d.keep(t, x, -gradient, margin)
	d.limitScale(t, x, -gradient+margin)
	if margin > 0 {
		d.limitScale(t, x, -gradient-margin)
	}
}

// Estimate is Add for a gap that only steers. It puts a violation of up to noise·norm down to
// rounding, and charges it at first order. A ridge that rounding can see needs no such help.
func (d *Dual) Estimate(t *Term, x, gradient, norm, noise float64) {
	if t.Norm > 0 {
		if d.pending.add(t, x, gradient, norm) {
			d.estimateBlock(noise)
		}
		return
	}
	violation := math.Abs(t.Violation(x, gradient))
	if violation > d.Stationarity*norm && norm > 0 {
		d.Stationarity = violation / norm
	}
	force := -gradient
	if violation == 0 || violation <= noise*norm && t.L2 <= negligibleRidge*norm*norm || norm == 0 && t.L1 >= 0 {
		if x == 0 {
			return
		}
		if violation > 0 {
			d.charged += violation * math.Abs(x)
			force = t.Slope(x, x)
		}
	}
	d.keep(t, x, force, 0)
	d.limitScale(t, x, force)
}

// keep writes in place, since building the value first costs more than the rest of a coordinate.
func (d *Dual) keep(t *Term, x, force, margin float64) {
	d.coordinates = slices.Grow(d.coordinates, 1)[:len(d.coordinates)+1]
	c := &d.coordinates[len(d.coordinates)-1]
	c.L1, c.L2, c.Bounds, c.x, c.force, c.margin = t.L1, t.L2, t.Bounds, x, force, margin
}

func (d *Dual) limitScale(t *Term, x, force float64) {
	held := t.L1 + t.L2*math.Abs(x)
	if size, limit := math.Abs(force), t.Limit(force); size > held && x != limit && held >= 0 {
		scale := held / size * (1 - 2*vec.Epsilon) // so that the product rounds to no more than held
		d.cautious = vec.Lesser(d.cautious, scale)
		if t.L2 == 0 && !vec.Finite(limit) {
			d.feasible = vec.Lesser(d.feasible, scale)
		}
	}
}

// Gap returns the smaller of the gaps at the two scales, and its scale. lossSlack gives
// the loss's share at a scale.
func (d *Dual) Gap(lossSlack func(scale float64) float64) (gap, scale float64) {
	gap, scale = d.gapAt(d.feasible, lossSlack(d.feasible)), d.feasible
	if d.cautious < d.feasible {
		if other := d.gapAt(d.cautious, lossSlack(d.cautious)); other < gap {
			gap, scale = other, d.cautious
		}
	}
	return gap, scale
}

func (d *Dual) gapAt(scale, lossSlack float64) float64 {
	gap := d.charged + lossSlack + d.blockSlacks(scale)
	for k := range d.coordinates {
		c := &d.coordinates[k]
		slack := math.Abs(c.Slack(c.x, scale*(c.force+c.margin)))
		if c.margin > 0 { // a slack is convex, so its worst is at one end
			slack = max(slack, math.Abs(c.Slack(c.x, scale*(c.force-c.margin))))
		}
		gap += slack
	}
	if math.IsNaN(gap) {
		return vec.Inf
	}
	return gap
}
