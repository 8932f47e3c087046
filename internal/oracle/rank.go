package oracle

import (
	"math"
	"slices"
)

// rank says how far the convention on dependent columns leaves a solution in doubt. A
// solver may move any one column of a dependent combination onto the span of the others.
// Each choice is a slightly different problem, and all of them are right.
type rank struct {
	grey bool
	// objectiveShift and slopeShift bound what such moves do to F, and to the slopes' norm.
	objectiveShift, slopeShift float64
}

// studyRank looks at the columns on which the penalty has no hold, under the sample
// weights and, for the logistic loss, under the curvature too.
func (f *frame) studyRank(s state) rank {
	r := f.rankUnder(f.shares, s)
	if f.Logistic {
		curved := f.rankUnder(s.curvatures, s)
		r = rank{r.grey || curved.grey, max(r.objectiveShift, curved.objectiveShift), max(r.slopeShift, curved.slopeShift)}
	}
	return r
}

func (f *frame) rankUnder(weights []float64, s state) (r rank) {
	used, unused := f.looseCoordinates(s)
	if len(used)+len(unused) == 0 {
		return r
	}
	b := f.newBasis(weights, false)
	if f.Intercept {
		b.add(f.intercept)
	}
	for _, c := range used {
		r.note(b, b.add(c), s)
	}
	// Each of the others is tried alone first, since together they may fill the space and hide a pair.
	for _, c := range unused {
		r.note(b, b.add(c), s)
		b.truncate(len(b.members) - 1)
	}
	for _, c := range unused {
		r.note(b, b.add(c), s)
	}
	return r
}

// looseCoordinates lists the coordinates whose penalty is too faint to keep them off a
// dependent direction. Those in use come in the order of their release.
func (f *frame) looseCoordinates(s state) (used, unused []*coordinate) {
	loose := func(c *coordinate) bool {
		return c != f.intercept && c.lower < c.upper && c.norm > 0 && c.l1 <= faintPenalty*s.slopeNorm && c.l2 <= faintPenalty
	}
	for _, c := range slices.Concat(f.active, f.coordinates) {
		switch {
		case !loose(c) || slices.Contains(used, c) || slices.Contains(unused, c):
		case c.z.high != 0:
			used = append(used, c)
		default:
			unused = append(unused, c)
		}
	}
	return used, unused
}

// note adds the doubt that the newest member of a basis brings.
func (r *rank) note(b *basis, m *member, s state) {
	// Moving a column that is a smaller part of the combination would move it a long way.
	const leastPart = 0.01
	r.grey = r.grey || m.grey()
	if !m.dependent {
		return
	}
	var largest, reach float64
	for k, v := range m.combination {
		largest = max(largest, math.Abs(v.high)*b.extents[k].centred)
	}
	if largest == 0 {
		return
	}
	// Moving column k changes the predictions by the residual times zₖ/vₖ. It also turns
	// the span, by as much as the residual over the least distance between columns.
	nearest, along := math.Inf(1), make([]wide, len(s.slopes))
	for k, v := range m.combination {
		other := &b.members[k]
		addWide(along, v, other.column)
		if part := math.Abs(v.high) * b.extents[k].centred; part > leastPart*largest {
			reach = max(reach, math.Abs(other.z.high/v.high))
		}
		if !other.dependent && b.extents[k].centred > 0 {
			nearest = min(nearest, other.distance()/b.extents[k].centred)
		}
	}
	slope := max(m.distance()*s.slopeNorm, math.Abs(wideDot(along, s.slopes).high))
	r.objectiveShift += reach*slope + square(reach*m.distance())/2
	r.slopeShift += reach*m.distance() + m.distance()/largest/nearest*s.slopeNorm
}
