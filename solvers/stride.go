package solvers

import "math"

const (
	// A path leaps only over a matrix of so many entries: a smaller one takes a few
	// milliseconds anyway. A tolerance under the least is too tight for a chord.
	leastToLeap, leastLeapTolerance = 50_000, 1e-7
	// A leap covers at most so many values of λ, and at most halves it.
	longestLeap = 8
	// The ends of a chord take this share of the tolerance, and its middle aims at the next.
	anchorShare, chordAim = 0.3, 0.6
	// A chord's gap grows as about this power of its length.
	chordPower = 2.5
)

// stride chooses how far a path leaps, from how near the last leap came to the tolerance. The
// zero value never leaps.
type stride struct {
	length float64
	last   int     // the last leap
	worst  float64 // its largest gap, over the tolerance
	// After a leap of two has failed the path rests for some values, and twice as many next time.
	rest, nextRest int
}

func (d *driver) newStride(lambdas int) stride {
	m := d.point.Matrix
	small := m.Entries*m.Outputs < leastToLeap && (m.Lane == nil || !m.Lane.Eager)
	if lambdas < 3 || small || d.tolerance < leastLeapTolerance || d.point.Unpenalised() > 0 {
		return stride{}
	}
	return stride{length: 2, nextRest: 2}
}

// note takes a gap on a chord, over the tolerance.
func (s *stride) note(gap float64) {
	if !(gap <= s.worst) {
		s.worst = gap
	}
}

// leap returns how many places to go on from the first of the values.
func (s *stride) leap(lambdas []float64) int {
	if s.last > 1 {
		factor := math.Pow(chordAim/s.worst, 1/chordPower)
		if !(factor > 0.5) {
			factor = 0.5
		}
		s.length = min(max(float64(s.last)*min(factor, 2), 2), longestLeap)
		if s.last == 2 && !(s.worst <= 1) {
			s.rest, s.nextRest = s.nextRest, 2*s.nextRest
		}
	}
	s.last, s.worst = 1, 0
	for s.rest == 0 && s.last < int(s.length+0.5) && s.last+1 < len(lambdas) {
		before, from, to := lambdas[s.last-1], lambdas[s.last], lambdas[s.last+1]
		if !(before > from && from > to && to >= lambdas[0]/2) {
			break
		}
		s.last++
	}
	return s.last
}

// count notes that a fit is starting.
func (s *stride) count() { s.rest = max(0, s.rest-1) }

// leaping reports whether a leap may start or end at that fit.
func (s *stride) leaping() bool { return s.length > 0 && s.rest == 0 }

// fits estimates how many of so many values will be solved.
func (s *stride) fits(lambdas int) int { return (lambdas + max(s.last, 1) - 1) / max(s.last, 1) }
