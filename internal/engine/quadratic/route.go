package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// route is one minimisation, with its choices among the solver's three ways.
type route struct {
	*Solver
	Problem
	goal   Goal
	budget *effort.Budget
	q      *Form
	plan   gram.Plan

	// shortfall is the factor by which the goal's measures are missed. excess is the
	// same, or less if the goal's share is the nearer.
	shortfall, excess float64
	energy, enough    float64 // the present energy, and the goal's share of the first
	rowsEpoch         float64 // the cost of an epoch on the rows
	spent             float64 // on steps since the last Newton attempt
	worked            float64 // on both, in all
	// attempts counts Newton's failures. Each doubles its price and its allowance.
	attempts int
	hasBlock bool // the solver's block is this route's
	// mixingFailed leaves the rest of the stretches to APCG.
	mixingFailed bool
	underWay     method
}

// A method carries its history or momentum from one stretch to the next, unless something else
// has moved the point or changed the form.
type method int

const (
	noMethod method = iota
	mixedSweeps
	acceleratedSteps
)

// run reports whether it reached the goal or its share.
func (r *route) run() bool {
	r.begin()
	skipSweeps := r.q.onGram || r.gramIsCheap() && r.newtonPays()
	if !skipSweeps && r.plainSweeps() {
		return true
	}
	var trend effort.Trend
	stretches := mostStretches + int(r.budget.Epochs/10) // a long fit is interrupted less often
	r.mixingFailed = !r.suitsMixing()
	for {
		if r.newtonPays() && r.newton() {
			return true
		}
		if r.gramPays() {
			r.moveToGram()
		}
		if r.budget.Exhausted() {
			break
		}
		if r.mixingFailed || r.q.onGram {
			r.accelerate()
		} else {
			r.mix()
		}
		if r.excess > 1 && r.solveOutliers() && r.shortfall < blockGain {
			r.refresh()
			r.measure()
		}
		trend.Note(r.excess, r.energy)
		if !(r.excess > 1) || trend.Stuck(patience) || trend.Checks() >= stretches || r.goal.Until > 0 && r.budget.Epochs > r.goal.Until {
			break
		}
	}
	if r.underWay != mixedSweeps {
		r.sweep() // APCG's average has no zeros
	}
	return !(r.excess > 1)
}

// begin builds the first form.
func (r *route) begin() {
	r.rowsEpoch = RowsEpochCost(r.Columns, r.matrix.Rows)
	r.attempts = attemptsPerSetback * min(r.Setbacks, mostSetbacks)
	r.activeSet.matchRidge(r.Ridge)
	r.allowRough(&r.Problem, &r.goal)
	r.plan.Cost = vec.Inf
	if len(r.X) <= gram.Limit {
		r.plan = r.gram.Plan(r.Columns)
	}
	r.excess = r.goal.Beyond // a guess, until there is a form to measure
	if r.goal.Share > 0 {
		r.excess = min(r.excess, 1/math.Sqrt(r.goal.Share))
	}
	if wanted := r.given || r.gramIsCheap() && r.gramPays(); !wanted || !r.moveToGram() {
		r.q = r.OnRows(r.Expansion, r.X)
	}
	r.measure()
}

// measure needs the gradient to be up to date.
func (r *route) measure() {
	r.shortfall, r.energy = r.missedBy(), r.q.energy(r.Gradient)
	if r.enough == 0 {
		r.enough = r.goal.Share * r.energy
	}
	r.excess = r.shortfall
	// Stopping early means one more round, which costs a pass over the rows. On a Gram
	// matrix that is dearer than going on, until the work here has cost as much.
	if r.enough > 0 && (!r.q.onGram || r.worked+2*r.epochCost() > r.rowsEpoch) {
		r.excess = min(r.excess, math.Sqrt(r.energy/r.enough))
	}
}

// sweep is a shuffled plain pass, which leaves exact zeros and a lagging gradient.
func (r *route) sweep() (energy float64) {
	r.shuffle()
	return r.sweepInOrder()
}

func (r *route) shuffle() {
	r.order = vec.Resized(r.order, len(r.X))
	r.random.Shuffle(r.order)
}

func (r *route) sweepInOrder() (energy float64) {
	r.Lagging = true
	if r.matrix.Tall() && !r.q.onGram {
		return r.batch.sweep(r.matrix, r.q, r.order, r.Gradient)
	}
	return r.q.Sweep(r.order, r.Gradient)
}

