package split

import (
	"cmp"
	"math"
	"slices"
)

// candidate is a column's gradient, which is known to within margin.
type candidate struct {
	column           int
	gradient, margin float64
}

// selection asks for the count columns with the greatest forces, of those over a level.
type selection struct {
	count    int
	level    float64
	positive bool // coefficients may only rise from zero
}

// force bounds how hard the loss pulls a coefficient away from zero.
func (s selection) force(c candidate) float64 {
	if s.positive {
		return c.margin - c.gradient
	}
	return c.margin + math.Abs(c.gradient)
}

// shortlist is the columns that a selection asks for, and a bound on the force of all the rest.
type shortlist struct {
	selection
	candidates []candidate
	rest       float64
}

// dismiss counts a column among the rest, unless its force is over the level.
func (s *shortlist) dismiss(c candidate) bool {
	force := s.force(c)
	if force <= s.level && force > s.rest {
		s.rest = force
	}
	return force <= s.level
}

// offer must be followed by trim.
func (s *shortlist) offer(c candidate) {
	if s.dismiss(c) {
		return
	}
	if s.candidates = append(s.candidates, c); len(s.candidates) > 2*s.count {
		s.trim()
	}
}

// trim leaves at most count candidates, the strongest first.
func (s *shortlist) trim() {
	slices.SortFunc(s.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(s.force(b), s.force(a)), a.column-b.column)
	})
	if len(s.candidates) > s.count {
		s.rest = max(s.rest, s.force(s.candidates[s.count]))
		s.level, s.candidates = max(s.level, s.rest), s.candidates[:s.count]
	}
}

func (s *shortlist) merge(other shortlist) {
	s.candidates, s.rest = append(s.candidates, other.candidates...), max(s.rest, other.rest)
	s.trim()
}
