package quadratic

import "github.com/lariat-go/lariat/internal/engine/vec"

// gramIsCheap reports a Gram matrix that is worth having before sweeps have been tried.
func (r *route) gramIsCheap() bool {
	return r.plan.Cost < cheapGram*r.rowsEpoch || r.goal.Lambdas > 0 || r.goal.Flat || r.goal.Reused
}

// horizon estimates the epochs that a Gram matrix built now would serve.
func (r *route) horizon() float64 {
	sigma, lambdas := min(r.estimate.Sigma, plannedSigma), float64(r.goal.Lambdas)
	switch {
	case r.goal.Growing:
		return growingRounds * epochsFor(r.excess, sigma)
	case r.goal.Reused:
		return scalingEpochs + sharingSteps*epochsFor(r.excess, sigma)
	case r.reweighed:
		return scalingEpochs + epochsFor(r.excess, sigma)*(1+min(lambdas, sharingCurved))
	}
	return epochsFor(max(r.excess, r.goal.Beyond), sigma) * (1 + min(lambdas, sharingLambdas))
}

func (r *route) gramPays() bool {
	if r.q != nil && r.q.onGram {
		return false
	}
	return r.plan.Cost < (r.horizon()+r.spent/r.rowsEpoch)*(r.rowsEpoch-gramEpochCost(len(r.X)))
}

// newtonCost estimates the active-set method's set-up, and the rest of its work: a few
// whole steps, and a solve for each coordinate whose sign is in doubt.
func (r *route) newtonCost() (setUp, steps float64) {
	face, doubtful := 0, 0
	for k, x := range r.X {
		c := &r.q.coordinates[k]
		gradient := r.Gradient[k] + c.L2*x
		if c.Prox(x, gradient, c.step) != 0 {
			face++
			doubtful += vec.CountIf(c.L1 > 0 && c.Prox(x, gradient, c.step/r.estimate.Sigma)*x <= 0)
		}
	}
	if r.Ridge == 0 {
		doubtful = max(doubtful, face-r.matrix.Rows) // so many must leave
	}
	setUp = r.plan.Cost + FactorCost(min(len(r.activeSet.face), face), face)
	steps = 3*(r.epochCost()/2+2*solveCost(face)) + float64(doubtful)*(solveCost(face)+removalCost(face/8))/2
	return setUp, steps
}

// newtonPays compares with what APCG is expected to need, and with what it has already
// taken, which bounds the loss when the expectation is wrong. Earlier routes count, since on
// dependent columns each may give up before it has cost enough.
func (r *route) newtonPays() bool {
	if !vec.Finite(r.plan.Cost) {
		return false
	}
	setUp, steps := r.newtonCost()
	if r.goal.Flat && r.attempts < flatAttempts {
		return true
	}
	if r.attempts == 0 && setUp+steps < 2*r.rowsEpoch {
		return true // exact, and cheaper than the round that it may save
	}
	epochs := epochsFor(r.excess, r.estimate.Sigma)
	// Later rounds and later λ share the set-up, if there will be any.
	if r.goal.Share > 0 || r.goal.Lambdas > 0 {
		setUp *= 3 * epochs / r.horizon()
	}
	price := (newtonMarkUp*setUp + steps) * r.handicap()
	return price < max((max(epochs, float64(r.stretch()))+2)*r.epochCost(), r.spent+r.regret)
}

func (r *route) handicap() float64 { return float64(int64(1) << r.attempts) }

func (r *route) epochCost() float64 {
	if r.q.onGram {
		return gramEpochCost(len(r.X))
	}
	return r.rowsEpoch
}
