package penalty

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// negligibleRidge is a ridge's curvature, over its column's, that rounding cannot see.
const negligibleRidge = 1e-13

// Dual gathers coordinates, then finds the multiple of the slopes that makes the best
// dual point for them. The gap is summed as Fenchel–Young slacks, none of them
// negative, so nothing cancels.
type Dual struct {
	// Stationarity is the largest violation, and Overlooked the largest forgiven one, each
	// over its column's norm.
	Stationarity, Overlooked float64

	coordinates []dualCoordinate
	charged     float64
	// feasible is the largest scale with a finite gap. cautious is the largest at which
	// no coordinate leans on its ridge or on a distant bound, and is often better.
	feasible, cautious float64
}

type dualCoordinate struct {
	Term
	x, force float64 // force is minus the gradient
}

// Reset empties d, and must come first.
func (d *Dual) Reset() {
	*d = Dual{coordinates: slices.Grow(d.coordinates[:0], 128), feasible: 1, cautious: 1}
}

// Charge adds to the gap at every scale.
func (d *Dual) Charge(amount float64) { d.charged += amount }

// Add takes in one coordinate. A violation of up to noise·norm is put down to rounding,
// since an unpenalised column's gradient could never be exactly zero. What that hides
// is charged to the gap at first order. A ridge that rounding can see needs no such help.
func (d *Dual) Add(t *Term, x, gradient, norm, noise float64) {
	violation := math.Abs(t.Violation(x, gradient))
	if violation > d.Stationarity*norm && norm > 0 {
		d.Stationarity = violation / norm
	}
	force, held := -gradient, t.L1+t.L2*math.Abs(x)
	if violation == 0 || violation <= noise*norm && t.L2 <= negligibleRidge*norm*norm || norm == 0 {
		if violation > d.Overlooked*norm && norm > 0 {
			d.Overlooked = violation / norm
		}
		if x == 0 {
			return
		}
		if violation > 0 {
			d.charged += violation * math.Abs(x)
			force = math.Copysign(held, x)
		}
	}
	d.coordinates = append(d.coordinates, dualCoordinate{*t, x, force})
	if size, limit := math.Abs(force), t.Limit(force); size > held && x != limit {
		scale := held / size * (1 - 2*vec.Epsilon)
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
	gap := d.charged + lossSlack
	for k := range d.coordinates {
		c := &d.coordinates[k]
		gap += math.Abs(c.Slack(c.x, scale*c.force))
	}
	if math.IsNaN(gap) {
		return vec.Inf
	}
	return gap
}
