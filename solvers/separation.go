package solvers

import (
	"errors"
	"math"
	"slices"
)

// ErrSeparable reports a logistic problem with no minimiser.
var ErrSeparable = errors.New("unpenalised columns separate the classes, so their coefficients " +
	"grow without end and there is no minimiser; penalise or bound them")

// checkSeparation looks for proof that the logistic loss falls for ever at lambda: a
// direction that costs nothing, and raises some margins and lowers none. It reports
// false if the epochs, the time or the digits ran out first.
//
// That depends only on which rows count and which ways are open. So it fits a problem
// with nothing else in it, from zero, where no start or weight can hide such a direction.
func (d *driver) checkSeparation(lambda, epochs float64) (decided bool, err error) {
	cone := d.point.recessionCone(lambda)
	if cone == nil {
		return true, nil
	}
	t, err := newTask(cone, d.point.threads)
	if err != nil {
		return false, err
	}
	p := newPoint(t)
	if err := p.admitAll(); err != nil {
		return false, err
	}
	for k := range p.members {
		if p.separatesAlone(k) {
			return true, ErrSeparable
		}
	}
	p.free = len(p.members)
	probe := &driver{point: p, budget: d.budget, random: d.random}
	step, offset, offsetStep := make([]float64, p.free), p.offset, 0.0
	// Under complete separation the point itself soon recedes, and under partial
	// separation the Newton step does.
	err = probe.settle(epochs, func(from []float64) error {
		for k := range step {
			step[k] = p.x[k] - from[k]
		}
		offset, offsetStep = p.offset, p.offset-offset
		if p.recedes(step, offsetStep, 1e-7) || p.recedes(p.x, offset, 1e-7) {
			return ErrSeparable
		}
		return nil
	})
	if err != nil || p.free > 0 && probe.settler.budget.exhausted() {
		return false, err
	}
	// Near a minimiser the steps vanish. If the last is still long, rounding has blurred it.
	if p.recedes(step, offsetStep, 1e-3) {
		return false, ErrSeparable
	}
	return p.noise() <= 100*collinear*math.Sqrt(p.nullValue), nil
}

// recessionCone returns the problem without its weights, its penalised columns and its
// finite ranges, or nil if it is not logistic or has no column left.
func (t *task) recessionCone(lambda float64) *Problem {
	if t.signs == nil || t.projected() || lambda > 0 && !slices.Contains(t.penalty.factors, 0) || t.penalty.bounded(t.cols) {
		return nil
	}
	cone := &Problem{
		X: t.matrix, Y: t.signs, Loss: Logistic, NoIntercept: !t.intercept, Weights: make([]float64, t.rows),
		PenaltyFactors: make([]float64, t.cols), Lower: make([]float64, t.cols), Upper: make([]float64, t.cols),
	}
	for i, w := range t.weights {
		cone.Weights[i] = math.Ceil(w)
	}
	for j := range t.cols {
		term := t.penalty.term(j, lambda)
		if !term.unpenalised() || finite(term.lower) && finite(term.upper) {
			cone.PenaltyFactors[j] = unbounded
		}
		if !finite(term.lower) {
			cone.Lower[j] = term.lower
		}
		if !finite(term.upper) {
			cone.Upper[j] = term.upper
		}
	}
	return cone
}

// separatesAlone tests one member, as it might be a word that only one class uses.
func (p *point) separatesAlone(k int) bool {
	var raises, lowers bool
	indices := p.members[k].column.Indices()
	for n, a := range p.members[k].column.Values() {
		i := rowOf(indices, n)
		margin := p.weights[i] * p.signs[i] * a
		raises, lowers = raises || margin > 0, lowers || margin < 0
	}
	return raises && !lowers && !finite(p.terms[k].upper) || lowers && !raises && !finite(p.terms[k].lower)
}

// recedes tests one direction, less its parts that are bounded or negligible. A margin
// may fall by slack times its own parts, or times the largest rise if that is less.
func (p *point) recedes(direction []float64, offset, slack float64) bool {
	direction = slices.Clone(direction)
	largest := math.Abs(offset) * math.Sqrt(p.totalWeight)
	for k, v := range direction {
		if finite(p.terms[k].limit(v)) {
			direction[k] = 0
		}
		largest = max(largest, math.Abs(direction[k])*p.members[k].norm)
	}
	negligible := 1e-6 * largest
	if math.Abs(offset)*math.Sqrt(p.totalWeight) < negligible {
		offset = 0
	}
	changes, sizes := make([]float64, p.rows), make([]float64, p.rows)
	for k, v := range direction {
		m := &p.members[k]
		if math.Abs(v)*m.norm < negligible {
			continue
		}
		// A centred entry is small only by chance, so it counts as its column's size.
		least, indices := lesser(math.Abs(m.shift), m.norm), m.column.Indices()
		for n, a := range m.column.Values() {
			changes[rowOf(indices, n)] += v * a
			sizes[rowOf(indices, n)] += math.Abs(v) * (math.Abs(a) + least)
		}
	}
	rise := 0.0
	for i := range changes {
		changes[i], sizes[i] = p.weights[i]*p.signs[i]*(changes[i]+offset), sizes[i]+math.Abs(offset)
		if changes[i] > collinear*sizes[i] {
			rise = max(rise, changes[i])
		}
	}
	for i, change := range changes {
		if change < -slack*min(sizes[i], rise) {
			return false
		}
	}
	return rise > 0.01
}
