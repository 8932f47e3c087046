package solvers

import (
	"math"
	"slices"
)

// dualSum gathers coordinates, then finds the multiple of the slopes that makes the best
// dual point for them. The gap is summed as Fenchel–Young slacks, none of them
// negative, so nothing cancels.
type dualSum struct {
	coordinates  []dualCoordinate
	stationarity float64
	forgiven     float64
	// overlooked is the largest forgiven violation, over its column's norm.
	overlooked float64
	// feasible is the largest scale with a finite gap. cautious is the largest at which
	// no coordinate leans on its ridge or on a distant bound, and is often better.
	feasible, cautious float64
}

type dualCoordinate struct {
	term
	x, force float64 // force is minus the gradient
}

func (s *dualSum) reset() {
	*s = dualSum{coordinates: slices.Grow(s.coordinates[:0], 128), feasible: 1, cautious: 1}
}

// add takes in one coordinate. A violation of up to noise·norm is put down to rounding,
// since an unpenalised column's gradient could never be exactly zero. What that hides
// is charged to the gap at first order. A ridge that rounding can see needs no such help.
func (s *dualSum) add(t *term, x, gradient, norm, noise float64) {
	violation := math.Abs(t.violation(x, gradient))
	if violation > s.stationarity*norm && norm > 0 {
		s.stationarity = violation / norm
	}
	force, held := -gradient, t.l1+t.l2*math.Abs(x)
	if violation == 0 || violation <= noise*norm && t.l2 <= 1e-13*norm*norm || norm == 0 {
		if violation > s.overlooked*norm && norm > 0 {
			s.overlooked = violation / norm
		}
		if x == 0 {
			return
		}
		if violation > 0 {
			s.forgiven += violation * math.Abs(x)
			force = math.Copysign(held, x)
		}
	}
	s.coordinates = append(s.coordinates, dualCoordinate{*t, x, force})
	if size, limit := math.Abs(force), t.limit(force); size > held && x != limit {
		scale := held / size * (1 - 2*epsilon)
		s.cautious = lesser(s.cautious, scale)
		if t.l2 == 0 && !finite(limit) {
			s.feasible = lesser(s.feasible, scale)
		}
	}
}

// gap returns the smaller of the gaps at the two scales, and its scale.
func (s *dualSum) gap(e *evaluation) (gap, scale float64) {
	gap, scale = s.gapAt(s.feasible, e), s.feasible
	if s.cautious < s.feasible {
		if other := s.gapAt(s.cautious, e); other < gap {
			gap, scale = other, s.cautious
		}
	}
	return gap, scale
}

func (s *dualSum) gapAt(scale float64, e *evaluation) float64 {
	gap := s.forgiven + e.slack(scale)
	for k := range s.coordinates {
		c := &s.coordinates[k]
		gap += math.Abs(c.slack(c.x, scale*c.force))
	}
	if math.IsNaN(gap) {
		return unbounded
	}
	return gap
}
