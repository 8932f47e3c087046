package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/anderson"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// blockRoute is one minimisation under a penalty with blocks. It sweeps over the blocks in order,
// and extrapolates after every few sweeps. It moves to Gram matrices, and then takes Newton
// steps, when sweeps have cost as much as those would.
type blockRoute struct {
	*Composite
	Problem
	goal   Goal
	budget *effort.Budget

	plans              []gram.Plan
	onGram             bool
	rowsEpoch, epoch   float64 // the cost of a sweep on the rows, and of one as things are
	spent, sinceNewton float64
}

// blockScratch is the route's memory, with an entry for each member.
type blockScratch struct {
	mixer anderson.Mixer
	dual  penalty.Dual
	// excess, at a block's first member, is how much more curved it is than its diagonal says.
	excess                       []float64
	scales, trial, trialGradient []float64
	// These have an entry for each member of one block.
	from, slopes, targets, curvatures []float64
	face                              blockFace
}

func (r *blockRoute) run() (met bool) {
	r.begin()
	var trend effort.Trend
	var enough float64
	for stretches := 0; stretches < mostStretches && !trend.Stuck(patience) && !r.budget.Exhausted(); stretches++ {
		first, energy := r.stretch()
		if stretches == 0 {
			enough = r.goal.Share * first
		}
		shortfall := r.shortfall()
		for shortfall > 1 && r.newtonPays() {
			gained := r.newton()
			r.sweep()
			r.refresh()
			before := shortfall
			if shortfall = r.shortfall(); !gained || !(shortfall < before/2) {
				r.sinceNewton = 0
			}
		}
		if !(shortfall > 1) {
			return true
		}
		// On a Gram matrix another round is dearer than going on, until the work here has cost as much.
		if energy <= enough && r.spent >= r.rowsEpoch {
			break
		}
		trend.Note(shortfall, energy)
		if !r.onGram && r.gramCost() < r.spent*(1-r.gramEpoch()/r.rowsEpoch) {
			r.moveToGram()
		}
	}
	return false
}

// owners returns the parts that have models of their own.
func (r *blockRoute) owners() []part {
	if r.twins {
		return r.parts[:1]
	}
	return r.parts
}

func (r *blockRoute) owner(output int) *part { return &r.owners()[output%len(r.owners())] }

func (r *blockRoute) begin() {
	for k := range r.parts {
		r.rowsEpoch += RowsEpochCost(r.parts[k].Columns, r.matrix.Rows)
	}
	for k := range r.owners() {
		own, plan := &r.parts[k], gram.Plan{Cost: vec.Inf}
		own.allowRough(&own.Problem, &r.goal)
		if len(own.X) <= gram.Limit {
			plan = own.gram.Plan(own.Columns)
		}
		r.plans = append(r.plans, plan)
	}
	horizon := blockHorizon * (1 + min(float64(r.goal.Lambdas), sharingLambdas))
	if wanted := r.parts[0].given || r.gramCost() <= horizon*(r.rowsEpoch-r.gramEpoch()); !wanted || !r.moveToGram() {
		for k := range r.parts {
			own := &r.parts[k]
			r.owner(k).onRows(&own.form, own.Expansion, own.X)
		}
		r.epoch = r.rowsEpoch
	}
	count := len(r.X)
	r.excess, r.scales = vec.Resized(r.excess, count), vec.Resized(r.scales, count)
	r.trial, r.trialGradient = vec.Resized(r.trial, count), vec.Resized(r.trialGradient, count)
	for k := range count {
		q, i := r.locate(k)
		r.excess[k], r.scales[k] = 1, 1/math.Sqrt(q.coordinates[i].step)
	}
	if r.mixer.Shift(); r.parts[0].reweighed {
		r.mixer.Reset() // the model itself may have changed
	}
	r.sinceNewton = blockNewtonCredit * r.epoch
}

func (r *blockRoute) locate(member int) (q *Form, index int) {
	at := r.places[member]
	return &r.parts[at.output].form, int(at.index)
}

func (r *blockRoute) gramCost() (cost float64) {
	for _, plan := range r.plans {
		cost += plan.Cost
	}
	return cost
}

func (r *blockRoute) gramEpoch() (cost float64) {
	for k := range r.parts {
		cost += gramEpochCost(len(r.parts[k].X))
	}
	return cost
}

// extendGrams reports false if the fit was cancelled first.
func (r *blockRoute) extendGrams() bool {
	for k := range r.plans {
		own := &r.parts[k]
		if own.gram.Len() < len(own.X) {
			own.cover(own.Columns)
			if !own.gram.Extend(&r.plans[k], own.means, own.total, r.budget) {
				return false
			}
		}
		r.plans[k].Cost = 0
	}
	return true
}

