package newton

import (
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
)

// departure is where a step starts. The objective may rise from there by its rounding, and a leeway.
type departure struct {
	p                  *iterate.Point
	from               []float64
	intercept, ceiling float64
}

func newDeparture(p *iterate.Point, from []float64, leeway float64) departure {
	return departure{p, from, p.Evaluation().Intercept, p.Objective() + 2*p.ObjectiveError() + leeway}
}

// try moves the point, and reports whether it may stay there.
func (d departure) try(to []float64, interceptChange float64) bool {
	d.p.MoveNear(to, d.intercept+interceptChange)
	return d.p.Objective() <= d.ceiling
}

// backtrack moves the point toward a place, which it overwrites, halving the move until it may
// stay. It returns the share of the move that was taken.
func (d departure) backtrack(to []float64, interceptChange float64) (length float64) {
	const shortest = 1e-12
	for length = 1; length >= shortest; length /= 2 {
		if d.try(to, length*interceptChange) {
			return length
		}
		for k, x := range d.from {
			to[k] = x + (to[k]-x)/2
		}
	}
	d.p.MoveNear(d.from, d.intercept)
	return 0
}

// search moves the point toward to, and learns from how far it could go.
func (s *Stepper) search() {
	if s.centres {
		penalty.Centre(s.p.Terms(), s.to, s.p.Matrix.Outputs)
	}
	start, length := newDeparture(s.p, s.from, 0), 1.0
	if !s.p.Family.Approximate || !s.extrapolate(start) {
		length = start.backtrack(s.to, s.InterceptChange(s.from, s.to))
	}
	const usualCut = 0.2 // an approximate model is not at fault for less
	if length == 1 {
		s.setbacks = 0
	} else if !s.p.Family.Approximate || length < usualCut {
		s.setbacks++
	}
	rule := smoothDamping
	if _, kinked := s.p.Loss().(loss.Kinked); kinked {
		rule = kinkedDamping
	}
	s.damping = rule.next(s.damping, length)
}

// dampingRule raises the damping by a factor, to at least some value, after a step that was cut to
// less than overshoot. It lowers it by a factor after a whole step.
type dampingRule struct{ overshoot, least, raise, lower float64 }

var (
	smoothDamping = dampingRule{overshoot: 0.01, least: 1e-9, raise: 30, lower: 10}
	// Rows keep crossing a loss's kinks, so its steps need a little for long.
	kinkedDamping = dampingRule{overshoot: 0.6, least: 0.1, raise: 3, lower: 2}
)

func (r dampingRule) next(damping, length float64) float64 {
	switch {
	case length == 1:
		return damping / r.lower
	case length < r.overshoot:
		return min(max(r.raise*damping, r.least), 1)
	}
	return damping
}
