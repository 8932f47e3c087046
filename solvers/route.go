package solvers

// epochsPerCheck is auto's stretch of APCG between two looks at the gradient.
const epochsPerCheck = 5

// minimise moves s.x to the goal, or as far as rounding and the budget allow.
func (s *inner) minimise(g goal) {
	r := route{inner: s, goal: g, count: len(s.x)}
	r.choose()
	var progress record
	for stretch := 0; ; stretch++ {
		if r.newtonPays() {
			if r.newton() {
				return
			}
			stretch = 0
		}
		if r.gramPays() {
			r.moveToGram()
			stretch = 0
		}
		if s.budget.exhausted() {
			break
		}
		if stretch == 0 {
			s.accelerator.start(r.q)
			s.estimate.previous = r.q.gradientMap(s.gradient)
		}
		gradientMap := r.accelerate()
		progress.note([3]float64{r.excess, gradientMap})
		// A long round ends too, so that the driver can report and refresh the residual.
		if !(r.excess > 1) || progress.stuck(8) || progress.checks >= 100+int(s.budget.epochs)/(2*epochsPerCheck) {
			break
		}
	}
	r.q.sweep()
}

// route is the state of one minimisation.
type route struct {
	*inner
	goal  goal
	count int
	q     *quadratic
	plan  gramPlan

	excess    float64 // the factor by which the goal is missed
	rowsEpoch float64 // the cost of an epoch on the rows
	spent     float64 // on APCG since the last Newton attempt
	// attempts counts Newton's failures. Each doubles its price and its allowance.
	attempts int
}

// choose builds the first quadratic.
func (r *route) choose() {
	r.rowsEpoch, r.attempts = rowsEpochCost(r.p, r.count), 4*min(r.distrust, 5)
	r.plan.cost = unbounded
	if r.count <= gramLimit {
		r.plan = r.gram.plan(r.p, r.count)
	}
	r.excess = 100 // a guess, until there is a quadratic to measure
	if !r.gramPays() || !r.moveToGram() {
		r.q = r.surrogate.onRows(r.x)
	}
	r.measure()
}

func (r *route) measure() { r.excess = r.inner.excess(r.q, &r.goal) }

// horizon estimates the epochs that a Gram matrix built now would serve.
func (r *route) horizon() float64 {
	sigma := r.estimate.sigma
	if r.p.signs != nil {
		return epochsFor(r.excess, sigma) * (1 + min(float64(r.goal.lambdas), 3))
	}
	return epochsFor(r.excess*max(r.goal.beyond, 1), sigma) * (1 + min(float64(r.goal.lambdas), 12))
}

func (r *route) gramPays() bool {
	if r.q != nil && r.q.gram {
		return false
	}
	return r.plan.cost < r.horizon()*(r.rowsEpoch-gramEpochCost(r.count))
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
	r.q = r.surrogate.onGram(&r.gram, r.x, r.gradient)
	return true
}

func (r *route) epochCost() float64 {
	if r.q.gram {
		return gramEpochCost(r.count)
	}
	return r.rowsEpoch
}

// accelerate runs a stretch of Algorithm 7's second stage, shuffled each epoch.
func (r *route) accelerate() (gradientMap float64) {
	r.order = resized(r.order, r.count)
	epochs := 0
	for ; epochs < epochsPerCheck && !r.budget.exhausted(); epochs++ {
		r.random.shuffle(r.order)
		r.accelerator.stepsWithMu(r.order, r.estimate.sigma)
		r.budget.epochs++
	}
	r.spent += float64(epochs) * r.epochCost()
	r.accelerator.store()
	r.gradient = r.q.gradients(r.gradient)
	r.measure()
	gradientMap = r.q.gradientMap(r.gradient)
	if r.estimate.review(gradientMap, epochs, r.count) {
		r.accelerator.start(r.q)
	}
	return gradientMap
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
		if next := c.prox(x, gradient, c.step); next != 0 {
			face++
			if c.l1 > 0 && (x == 0 || c.prox(x, gradient, c.step/r.estimate.sigma)*x <= 0) {
				doubtful++
			}
		}
	}
	setUp = r.plan.cost + factorCost(min(len(set.face), face), face)
	steps = 3*(r.epochCost()+2*solveCost(face)) + float64(doubtful)*(solveCost(face)+removalCost(face/8))/2
	return setUp, steps
}

func (r *route) newtonPays() bool {
	if !finite(r.plan.cost) {
		return false
	}
	setUp, steps := r.newtonCost()
	epochs := epochsFor(r.excess, r.estimate.sigma)
	price := (setUp*epochs/r.horizon() + steps) * float64(int(1)<<r.attempts)
	return price < max(epochs*r.epochCost(), r.spent)
}

// newton runs the active-set method, and reports whether it met the goal.
func (r *route) newton() bool {
	setUp, steps := r.newtonCost()
	allowance := setUp + 4*steps*float64(int(1)<<r.attempts)
	if !r.extendGram() {
		return false
	}
	if !r.q.gram && gramEpochCost(r.count) < r.rowsEpoch {
		r.moveToGram()
	}
	if r.spent > 0 {
		r.q.sweep() // APCG's average has no zeros
		r.gradient = r.q.gradients(r.gradient)
	}
	r.spent, r.attempts = 0, min(r.attempts+1, 40)
	set := &r.activeSet
	for set.work = 0; set.work < allowance && !r.budget.exhausted(); set.work += r.epochCost() {
		set.step(r.q, &r.gram, r.gradient, r.goal.noise, allowance, r.budget)
		r.budget.epochs++
		r.gradient = r.q.gradients(r.gradient)
		if r.measure(); !(r.excess > 1) {
			return true
		}
	}
	return false
}