// moveToGram needs the gradient to be up to date.
func (r *blockRoute) moveToGram() bool {
	if !r.extendGrams() {
		return false
	}
	for k, at := range r.places {
		r.parts[at.output].Gradient[at.index] = r.Gradient[k]
	}
	for k := range r.parts {
		own := &r.parts[k]
		own.form.useGram(own.Expansion, r.owner(k).gram, own.X, own.Gradient)
	}
	r.onGram, r.epoch = true, r.gramEpoch()
	return true
}

// stretch returns the energy of its first sweep and of its last, and leaves the gradient up to date.
func (r *blockRoute) stretch() (first, last float64) {
	for sweeps := 0; sweeps < blockStretch && !r.budget.Exhausted(); sweeps++ {
		copy(r.trial, r.X)
		if last = r.sweep(); sweeps == 0 {
			first = last
		}
		r.mixer.Note(r.trial, r.X, r.scales)
	}
	r.refresh()
	if r.mixer.Mix(r.trial) {
		penalty.StopAtKinks(r.Terms, r.X, r.trial)
		r.try(r.trial)
	}
	return first, last
}

// sweep returns the energy that it removed.
func (r *blockRoute) sweep() (energy float64) {
	for first, end := range penalty.Blocks(r.Terms) {
		if r.Terms[first].Norm > 0 {
			energy += r.step(first, end)
			continue
		}
		for k := first; k < end; k++ {
			q, i := r.locate(k)
			energy += q.Sweep([]int32{int32(i)}, r.parts[r.places[k].output].Gradient)
			r.X[k] = q.X[i]
		}
	}
	r.budget.Epochs++
	r.spent, r.sinceNewton = r.spent+r.epoch, r.sinceNewton+r.epoch
	return energy
}

// step is a proximal step on one block, under a multiple of the diagonal of its curvature. A
// move that meets much more curvature than that raises the multiple, and is made again.
func (r *blockRoute) step(first, end int) (energy float64) {
	size := end - first
	r.from, r.slopes = append(r.from[:0], r.X[first:end]...), vec.Resized(r.slopes, size)
	r.targets, r.curvatures = vec.Resized(r.targets, size), vec.Resized(r.curvatures, size)
	for n, x := range r.from {
		q, i := r.locate(first + n)
		r.slopes[n] = q.gradient(i) + r.Terms[first+n].L2*x
	}
	// Columns meet only within an output, and the excess is at most their number.
	most := float64(size / int(1+r.places[end-1].output-r.places[first].output))
	for {
		energy = r.move(first, end)
		if energy == 0 || r.excess[first] >= most {
			return energy
		}
		met := 0.0
		for n, x := range r.X[first:end] {
			if q, i := r.locate(first + n); x != r.from[n] {
				met += (x - r.from[n]) * (q.gradient(i) + r.Terms[first+n].L2*x - r.slopes[n])
			}
		}
		if !(met > safeExcess*r.excess[first]*energy) {
			return energy
		}
		r.excess[first] = min(met/energy, most)
	}
}

func (r *blockRoute) move(first, end int) (energy float64) {
	for n, x := range r.from {
		scale := r.scales[first+n]
		r.curvatures[n] = r.excess[first] * scale * scale
		r.targets[n] = r.curvatures[n]*x - r.slopes[n]
	}
	penalty.Block(r.Terms[first:end]).Prox(r.targets, r.curvatures)
	for n, x := range r.targets {
		moved := (x - r.from[n]) * r.scales[first+n]
		energy += moved * moved
		r.set(first+n, x)
	}
	return energy
}

func (r *blockRoute) set(member int, x float64) {
	q, i := r.locate(member)
	q.set(i, x)
	r.X[member] = x
}

func (r *blockRoute) refresh() { r.gradients(r.Gradient) }

func (r *blockRoute) gradients(out []float64) {
	for k := range out {
		q, i := r.locate(k)
		out[k] = q.gradient(i)
	}
}

// try moves to a point if the model is lower there. It needs the gradient to be up to date,
// and leaves it so.
func (r *blockRoute) try(to []float64) bool {
	if vec.FirstNonFinite(to) >= 0 {
		return false
	}
	change := 0.0
	for first, end := range penalty.Blocks(r.Terms) {
		change += penalty.Block(r.Terms[first:end]).Change(r.X[first:end], to[first:end])
	}
	for k := range r.parts {
		r.parts[k].form.save()
	}
	for k, x := range to {
		q, i := r.locate(k)
		q.set(i, x)
	}
	r.gradients(r.trialGradient)
	for k, x := range to {
		change += (r.Gradient[k] + r.trialGradient[k]) / 2 * (x - r.X[k])
	}
	r.spent += r.epoch
	if change < 0 {
		copy(r.X, to)
		copy(r.Gradient, r.trialGradient)
		return true
	}
	for k := range r.parts {
		r.parts[k].form.restore()
	}
	return false
}

func (r *blockRoute) shortfall() float64 {
	r.dual.Reset()
	for k := range r.X {
		q, i := r.locate(k)
		r.addTo(&r.dual, k, &r.Terms[k], &q.coordinates[i], r.goal.Noise)
	}
	return r.goal.missedBy(&r.dual, r.Loss)
}
