package oracle

import (
	"math"
	"slices"
)

// Loss names the loss of a Family.
type Loss string

// The losses, under the names that the solvers give them.
const (
	Squared     Loss = "squared"
	Logistic    Loss = "logistic"
	Huber       Loss = "huber"
	Poisson     Loss = "poisson"
	Multinomial Loss = "multinomial"
	Cox         Loss = "cox"
)

// Family is a problem with any loss, with offsets, and with norms of blocks in its penalty.
type Family struct {
	// Base has the matrix, the weights and the terms of each column. Its Y is not read.
	Base Problem
	Loss Loss
	// Y has a vector for each response. Offsets has one for each output, even if it is zero.
	Y, Offsets [][]float64
	Delta      float64
	Events     []float64
	Efron      bool
	// Groups has a label for each column, or is nil.
	Groups []int
	Within float64
	Joint  bool
}

// Outputs returns the number of vectors of coefficients.
func (p Family) Outputs() int { return len(p.Offsets) }

// onResiduals reports a loss of y − t, which has the response's units.
func (p Family) onResiduals() bool { return p.Loss == Squared || p.Loss == Huber }

// Objective returns F at a feasible point for each output, and how far rounding leaves it in doubt.
func (p Family) Objective(lambda float64, at []Point) (objective, rounding float64) {
	s := newStack(p, lambda)
	var t []wide
	for k, output := range at {
		for i, prediction := range s.onRowsWide(p.Base.predictions(output)) {
			t = append(t, prediction.plus(widen(p.Offsets[k][s.rows[i]])))
		}
	}
	e := s.loss(t, true)
	objective = e.value + s.penalty(s.restate(at), 0, nil)
	return objective, s.rounding(objective, t, e, at)
}

// rounding allows a few ulps of F, and what it gains or loses when each prediction moves by a
// few ulps of the numbers that it is made of.
func (s *stack) rounding(objective float64, t []wide, e evaluation, at []Point) float64 {
	n, shifts := len(s.rows), make([]float64, len(t))
	for k, output := range at {
		var origin wide
		if s.Intercept && (s.family.onResiduals() || s.family.Loss == Cox) {
			origin = wideDot(t[k*n:][:n], widenAll(s.shares))
		}
		common := few*epsilon*s.uncancelled(output) + s.constantsShift()
		for i := range n {
			size := math.Abs(t[k*n+i].minus(origin).high) + math.Abs(s.offsets[k*n+i].high)
			if s.family.Loss == Poisson && s.y[i] > 0 {
				size += math.Abs(math.Log(s.y[i]))
			}
			if !s.family.onResiduals() {
				size++
			}
			shifts[k*n+i] = few*size + common
		}
	}
	doubt := few*(objective+e.cancelled) + e.cost(shifts)
	for i, shift := range shifts {
		doubt += math.Abs(e.slopes[i]) * shift
	}
	return doubt
}

// only excludes the columns that are not kept.
func (p Family) only(kept func(j int) bool) Family {
	p.Base.Factors = slices.Clone(p.Base.Factors)
	for j := range p.Base.Factors {
		if !kept(j) {
			p.Base.Factors[j] = math.Inf(1)
		}
	}
	return p
}

// Feasible reports whether each output meets the bounds and exclusions, and whether multinomial
// intercepts sum to zero.
func (p Family) Feasible(at []Point) bool {
	var sum, size float64
	for _, output := range at {
		if !p.Base.Feasible(output) {
			return false
		}
		sum, size = sum+output.B, size+math.Abs(output.B)
	}
	return len(at) == p.Outputs() && (p.Loss != Multinomial || math.Abs(sum) <= 1e-12*(1+size))
}

