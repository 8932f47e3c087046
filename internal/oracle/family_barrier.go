package oracle

import (
	"math"
	"slices"
)

// A Family is solved by a barrier method, which the solvers have nothing in common with. Each
// norm and bound is smoothed at a cost of about μ, and Newton steps follow the minimiser as μ falls.
const (
	// μ falls from this share of F, by this ratio.
	firstBarrier, barrierRatio = 1e-3, 0.01
	// It ends at the first of these shares for the objective's last digits, and at the second for the slopes'.
	objectiveBarrier, slopesBarrier = 1e-18, 1e-28
	// A stage needs a handful of steps, unless there is no minimiser or Huber's δ is tiny.
	stageSteps = 40
	// Enough trials for a line search to cross a hundred binary orders, and then bisect to the last bit.
	searchTrials = 110
)

// search finds a point on the line where the slope has nearly gone, or returns nil. Slopes
// still guide it where the value's changes are lost in rounding.
func (s *stack) search(z, step []wide, mu, value, slope float64) (best []wide) {
	const flatEnough, overshoot, noise = 0.3, 0.1, 64 * epsilon
	low, high, length := 0.0, math.Inf(1), 1.0
	for range searchTrials {
		trial := slices.Clone(z)
		addWide(trial, widen(length), step)
		there, d := s.smoothed(trial, mu, false)
		left := wideDot(d.gradient, step).high / slope
		if !(left >= -overshoot && there <= value+noise*math.Abs(value)) {
			high = length
		} else if low, best = length, trial; left <= flatEnough {
			break
		}
		switch {
		case math.IsInf(high, 1):
			length *= 2
		case low == 0:
			length *= min(0.5, math.Sqrt(length))
		case high > 4*low:
			length = math.Sqrt(low) * math.Sqrt(high)
		default:
			length = (low + high) / 2
		}
	}
	return best
}

// minimise returns the best point that it finds from a feasible one.
func (s *stack) minimise(start []wide, lastBarrier float64) []wide {
	objective := func(z []wide) float64 { return s.loss(s.predict(z), false).value + s.penalty(z, 0, nil) }
	z := s.interior(start)
	mu := firstBarrier * objective(z)
	bounded := func(c *coordinate) bool { return c.movable() && !c.unbounded() }
	smooth := len(s.blocks) == 0 && s.family.Loss != Huber && !slices.ContainsFunc(s.variables, bounded)
	for floor := mu * square(objectiveBarrier); mu > max(floor, lastBarrier*objective(z)); mu *= barrierRatio {
		if z = s.centreAt(z, mu); smooth {
			mu *= barrierRatio // there is no path to follow
		} else {
			z = s.follow(z, mu)
		}
	}
	if !(objective(z) <= objective(start)*(1+4*epsilon)) {
		return start
	}
	return z
}

// interior moves a point just inside its bounds.
func (s *stack) interior(start []wide) []wide {
	z, e := slices.Clone(start), s.loss(s.predict(start), false)
	for v, c := range s.variables {
		room := min((c.upper-c.lower)/4, firstBarrier*e.value/(s.slopeNorm(e)+c.l1), firstBarrier*s.unit(e))
		for side, bound := range []float64{c.lower, c.upper} {
			if inward := float64(1 - 2*side); c.movable() && inward*z[v].minus(widen(bound)).high < room {
				z[v] = exactSum(bound, inward*room)
			}
		}
	}
	return z
}

// unit is a change in the predictions that the loss is sure to notice.
func (s *stack) unit(e evaluation) float64 {
	if s.family.onResiduals() {
		return e.value / s.slopeNorm(e)
	}
	return 1
}

func (s *stack) centreAt(z []wide, mu float64) []wide {
	for range stageSteps {
		value, d := s.smoothed(z, mu, true)
		step := s.newtonStep(d.hessian, d.gradient)
		slope := wideDot(d.gradient, step).high
		if !(slope < -mu/10) {
			break
		}
		next := s.search(z, step, mu, value, slope)
		if next == nil {
			break
		}
		z = next
	}
	return z
}

// follow steps along the tangent of the path of minimisers, to the next μ.
func (s *stack) follow(z []wide, mu float64) []wide {
	_, d := s.smoothed(z, mu, true)
	addWide(d.gradient, widen(barrierRatio-1), widenAll(d.drift))
	step := s.newtonStep(d.hessian, d.gradient)
	here, _ := s.smoothed(z, mu*barrierRatio, false)
	for _, length := range []float64{1, 0.9, 0.5} {
		next := slices.Clone(z)
		addWide(next, widen(length), step)
		if there, _ := s.smoothed(next, mu*barrierRatio, false); there <= here {
			return next
		}
	}
	return z
}
