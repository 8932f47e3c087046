package solvers

import "math"

// route is one minimisation, with the choices among inner's three ways.
type route struct {
	*inner
	goal  goal
	count int
	q     *quadratic
	plan  gramPlan

	// shortfall is the factor by which the goal's measures are missed. excess is the
	// same, or less if the goal's share is the nearer.
	shortfall, excess float64
	energy, enough    float64 // the present energy, and the goal's share of the first
	rowsEpoch         float64 // the cost of an epoch on the rows
	spent             float64 // on APCG since the last Newton attempt
	worked            float64 // on both, in all
	rough             bool    // each gradient is from before its coordinate's last step
	// attempts counts Newton's failures. Each doubles its price and its allowance.
	attempts int
}

// minimise moves s.x to the goal, or as far as rounding and the budget allow. It reports
// whether the goal's own measures were met, and not just its share.
func (s *inner) minimise(g goal) (met bool) {
	r := route{inner: s, goal: g, count: len(s.x)}
	r.begin()
	skipSweeps := r.q.gram || r.cheap() && r.newtonPays()
	if !skipSweeps && r.relax() {
		return !(r.shortfall > 1)
	}
	var progress record
	for moving := false; ; moving = true {
		if r.newtonPays() {
			if r.newton() {
				return !(r.shortfall > 1)
			}
			moving = false
		}
		if r.gramPays() && r.moveToGram() {
			moving = false
		}
		if s.budget.exhausted() {
			break
		}
		if !moving {
			s.accelerator.start(r.q)
			s.estimate.previous = r.energy
		}
		r.accelerate()
		progress.note([3]float64{r.excess, r.energy})
		// A long round ends too, so that the driver can report and refresh the residual.
		if !(r.excess > 1) || progress.stuck(8) || progress.checks >= 100+int(s.budget.epochs/10) {
			break
		}
	}
	r.sweep()
	return !(r.shortfall > 1)
}

// begin builds the first quadratic.
func (r *route) begin() {
	r.rowsEpoch, r.attempts = rowsEpochCost(r.p, r.count), 4*min(r.distrust, 5)
	r.plan.cost = unbounded
	if r.count <= gramLimit {
		r.plan = r.gram.plan(r.p, r.count)
	}
	r.excess = r.goal.beyond // a guess, until there is a quadratic to measure
	if r.goal.share > 0 {
		r.excess = min(r.excess, 1/math.Sqrt(r.goal.share))
	}
	r.rough = r.p.lent.rough
	if !r.cheap() || !r.gramPays() || !r.moveToGram() {
		r.q = r.surrogate.onRows(r.x)
	}
	r.measure()
}

// measure needs the gradient to be up to date.
func (r *route) measure() {
	r.shortfall, r.energy = r.inner.shortfall(r.q, &r.goal), r.q.energy(r.gradient)
	if r.enough == 0 {
		r.enough = r.goal.share * r.energy
	}
	r.excess = r.shortfall
	// Settling for a share saves nothing while the work so far is less than another round.
	if r.enough > 0 && (!r.q.gram || r.worked+2*r.epochCost() > r.rowsEpoch) {
		r.excess = min(r.excess, math.Sqrt(r.energy/r.enough))
	}
}

// sweep is a shuffled plain pass, which leaves exact zeros and a rough gradient.
func (r *route) sweep() (energy float64) {
	r.order, r.rough = resized(r.order, r.count), true
	r.random.shuffle(r.order)
	return r.q.sweepIn(r.order, r.gradient)
}

// relax sweeps for as long as that gains quickly or nearly ends the work, and reports
// whether it met the goal. On nearly orthogonal columns nothing is faster, and a sweep
// measures its own progress.
func (r *route) relax() bool {
	for previous := unbounded; !r.budget.exhausted(); previous = r.energy {
		r.energy = r.sweep()
		r.budget.epochs++
		r.spent += r.rowsEpoch
		if previous == unbounded {
			continue
		}
		// Both measures lag by a sweep, so allow for the gain of one more.
		rate := r.energy / previous
		r.shortfall = r.inner.shortfall(r.q, &r.goal) * math.Sqrt(min(2*rate, 1))
		if !(r.shortfall > 1) || r.energy <= r.enough {
			return true
		}
		left := max(r.enough/r.energy, 1/(r.shortfall*r.shortfall))
		if !(rate < 0.35 || rate*rate*rate < left) {
			break
		}
	}
	return false
}

// refresh makes the gradient exact.
func (r *route) refresh() {
	if r.q == nil {
		r.p.differentiated = false
		r.p.differentiate(r.count)
		copy(r.gradient, r.p.gradient)
	} else {
		r.gradient = r.q.gradients(r.gradient)
	}
	r.rough = false
}

// accelerate runs a stretch of Algorithm 7's second stage. It departs from the paper where
// that measured faster on a working set: each epoch is a shuffle, σ is reviewed more often
// and on the energy, it stays under 0.3, and halving it keeps the momentum.
func (r *route) accelerate() {
	r.order = resized(r.order, r.count)
	epochs := 0
	for ; epochs < r.stretch() && !r.budget.exhausted(); epochs++ {
		r.random.shuffle(r.order)
		r.accelerator.stepsWithMu(r.order, r.estimate.sigma)
		r.budget.epochs++
	}
	r.spent += float64(epochs) * r.epochCost()
	r.worked += float64(epochs) * r.epochCost()
	r.accelerator.store()
	r.refresh()
	r.measure()
	r.estimate.review(r.energy, epochs, r.count)
	r.estimate.sigma = min(r.estimate.sigma, 0.3)
}

func (r *route) stretch() int {
	if r.goal.crowded {
		return 3
	}
	return 5
}

func (r *route) extendGram() bool {
	if r.gram.size < r.count && !r.gram.extend(r.surrogate, r.plan, r.budget) {
		return false
	}
	r.plan.cost = 0
	return true
}

func (r *route) moveToGram() bool {
	if !r.extendGram() {
		return false
	}
	if r.rough {
		r.refresh()
	}
	r.q = r.surrogate.onGram(&r.gram, r.x, r.gradient)
	return true
}

// newton runs the active-set method, and reports whether it met the goal.
func (r *route) newton() bool {
	setUp, steps := r.newtonCost()
	allowance := setUp + 5*steps*float64(int64(1)<<r.attempts)
	if !r.extendGram() {
		return false
	}
	if !r.q.gram && gramEpochCost(r.count) < r.rowsEpoch {
		r.moveToGram()
	}
	if r.spent > 0 {
		r.sweep() // APCG's average has no zeros
	}
	if r.rough {
		r.refresh()
	}
	r.spent, r.attempts = 0, min(r.attempts+1, 40)
	set, worked := &r.activeSet, r.worked
	for set.work = 0; set.work < allowance && !r.budget.exhausted(); set.work += r.epochCost() {
		set.step(r.q, &r.gram, r.gradient, r.goal.noise, allowance, r.budget)
		r.budget.epochs++
		r.worked = worked + set.work
		r.refresh()
		if r.measure(); !(r.excess > 1) {
			return true
		}
	}
	return false
}
