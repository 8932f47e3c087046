package oracle

import (
	"math"
	"slices"
)

// newton takes Newton steps on pieces. It keeps their basis from step to step.
type newton struct {
	*frame
	basis *basis
}

// descend steps until no piece's end cuts a step short, and returns the pieces that are
// left. A rough step may use an earlier curvature.
func (n *newton) descend(s state, pieces []piece, rough bool) (state, []piece) {
	for len(pieces) > 0 {
		n.factorise(s, pieces, rough)
		blocked, gradient := -1, gradientOf(pieces, s)
		if ray := n.ray(s, gradient); ray != nil {
			s, blocked = n.search(s, pieces, ray)
			gradient = gradientOf(pieces, s)
		}
		if blocked < 0 {
			s, blocked = n.search(s, pieces, n.direction(gradient))
		}
		if blocked < 0 {
			break
		}
		pieces = slices.Delete(pieces, blocked, blocked+1)
	}
	return s, pieces
}

func gradientOf(pieces []piece, s state) []wide {
	gradient := make([]wide, len(pieces))
	for k, p := range pieces {
		gradient[k] = p.smoothDerivative(s).plus(widen(p.sign * p.l1))
	}
	return gradient
}

// factorise brings the basis up to date, and keeps as much of it as still holds.
func (n *newton) factorise(s state, pieces []piece, rough bool) {
	// Under a curvature within this factor, a whole step still halves the error.
	const drift = 1.5
	stillHolds := func(was, is float64) bool { return was == is || rough && was < drift*is && is < drift*was }
	if n.basis == nil || !slices.EqualFunc(n.basis.weights, s.curvatures, stillHolds) {
		n.basis = n.newBasis(s.curvatures, true)
	}
	kept := 0
	for kept < min(len(pieces), len(n.basis.members)) && n.basis.members[kept].coordinate == pieces[kept].coordinate {
		kept++
	}
	n.basis.truncate(kept)
	for _, p := range pieces[kept:] {
		n.basis.add(p.coordinate)
	}
}

// direction is Newton's, on the independent members. Their combinations are conjugate,
// so it is the sum of the best step along each.
func (n *newton) direction(gradient []wide) []wide {
	direction := make([]wide, len(gradient))
	for _, m := range n.basis.members {
		if !m.dependent {
			addWide(direction, wideDot(m.combination, gradient).over(m.square).negated(), m.combination)
		}
	}
	return direction
}

// ray returns a long step along a dependent member's combination, or nil. The loss has no
// curvature that way, but F may still have a slope.
func (n *newton) ray(s state, gradient []wide) []wide {
	// flattest stands in for a curvature of zero. The step then passes any kink or bound.
	const flattest = 1e-50
	for _, m := range n.basis.members {
		if !m.dependent {
			continue
		}
		if slope := wideDot(m.combination, gradient).high; math.Abs(slope) > n.ignoredSlope(m, s) {
			ray := make([]wide, len(gradient))
			addWide(ray, widen(-slope/max(m.square.high, flattest)), m.combination)
			return ray
		}
	}
	return nil
}

// ignoredSlope is the slope that the residual of a dependent column could explain. To follow
// it would use a direction that counts as absent, unless a penalty keeps the step short.
func (n *newton) ignoredSlope(m member, s state) float64 {
	if m.l1 > faintPenalty*s.slopeNorm {
		return objectiveNoise * m.l1
	}
	extents := make([]extent, len(m.combination))
	for k := range extents {
		extents[k] = n.extent(n.basis.members[k].coordinate, n.shares)
	}
	return float64(n.reading) * dependenceThreshold(m.combination, extents) * s.slopeNorm
}

// search moves along a direction for as far as the pieces allow and F does not rise. It
// returns the new state, and the piece whose end cut the step short or −1.
func (n *newton) search(s state, pieces []piece, direction []wide) (next state, blocked int) {
	// These shrink the longest ray to nothing.
	const attempts, shrink = 120, 0.25
	length, blocked, end := widen(1), -1, wide{}
	from := make([]wide, len(pieces))
	for k, p := range pieces {
		from[k] = p.z
		if to := p.z.plus(length.times(direction[k])); to.below(p.lower) || to.above(p.upper) {
			blocked, end = k, to.clamped(p.lower, p.upper)
			length = end.minus(p.z).over(direction[k])
		}
	}
	if length.high == 0 {
		return s, blocked
	}
	for range attempts {
		for k, p := range pieces {
			p.z = from[k].plus(length.times(direction[k])).clamped(p.lower, p.upper)
		}
		if blocked >= 0 {
			pieces[blocked].z = end
		}
		if next = n.evaluate(); next.objective <= s.objective+objectiveNoise*s.magnitude {
			return next, blocked
		}
		length, blocked = length.shifted(shrink), -1
	}
	for k, p := range pieces {
		p.z = from[k]
	}
	return s, -1
}