// Optimum minimises F from any points. F is convex, so they only set how long that takes.
func (p Family) Optimum(lambda float64, from []Point) (Rival, []Point) {
	s := newStack(p, lambda)
	start := s.restate(from)
	z := s.minimise(start, objectiveBarrier)
	e, at := s.loss(s.predict(z), true), s.points(z)
	return Rival{
		Objective: e.value + s.penalty(z, 0, nil), Ambiguity: s.ambiguity(start, z, e),
		Resolution: s.resolution(at, s.predict(z), e), Grey: s.greyRank(e),
	}, at
}

// resolution is what the last digits of a model can cost, near the predictions t.
func (s *stack) resolution(at []Point, t []wide, e evaluation) (cost float64) {
	var shifts []float64
	for _, output := range at {
		shifts = append(shifts, s.roundingShifts(output)...)
	}
	if s.family.Loss != Huber {
		return e.cost(shifts)
	}
	for i, shift := range shifts { // which may be far more than δ
		if math.Abs(t[i].minus(widen(s.y[i])).high) <= s.family.Delta+shift {
			cost += s.shares[i] * shift * min(shift/2, 2*s.family.Delta)
		}
	}
	return cost
}

// CoordinateGain returns the most that a gradient step on one variable takes off the loss, and
// what the point's last digits can cost. The step is for a curvature of 1, or of the mean count.
func (p Family) CoordinateGain(at []Point) (gain, resolution float64) {
	s := newStack(p, 0)
	z := s.restate(at)
	e := s.loss(s.predict(z), true)
	slopes, curvature := widenAll(e.slopes), 1.0
	if p.Loss == Poisson {
		curvature = dot(s.shares, s.y)
	}
	for v, c := range s.variables {
		if c.norm > 0 {
			moved := slices.Clone(z)
			gradient := wideDot(c.column, s.ofOutput(slopes, v)).high
			moved[v] = z[v].minus(widen(gradient/(curvature*c.norm*c.norm))).clamped(c.lower, c.upper)
			gain = max(gain, e.value-s.loss(s.predict(moved), false).value)
		}
	}
	return gain, s.resolution(at, s.predict(z), e)
}

// ambiguity bounds the part of the gain between two points that may come from columns that
// count as dependent, and are not exactly so.
func (s *stack) ambiguity(from, to []wide, e evaluation) float64 {
	moves, extents := make([]wide, len(to)), make([]extent, len(to))
	for v, c := range s.variables {
		moves[v], extents[v] = to[v].minus(from[v]), s.extent(c, s.shares)
	}
	shift := s.inexactness() * dependenceThreshold(moves, extents)
	return shift * (s.slopeNorm(e) + s.peakCurvature(e)*shift/2)
}

// inexactness returns how far such columns are from exactly dependent, as a multiple of the threshold.
func (s *stack) inexactness() (most float64) {
	weights := slices.Clone(s.shares)
	for i := 0; s.family.Loss == Cox && i < len(weights); i++ {
		if s.y[i] < s.y[s.deathsByTime()[0][0]] {
			weights[i] = 0 // it is never at risk
		}
	}
	b, rows := s.newBasis(weights, false), len(slices.DeleteFunc(slices.Clone(weights), func(w float64) bool { return w == 0 }))
	for _, c := range s.all() {
		if c.norm == 0 || c == s.intercept && !s.Intercept {
			continue
		}
		if b.rank() == rows {
			return greyZone // the space is full, and may hide a pair
		}
		if m := b.add(c); m.dependent && m.clearance > 0 {
			most = max(most, min(greyZone, greyZone*m.clearance))
		}
	}
	return most
}

// greyRank reports columns whose rank may be read either way, under the weights or an output's curvature.
func (s *stack) greyRank(e evaluation) bool {
	n, curvatures := len(s.rows), e.diagonal()
	at := state{slopes: make([]wide, n), slopeNorm: s.slopeNorm(e)}
	for weights := range slices.Chunk(append(curvatures, s.shares...), n) {
		if s.rankUnder(weights, at).grey {
			return true
		}
	}
	return false
}
