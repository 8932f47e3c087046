package solvers

// cheap reports a Gram matrix that is worth having before sweeps have been tried.
func (r *route) cheap() bool { return r.plan.cost < 7*r.rowsEpoch || r.goal.lambdas > 0 }

// horizon estimates the epochs that a Gram matrix built now would serve.
func (r *route) horizon() float64 {
	sigma, lambdas := min(r.estimate.sigma, 0.2), float64(r.goal.lambdas)
	switch {
	case r.goal.crowded: // the set may outgrow it
		return 5 * epochsFor(r.excess, sigma)
	case r.p.signs != nil: // the curvature will change
		return epochsFor(r.excess, sigma) * (1 + min(lambdas, 2))
	}
	// The estimate counts double, as a Gram matrix has a known cost and APCG may be far slower.
	return epochsFor(max(r.excess, r.goal.beyond), sigma) * (2 + min(lambdas, 8))
}

func (r *route) gramPays() bool {
	if r.q != nil && r.q.gram {
		return false
	}
	return r.plan.cost < (r.horizon()+r.spent/r.rowsEpoch)*(r.rowsEpoch-gramEpochCost(r.count))
}

// newtonCost estimates the active-set method's set-up, and the rest of its work: a few
// whole steps, and a solve for each coordinate whose sign is in doubt.
func (r *route) newtonCost() (setUp, steps float64) {
	set := &r.activeSet
	if ridge := r.p.lambda * (1 - r.p.penalty.l1Ratio); ridge != set.ridge && !r.goal.settling {
		set.reset()
		set.ridge = ridge
	}
	face, doubtful := 0, 0
	for k, x := range r.q.x {
		c := &r.q.coordinates[k]
		gradient := r.gradient[k] + c.l2*x
		if c.prox(x, gradient, c.step) != 0 {
			face++
			doubtful += countIf(c.l1 > 0 && c.prox(x, gradient, c.step/r.estimate.sigma)*x <= 0)
		}
	}
	setUp = r.plan.cost + factorCost(min(len(set.face), face), face)
	steps = 3*(r.epochCost()/2+2*solveCost(face)) + float64(doubtful)*(solveCost(face)+removalCost(face/8))/2
	return setUp, steps
}

// newtonPays compares with what APCG is expected to need, and with what it has already
// taken, which bounds the regret when the expectation is wrong.
func (r *route) newtonPays() bool {
	if !finite(r.plan.cost) {
		return false
	}
	setUp, steps := r.newtonCost()
	if r.attempts == 0 && setUp+steps < 2*r.rowsEpoch {
		return true // exact, and cheaper than the round that it may save
	}
	epochs := epochsFor(r.excess, r.estimate.sigma)
	// Later rounds and later λ share the set-up, if there will be any.
	if r.goal.share > 0 || r.goal.lambdas > 0 {
		setUp *= 3 * epochs / r.horizon()
	}
	price := (1.3*setUp + steps) * float64(int64(1)<<r.attempts)
	return price < max((max(epochs, float64(r.stretch()))+2)*r.epochCost(), r.spent)
}

func (r *route) epochCost() float64 {
	if r.q.gram {
		return gramEpochCost(r.count)
	}
	return r.rowsEpoch
}
