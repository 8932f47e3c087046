package solvers

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// member is a column that may have a non-zero coefficient.
type member struct {
	index int
	// column is the matrix's own, or a full copy with shift taken off every row.
	column kernels.Vector
	shift  float64
	norm   float64 // √Σ wᵢaᵢ² of column
	sum    float64 // Σ wᵢaᵢ of column, if the intercept of a squared loss needs it
}

// point is the iterate that the driver certifies. Columns outside members are zero.
// members, terms, x and gradient run in step.
type point struct {
	*task
	members  []member
	terms    []term
	x        []float64
	gradient []float64 // of the loss, as of the last differentiate
	free     int       // the first free members are unpenalised at every λ
	isMember []uint64  // a bit for each column
	lambda   float64   // times totalWeight
	// nullValue is the loss with only the intercept, the yardstick for rounding.
	nullValue float64

	evaluation
	// evaluated and differentiated say that evaluation and gradient belong to x.
	evaluated, differentiated bool
	lent                      loan
	predictions, penalised    []float64 // A·x, and the penalised members' part of it

	copies arena
	spare  [][]float64 // copies whose members have left
}

// loan marks what came from a solver, and not afresh from the coefficients. That serves
// a glance, but no certificate may rest on it.
type loan struct {
	loss, gradient bool
	rough          bool // each gradient is from before its coordinate's last step
}

func newPoint(t *task) *point {
	p := &point{
		task: t, isMember: make([]uint64, (t.cols+63)/64),
		evaluation: evaluation{slopes: hugepage.Make[float64](t.rows)}, penalised: hugepage.Make[float64](t.rows),
	}
	p.evaluateFree()
	p.nullValue = p.value
	return p
}

func (p *point) has(j int) bool { return p.isMember[j>>6]>>(j&63)&1 != 0 }

// admit makes column j a member, at the allowed value nearest to x.
func (p *point) admit(j int, x float64) error {
	m := member{index: j, column: p.columns.Column(j)}
	squares := p.weightedSquares(m.column)
	if !(squares <= hugeValue*hugeValue*p.totalWeight) {
		return columnRangeError(j, "large")
	}
	if squares < tinyValue && vanishes(m.column) {
		return columnRangeError(j, "small")
	}
	entries := m.column.Len()
	if p.intercept && (p.signs == nil || p.mayBeOffset(entries)) {
		m.sum = p.weightedSum(m.column)
	}
	offset := p.mayBeOffset(entries) && m.sum/p.totalWeight*m.sum > 0.95*squares
	// The dense kernels are several times quicker, which is worth a bounded amount of memory.
	const spareEntries = 4 << 20
	switch {
	case offset:
		centred := p.newCopy()
		m.shift = p.centre(m.column, centred)
		m.column = kernels.Dense(centred)
		squares, m.sum = p.weightedSquares(m.column), p.weightedSum(m.column)
	case entries < p.rows && 3*entries > p.rows && p.copies.allocated < spareEntries:
		full := p.newCopy()
		expand(m.column, full)
		m.column = kernels.Dense(full)
	}
	m.norm = math.Sqrt(squares)
	t := p.penalty.term(j, p.lambda)
	x = t.clamp(x)
	p.members, p.terms = append(p.members, m), append(p.terms, t)
	p.x, p.gradient = append(p.x, x), append(p.gradient, 0)
	p.isMember[j>>6] |= 1 << (j & 63)
	p.evaluated, p.differentiated = p.evaluated && x == 0, false
	return nil
}

// enter admits a candidate at zero. Its gradient is known, so the point stays up to date.
func (p *point) enter(c candidate) error {
	differentiated := p.differentiated
	if err := p.admit(c.column, 0); err != nil {
		return err
	}
	p.gradient[len(p.gradient)-1], p.differentiated = c.gradient, differentiated
	return nil
}

func (p *point) newCopy() []float64 {
	if last := len(p.spare) - 1; last >= 0 {
		reused := p.spare[last]
		p.spare = p.spare[:last]
		return reused
	}
	return p.copies.take(p.rows)
}

// reserve makes room for more members.
func (p *point) reserve(more int) {
	p.members, p.terms = slices.Grow(p.members, more), slices.Grow(p.terms, more)
	p.x, p.gradient = slices.Grow(p.x, more), slices.Grow(p.gradient, more)
}