// plainSweeps goes on for as long as that gains quickly or nearly ends the work, and reports
// whether it met the goal. On nearly orthogonal columns nothing is faster, and a sweep
// measures its own progress.
func (r *route) plainSweeps() bool {
	for previous := vec.Inf; !r.budget.Exhausted(); previous = r.energy {
		r.energy = r.sweep()
		r.budget.Epochs++
		r.Tally.Sweeps++
		r.spent += r.rowsEpoch
		if previous == vec.Inf {
			continue
		}
		// Both measures lag by a sweep, so allow for the gain of one more.
		rate := r.energy / previous
		r.shortfall = r.missedBy() * math.Sqrt(min(2*rate, 1))
		if !(r.shortfall > 1) || r.energy <= r.enough {
			return true
		}
		left := max(r.enough/r.energy, 1/(r.shortfall*r.shortfall))
		if !(rate < quickSweep || rate*rate*rate < left) {
			break
		}
	}
	return false
}

// refresh makes the gradient exact.
func (r *route) refresh() {
	if r.q == nil {
		r.matrix.Products(r.Columns, r.Loss.Slopes, r.Gradient)
	} else {
		r.q.Gradients(r.Gradient)
	}
	r.Lagging = false
}

// accelerate runs a stretch of Algorithm 7's second stage. It departs from the paper where
// that measured faster on a working set: each epoch is a shuffle, σ is reviewed more often
// and on the energy, it has a ceiling, and halving it keeps the momentum.
func (r *route) accelerate() {
	if r.underWay != acceleratedSteps {
		r.underWay = acceleratedSteps
		r.apcg.Start(r.q)
		r.estimate.Previous = r.energy
	}
	epochs := 0
	for ; epochs < r.stretch() && !r.budget.Exhausted(); epochs++ {
		r.shuffle()
		r.apcg.StepsWithMu(r.order, r.estimate.Sigma)
		r.budget.Epochs++
	}
	if r.q.onGram {
		r.Tally.GramEpochs += epochs
	} else {
		r.Tally.RowEpochs += epochs
	}
	r.apcg.Store()
	r.endStretch(epochs)
	r.estimate.Review(r.energy, epochs, len(r.X))
	r.estimate.Sigma = min(r.estimate.Sigma, largestSigma)
}

// endStretch counts its work, and measures the point that it has reached.
func (r *route) endStretch(epochs int) {
	r.spent += float64(epochs) * r.epochCost()
	r.worked += float64(epochs) * r.epochCost()
	r.refresh()
	r.measure()
}

func (r *route) stretch() int {
	if r.goal.Growing {
		return shortStretch
	}
	return longStretch
}

func (r *route) extendGram() bool {
	if r.gram.Len() < len(r.X) {
		r.cover(r.Columns)
		if !r.gram.Extend(&r.plan, r.means, r.total, r.budget) {
			return false
		}
		r.Tally.SparseTiles += r.plan.Tiles()
		r.Tally.DenseColumns += r.plan.NewFull
		r.Tally.ByRows += vec.CountIf(r.plan.Way == gram.ByRows)
		r.Tally.ByBits += vec.CountIf(r.plan.Way == gram.ByBits)
	}
	r.plan.Cost = 0
	return true
}

func (r *route) moveToGram() bool {
	if !r.extendGram() {
		return false
	}
	if r.Lagging {
		r.refresh()
	}
	r.q, r.underWay = r.form.useGram(r.Expansion, r.gram, r.X, r.Gradient), noMethod
	return true
}

// newton runs the active-set method, and reports whether it met the goal.
func (r *route) newton() bool {
	setUp, steps := r.newtonCost()
	allowance := setUp + newtonOverrun*steps*r.handicap()
	r.underWay = noMethod
	if !r.extendGram() {
		return false
	}
	if !r.q.onGram && gramEpochCost(len(r.X)) < r.rowsEpoch {
		r.moveToGram()
	}
	if r.spent > 0 {
		r.sweep() // APCG's average has no zeros
	}
	if r.Lagging {
		r.refresh()
	}
	regret := r.spent + r.regret
	r.spent, r.regret, r.attempts = 0, 0, min(r.attempts+1, mostAttempts)
	set, worked := &r.activeSet, r.worked
	var trend effort.Trend
	for set.work = 0; set.work < allowance && !r.budget.Exhausted() && !trend.Stuck(patience); set.work += r.epochCost() {
		set.step(r.q, r.gram, r.Gradient, r.goal.Noise, allowance, r.budget)
		r.budget.Epochs++
		r.Tally.NewtonSteps++
		r.worked = worked + set.work
		r.refresh()
		r.measure()
		trend.Note(r.excess, r.energy)
		if !(r.excess > 1) {
			r.regret = keptRegret * regret
			return true
		}
	}
	return false
}
