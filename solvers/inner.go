package solvers

import "math"

// goal says how far to minimise a quadratic: to either measure.
type goal struct {
	gap, stationarity float64
	noise             float64
	// share, if positive, also ends the work when the energy has shrunk by that factor.
	share float64
	// crowded marks a set that is still growing fast, and may outgrow a Gram matrix.
	crowded bool
	// unsettled marks one that will change even if the goal is met, so a glance comes next.
	unsettled bool
	// beyond is the factor by which the gap must fall after this goal is met, and
	// lambdas the number of fits to come. Both make a Gram matrix a better investment.
	beyond  float64
	lambdas int
	// settling marks a minimisation over the free members alone.
	settling bool
}

// inner minimises the surrogate over the first so many members. It has three routes, and
// moves to a dearer one when its estimated cost falls below that of going on:
//
//   - adaptive APCG on the rows;
//   - the same on a Gram matrix, when columns are long beside their number;
//   - an active-set method on a Cholesky factor, when APCG is slow or signs have settled.
type inner struct {
	p      *point
	budget *budget
	random random

	surrogate   *surrogate
	gram        gram
	activeSet   activeSet
	accelerator accelerator
	estimate    muEstimate
	// distrust counts the steps that fell short. It calls for fresh curvature and for APCG.
	distrust int
	// damping reins in steps that overshoot wildly across rows with no curvature left.
	damping float64
	// stale counts the steps at staleLambda that have kept an earlier curvature.
	stale, staleLambda float64

	dual               dualSum
	x, start, gradient []float64
	order              []int32
}

func newInner(d *driver) *inner {
	return &inner{
		p: d.point, budget: &d.budget, random: d.random,
		surrogate: newSurrogate(d.point), estimate: newMuEstimate(defaultMu),
	}
}

func (s *inner) retain(keep []bool) {
	s.surrogate.retain(keep)
	s.gram.retain(keep)
	s.activeSet.retain(keep)
}

// descend takes one proximal Newton step, which for squared loss is the whole way to
// the goal. The point must be differentiated, and is left evaluated.
func (s *inner) descend(count int, g goal) (met bool) {
	p := s.p
	if p.signs != nil && s.worthReweighing(count) {
		s.surrogate.reweigh(s.damping)
		s.gram.size, s.stale = 0, 0
		s.activeSet.reset()
	}
	s.start = append(s.start[:0], p.x[:count]...)
	s.x = append(s.x[:0], s.start...)
	s.gradient = append(s.gradient[:0], p.gradient[:count]...)
	met = s.minimise(g)
	if g.share > 0 && (!met || g.unsettled) && p.signs == nil && p.free == 0 {
		before := p.objective()
		if s.lend(); p.objective() <= before {
			s.distrust = 0
			return met
		}
		p.load(s.start)
		p.evaluate()
	}
	s.search(g.settling)
	return met
}

// lend moves the point to x with what the quadratic already knows of it, which spares a
// glance its passes over the members. The loss must be squared, with no free members.
func (s *inner) lend() {
	p, q := s.p, &s.surrogate.q
	p.load(s.x)
	if q.gram {
		p.evaluate()
		copy(p.gradient, q.residual)
		p.lent = loan{gradient: true}
	} else {
		s.surrogate.evaluate(&p.evaluation)
		copy(p.gradient, s.gradient)
		p.lent = loan{loss: true, gradient: true, rough: true}
	}
	p.evaluated, p.differentiated = true, true
}

// worthReweighing lets a dear Gram matrix stand while the curvature has changed little.
// The gradient is exact, so stale curvature only slows the steps.
func (s *inner) worthReweighing(count int) bool {
	if s.gram.size == 0 || s.distrust > 0 || s.p.lambda == 0 || count > gramLimit {
		return true
	}
	rebuild := (&gram{}).plan(s.p, count).cost + factorCost(0, len(s.activeSet.face))
	round := 2*rowsEpochCost(s.p, count) + 10*float64(s.p.rows)
	if s.stale++; s.p.lambda != s.staleLambda {
		s.stale, s.staleLambda = 0, s.p.lambda
	}
	// A few rows can hold all of a column's curvature, and lose it unseen in the drift.
	return s.stale > 4+rebuild/round || s.surrogate.drift() > min(0.2, 0.012*rebuild/round)
}

// search moves the point toward x, halving the move until the objective does not rise.
func (s *inner) search(settling bool) {
	p := s.p
	before, offset, shift := p.objective(), p.offset, 0.0
	slack := 1e-13*before + 4*p.noise()*math.Sqrt(p.value)
	for k, mean := range s.surrogate.means[:len(s.x)] {
		shift -= mean * (s.x[k] - s.start[k])
	}
	for length := 1.0; ; length /= 2 {
		if length < 1e-12 {
			length, shift = 0, 0
			copy(s.x, s.start)
		}
		for k, x := range s.x {
			if length < 1 {
				x = s.start[k] + length*(x-s.start[k])
			}
			p.x[k] = p.terms[k].clamp(x)
		}
		p.offset = offset + length*shift
		p.moved()
		if settling {
			p.evaluateFree()
		} else {
			p.evaluate()
		}
		if p.objective() <= before+slack || length == 0 {
			if length == 1 {
				s.distrust, s.damping = 0, s.damping/10
			} else if s.distrust++; length < 0.01 {
				s.damping = min(max(30*s.damping, 1e-9), 1)
			}
			return
		}
	}
}

// shortfall returns the factor by which q falls short of the goal, given its gradient.
func (s *inner) shortfall(q *quadratic, g *goal) float64 {
	s.dual.reset()
	for k, x := range q.x {
		c, noise := &q.coordinates[k], g.noise
		if k < s.p.free {
			noise = unbounded // the certificate will settle it
			violation := c.violation(x, s.gradient[k])
			s.dual.forgiven += violation * violation * c.step
		}
		s.dual.add(&c.term, x, s.gradient[k], c.norm, noise)
	}
	factor := s.dual.stationarity / g.stationarity
	if g.gap > 0 {
		gap, _ := s.dual.gap(&s.p.evaluation)
		factor = min(factor, gap/g.gap)
	}
	return factor
}
