package penalty

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Bounds is the range of one coefficient.
type Bounds struct{ Lower, Upper float64 }

// Unbounded is the whole line.
var Unbounded = Bounds{-vec.Inf, vec.Inf}

// Finite reports whether the range ends on both sides.
func (b *Bounds) Finite() bool { return vec.Finite(b.Lower) && vec.Finite(b.Upper) }

// Clamp returns the nearest value to x in the range.
func (b *Bounds) Clamp(x float64) float64 {
	if x < b.Lower {
		return b.Lower
	}
	if x > b.Upper {
		return b.Upper
	}
	return x
}

// Limit returns the bound that a coefficient meets when it moves in the given direction.
func (b *Bounds) Limit(direction float64) float64 {
	if direction > 0 {
		return b.Upper
	}
	return b.Lower
}

// Term is one coefficient's penalty: h(x) = L1·|x| + L2/2·x² within its bounds. L1 may be
// negative if the range is from 0 to a finite bound, where h is still convex.
type Term struct {
	L1, L2 float64
	Bounds
	// Norm is its weight in the norm of a [Block], of which Left more terms follow it. The methods
	// of Term leave that norm out.
	Norm float64
	Left int
}

// Value returns h(x).
func (t *Term) Value(x float64) float64 { return t.L1*math.Abs(x) + t.L2*x*x/2 }

// Slope returns h′(x) on the side of zero that has the given sign.
func (t *Term) Slope(x, sign float64) float64 { return t.L1*math.Copysign(1, sign) + t.L2*x }

// Unpenalised reports whether h is zero within its bounds.
func (t *Term) Unpenalised() bool { return t.L1 == 0 && t.L2 == 0 && t.Norm == 0 }

// Least returns where h is least.
func (t *Term) Least() float64 {
	if t.L1 < 0 {
		return t.Upper
	}
	return t.Clamp(0)
}

// Smooth reports whether h has neither a kink nor a bound at x.
func (t *Term) Smooth(x float64) bool { return (x != 0 || t.L1 == 0) && t.Lower < x && x < t.Upper }

// Breakpoint returns where a coefficient with the given sign next meets a kink or a
// bound, moving in the given direction.
func (t *Term) Breakpoint(sign, direction float64) float64 {
	if t.L1 > 0 && (direction > 0) != (sign > 0) {
		return t.Clamp(0)
	}
	return t.Limit(direction)
}

// softThreshold moves v toward zero by threshold, and stops there.
func softThreshold(v, threshold float64) float64 {
	if threshold < 0 {
		return v - threshold
	}
	if excess := math.Abs(v) - threshold; excess > 0 {
		return math.Copysign(excess, v)
	}
	return 0
}

// Prox minimises gradient·(z−x) + (z−x)²/(2·step) + L1·|z| within the bounds. The
// caller counts the ridge as part of the smooth function, in gradient and step.
func (t *Term) Prox(x, gradient, step float64) float64 {
	return t.Clamp(softThreshold(x-step*gradient, step*t.L1))
}

// Violation returns the smallest subgradient of the loss plus h at x, given the loss's
// gradient. It is zero exactly where x is optimal.
func (t *Term) Violation(x, gradient float64) float64 {
	if x == 0 {
		gradient = -softThreshold(-gradient, t.L1)
	} else {
		gradient += t.Slope(x, x)
	}
	if x == t.Limit(-gradient) {
		return 0
	}
	return gradient
}

// MayViolate reports whether x is not optimal for some gradient within margin of the given one.
func (t *Term) MayViolate(x, gradient, margin float64) bool {
	return t.Violation(x, gradient-margin) != 0 || t.Violation(x, gradient+margin) != 0
}

// Slack returns h(x) + h*(v) − v·x, the term's share of the duality gap.
func (t *Term) Slack(x, v float64) float64 {
	best := softThreshold(v, t.L1)
	if best != 0 {
		best /= t.L2 // infinite without a ridge, so that only a bound can hold it
	}
	best = t.Clamp(best)
	if !vec.Finite(best) {
		return vec.Inf
	}
	return t.L1*(math.Abs(x)-math.Abs(best)) + (x-best)*(t.L2*(x+best)/2-v)
}