// admitAll makes a member of every column that could ever move.
func (p *point) admitAll() error {
	p.reserve(p.cols - len(p.members))
	for j := range p.cols {
		column := p.columns.Column(j)
		idle := p.constraint == nil && (column.Len() == 0 || vanishes(column))
		if p.has(j) || p.penalty.excludes(j) || idle {
			continue
		}
		if err := p.admit(j, 0); err != nil {
			return err
		}
	}
	return nil
}

// retain drops the members not marked in keep, whose coefficients must be zero.
func (p *point) retain(keep []bool) {
	for k, m := range p.members {
		if keep[k] {
			continue
		}
		p.isMember[m.index>>6] &^= 1 << (m.index & 63)
		if own := m.column.Values(); len(own) > 0 && &own[0] != &p.columns.Column(m.index).Values()[0] {
			p.spare = append(p.spare, own)
		}
	}
	p.members, p.terms = retained(p.members, keep), retained(p.terms, keep)
	p.x, p.gradient = retained(p.x, keep), retained(p.gradient, keep)
}

// retained filters s in place. keep may be the longer.
func retained[T any](s []T, keep []bool) []T {
	kept := s[:0]
	for k := range s {
		if keep[k] {
			kept = append(kept, s[k])
		}
	}
	return kept
}

func (p *point) setLambda(lambda float64) {
	p.lambda = min(lambda*p.totalWeight, math.MaxFloat64)
	for k, m := range p.members {
		p.terms[k] = p.penalty.term(m.index, p.lambda)
	}
}

// load moves the point to x, clearing any rounding past a bound.
func (p *point) load(x []float64) {
	for k, v := range x {
		p.x[k] = p.terms[k].clamp(v)
	}
	p.moved()
}

// moved must follow any change to x.
func (p *point) moved() { p.evaluated, p.differentiated, p.lent = false, false, loan{} }

// repay discards whatever was lent.
func (p *point) repay() {
	p.evaluated = p.evaluated && !p.lent.loss
	p.differentiated = p.differentiated && p.lent == loan{}
	p.lent = loan{}
}

// evaluate recomputes the loss from the coefficients alone, so that no solver's
// rounding reaches the certificate.
func (p *point) evaluate() {
	if p.evaluated {
		return
	}
	clear(p.penalised)
	p.accumulate(p.free, len(p.members), p.penalised)
	p.evaluateFree()
}

// evaluateFree is evaluate for when only the free members have moved since the last one.
func (p *point) evaluateFree() {
	predictions := p.penalised
	if p.free > 0 {
		p.predictions = append(p.predictions[:0], p.penalised...)
		predictions = p.predictions
		p.accumulate(0, p.free, predictions)
	}
	p.loss.evaluate(predictions, &p.evaluation)
	p.evaluated, p.differentiated = true, false
}

func (p *point) accumulate(from, to int, predictions []float64) {
	for k := from; k < to; k++ {
		if p.x[k] != 0 {
			kernels.Axpy(p.x[k], p.members[k].column, predictions)
		}
	}
}

// differentiate brings the gradient of the first count members up to date.
func (p *point) differentiate(count int) {
	if p.differentiated {
		return
	}
	parts := parallel.Parts(p.threads, entriesOf(p.members[:count]))
	parallel.Do(parts, func(part int) {
		for k := part; k < count; k += parts {
			p.gradient[k] = kernels.Dot(p.members[k].column, p.slopes)
		}
	})
	p.differentiated, p.lent = count == len(p.members), loan{loss: p.lent.loss}
}

func entriesOf(members []member) (entries int64) {
	for k := range members {
		entries += int64(members[k].column.Len())
	}
	return entries
}

func (p *point) objective() float64 {
	total := 0.0
	for k, x := range p.x {
		total += p.terms[k].value(x)
	}
	return p.value + total
}

func (p *point) nonZeros() (count int) {
	for _, x := range p.x {
		if x != 0 {
			count++
		}
	}
	return count
}

// export returns the point in terms of the matrix's own columns.
func (p *point) export() (intercept float64, c Coefficients) {
	support := make([]int, 0, p.nonZeros())
	for k, x := range p.x {
		if x != 0 {
			support = append(support, k)
		}
	}
	slices.SortFunc(support, func(a, b int) int { return cmp.Compare(p.members[a].index, p.members[b].index) })
	c = Coefficients{Index: support, Value: make([]float64, len(support))}
	intercept = p.offset
	for n, k := range support {
		c.Index[n], c.Value[n] = p.members[k].index, p.x[k]
		intercept -= p.members[k].shift * p.x[k]
	}
	return intercept, c
}
