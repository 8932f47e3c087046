package oracle

import (
	"math"
	"slices"
)

// minimise is an active-set Newton method. Each round releases the coordinate that F
// pulls on hardest, then takes a Newton step on all that are off their kinks and bounds.
//
// A faint pull can hide a large gain, along nearly equal columns, so it ends only when
// every coordinate with any pull has been tried. Those come last in the order of release,
// which does the work of pivoting.
func (f *frame) minimise() state {
	s, solver := f.evaluate(), newton{frame: f}
	floor, tried := exactFit*s.magnitude, map[*coordinate]bool{}
	idle := 0 // rounds since the last gain
	for round := 0; s.magnitude > floor && round < f.roundLimit(); round++ {
		before, moving, settled := s, f.activePieces(), idle > settlingRounds
		var entering piece
		if idle == 0 || settled {
			entering = f.strongest(s, tried)
		}
		if entering.coordinate != nil {
			moving = append(moving, entering)
		} else if settled {
			break
		}
		s, moving = solver.descend(s, moving, idle == 0 && entering.coordinate != nil)
		f.active = f.active[:0]
		for _, p := range moving {
			if p.coordinate != entering.coordinate || p.z != entering.from {
				f.active = append(f.active, p.coordinate)
			}
		}
		idle++
		if before.objective-s.objective > objectiveNoise*before.magnitude+f.negligible() {
			idle = 0
			clear(tried)
		} else if settled {
			tried[entering.coordinate] = true
		}
	}
	return s
}

const (
	// The objective stops falling while the gradient still has half its digits wrong. These
	// further steps mend them, so that a faint pull can be told from their error.
	settlingRounds = 2
	// objectiveNoise is the rounding in a frame's objective, relative to its terms.
	objectiveNoise = 4 * epsilon
	// exactFit is the share of the first objective at which only rounding is left to fit.
	exactFit = 1e-50
)

// roundLimit is a guard against cycles. Classes that are all but separable take about 60
// rounds, and a coordinate seldom enters more than a few times.
func (f *frame) roundLimit() int { return 300 + 20*len(f.coordinates) }

// negligible is a gain too small to go on for. Separable classes offer such gains for ever.
func (p Problem) negligible() float64 {
	if p.Logistic {
		return 1e-32
	}
	return 0
}

// piece is an interval of one coordinate on which F is smooth.
type piece struct {
	*coordinate
	lower, upper float64
	sign         float64 // of z, if there is a kink at zero
	from         wide    // z, when the piece was made
}

// pieceTowards returns the interval that holds z, or at a kink the one on the given side.
func (c *coordinate) pieceTowards(side float64) piece {
	p := piece{coordinate: c, lower: c.lower, upper: c.upper, from: c.z}
	switch {
	case c.l1 == 0:
	case c.z.high > 0 || c.z.high == 0 && side > 0:
		p.sign, p.lower = 1, max(p.lower, 0)
	default:
		p.sign, p.upper = -1, min(p.upper, 0)
	}
	return p
}

// activePieces first drops the coordinates that have come to rest on a kink or a bound.
func (f *frame) activePieces() (pieces []piece) {
	f.active = slices.DeleteFunc(f.active, func(c *coordinate) bool {
		p := c.pieceTowards(0)
		return !c.z.above(p.lower) || !c.z.below(p.upper)
	})
	for _, c := range f.active {
		pieces = append(pieces, c.pieceTowards(0))
	}
	return pieces
}

// strongest returns the inactive coordinate whose own step would gain the most, if any would.
func (f *frame) strongest(s state, tried map[*coordinate]bool) (best piece) {
	most := 0.0
	for _, c := range f.coordinates {
		if c.lower < c.upper && !slices.Contains(f.active, c) && !tried[c] {
			if p, gain := c.stepAlone(s, 1); gain > most {
				best, most = p, gain
			}
		}
	}
	return best
}

// stepAlone returns the piece on which F falls, and what a step within it is sure to gain
// if no row's loss has more than the given curvature.
func (c *coordinate) stepAlone(s state, rowCurvature float64) (p piece, gain float64) {
	smooth := c.smoothDerivative(s)
	p = c.pieceTowards(-smooth.high)
	slope := smooth.plus(widen(p.sign * c.l1)).high
	curvature := rowCurvature*max(square(c.norm), 1) + c.l2
	step := clamp(-slope/curvature, p.room(p.lower), p.room(p.upper))
	return p, -step * (slope + curvature*step/2)
}

// room returns the step that takes z to one end of its piece.
func (p piece) room(end float64) float64 {
	if math.IsInf(end, 0) {
		return end
	}
	return widen(end).minus(p.z).high
}

// smoothDerivative leaves out the term in |z|.
func (c *coordinate) smoothDerivative(s state) wide {
	return wideDot(c.column, s.slopes).plus(c.z.times(widen(c.l2))).plus(widen(c.tilt))
}
