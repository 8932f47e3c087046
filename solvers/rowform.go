package solvers

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
)

// rowForm is the problem as the row methods see it: the mean over n rows of
// fᵢ(x) = wᵢ·ℓ(yᵢ, aᵢ·x), plus a term for each variable. So ∇fᵢ is aᵢ times one number,
// the row's slope.
//
// The variables are the point's members, and then the intercept as one more column.
// Centring every column would fill the rows in, so only those over a quarter full are
// centred. The mean of any other is under half its root mean square, and does little harm.
type rowForm struct {
	p       *point
	rows    *kernels.Columns // each "column" is a row
	n       int
	targets []float64
	// Variable k stands for member members[k]. A member's coefficient is multiplied by its
	// scale, and its shift is taken off its column.
	members        []int
	shifts, scales []float64
	// unit is every row's entry in the intercept's column, and origin is the intercept
	// at which that variable is zero.
	unit, origin float64
	exported     []float64
}

func newRowForm(p *point) *rowForm {
	count := len(p.members)
	f := &rowForm{
		p: p, n: p.rows, targets: p.signs, exported: make([]float64, count),
		shifts: make([]float64, count), scales: slices.Repeat([]float64{1}, count),
	}
	if loss, ok := p.loss.(*squared); ok {
		f.targets, f.origin = loss.response, loss.mean
	}
	if deviations := p.penalty.scales; deviations != nil {
		for k, m := range p.members {
			// A power of two, so that a coefficient on its bound stays exactly there.
			f.scales[k] = math.Ldexp(1, math.Ilogb(deviations[m.index]))
		}
	}
	for k := range count {
		f.members = append(f.members, k)
	}
	if !p.projected() {
		// The longest columns go first, so that the busy variables share cache lines and pages.
		slices.SortStableFunc(f.members, func(a, b int) int { return p.members[b].column.Len() - p.members[a].column.Len() })
	}
	if p.intercept {
		f.placeIntercept()
	}
	f.transpose()
	return f
}

// placeIntercept chooses the shifts, and makes the intercept's column as strong as any
// other and as the means that are left. That at most doubles a typical row's squared norm.
func (f *rowForm) placeIntercept() {
	p := f.p
	means, strongest := 0.0, 0.0
	for k, m := range p.members {
		mean := p.weightedSum(m.column) / p.totalWeight
		squares := m.norm * m.norm / p.totalWeight
		if 4*m.column.Len() > f.n {
			f.shifts[k], mean, squares = mean, 0, squares-mean*mean
		}
		scale := f.scales[k] * f.scales[k]
		means, strongest = means+mean*mean/scale, max(strongest, squares/scale)
	}
	f.unit = max(math.Sqrt(max(means, strongest)), tinyValue)
}

// eachColumn passes each variable's column to visit, before it is scaled.
func (f *rowForm) eachColumn(visit func(k int, column kernels.Vector, factor float64)) {
	p, centred := f.p, make([]float64, f.n)
	for k, m := range f.members {
		column := p.members[m].column
		if f.shifts[m] != 0 {
			expand(column, centred)
			kernels.Axpy(-f.shifts[m], kernels.Dense(p.ones), centred)
			column = kernels.Dense(centred)
		}
		visit(k, column, 1/f.scales[m])
	}
	if p.intercept {
		visit(len(p.members), kernels.Dense(p.ones), f.unit)
	}
}

func (f *rowForm) transpose() {
	offsets, width := make([]int64, f.n+1), 0
	f.eachColumn(func(_ int, column kernels.Vector, _ float64) {
		width++
		for e, rows := 0, column.Indices(); e < column.Len(); e++ {
			offsets[rowOf(rows, e)+1]++
		}
	})
	for i := range f.n {
		offsets[i+1] += offsets[i]
	}
	var indices []int32
	values, next := hugepage.Make[float64](int(offsets[f.n])), slices.Clone(offsets)
	if len(values) < f.n*width {
		indices = hugepage.Make[int32](len(values))
	}
	f.eachColumn(func(k int, column kernels.Vector, factor float64) {
		rows := column.Indices()
		for e, v := range column.Values() {
			at := &next[rowOf(rows, e)]
			if values[*at] = v * factor; indices != nil {
				indices[*at] = int32(k)
			}
			*at++
		}
	})
	var err error
	if f.rows, err = kernels.NewColumns(width, offsets, indices, values); err != nil {
		panic("solvers: the matrix was changed while in use: " + err.Error())
	}
}

// variables returns the point, which must be evaluated, as a new slice.
func (f *rowForm) variables() []float64 {
	p := f.p
	x := make([]float64, len(p.x), len(p.x)+1)
	for k, m := range f.members {
		x[k] = p.x[m] * f.scales[m]
	}
	if p.intercept {
		x = append(x, (p.offset-f.origin+dot(p.x, f.shifts))/f.unit)
	}
	return x
}

// coefficients undoes variables. The driver finds the best intercept for itself.
func (f *rowForm) coefficients(x []float64) []float64 {
	for k, m := range f.members {
		f.exported[m] = x[k] / f.scales[m]
	}
	return f.exported
}

// slope returns the number by which ∇fᵢ(x) is a multiple of the row, given aᵢ·x.
func (f *rowForm) slope(i int, prediction float64) float64 {
	y, weight := f.targets[i], f.p.weights[i]
	if f.p.signs != nil {
		return -weight * y / (1 + math.Exp(y*prediction))
	}
	return weight * (prediction - y)
}

// fullGradient sets each row's slope at x, and mean to factor·∇f(x).
func (f *rowForm) fullGradient(x, slopes []float64, factor float64, mean []float64) {
	clear(mean)
	for i := range slopes {
		row := f.rows.Column(i)
		slopes[i] = f.slope(i, kernels.Dot(row, x))
		kernels.Axpy(factor*slopes[i]/float64(f.n), row, mean)
	}
}

// proximal is the proximal map of one variable's term, for one length of step.
type proximal struct{ threshold, decay, lower, upper float64 }

// proximal returns variable k's map for a step of that length. The intercept's does nothing.
func (f *rowForm) proximal(k int, step float64) proximal {
	if k == len(f.members) {
		return proximal{0, 1, -unbounded, unbounded}
	}
	t, scale, n := &f.p.terms[f.members[k]], f.scales[f.members[k]], float64(f.n)
	return proximal{step * (t.l1 / n / scale), 1 / (1 + step*(t.l2/n/scale/scale)), t.lower * scale, t.upper * scale}
}

func (m *proximal) apply(v float64) float64 {
	v = shrinkEvenly(v, m.threshold) * m.decay
	if v < m.lower {
		return m.lower
	}
	if v > m.upper {
		return m.upper
	}
	return v
}

// shrinkEvenly is shrink without its branch, which a row method's noise makes hard to predict.
func shrinkEvenly(v, threshold float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(v)
	excess := math.Float64bits(math.Float64frombits(bits&^sign) - threshold)
	return math.Float64frombits(excess&^uint64(int64(excess)>>63) | bits&sign)
}
