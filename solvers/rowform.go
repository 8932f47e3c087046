package solvers

import (
	"math"
	"slices"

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
	// Variable k is member k's coefficient times scales[k], and its column is less shifts[k].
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
	for k, m := range p.members {
		if f.shifts[k] != 0 {
			expand(m.column, centred)
			kernels.Axpy(-f.shifts[k], kernels.Dense(p.ones), centred)
			m.column = kernels.Dense(centred)
		}
		visit(k, m.column, 1/f.scales[k])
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
	values, next := make([]float64, offsets[f.n]), slices.Clone(offsets)
	if len(values) < f.n*width {
		indices = make([]int32, len(values))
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
	for k := range x {
		x[k] = p.x[k] * f.scales[k]
	}
	if p.intercept {
		x = append(x, (p.offset-f.origin+dot(p.x, f.shifts))/f.unit)
	}
	return x
}

// coefficients undoes variables. The driver finds the best intercept for itself.
func (f *rowForm) coefficients(x []float64) []float64 {
	for k, scale := range f.scales {
		f.exported[k] = x[k] / scale
	}
	return f.exported
}

// slope returns the number by which ∇fᵢ(x) is a multiple of the row.
func (f *rowForm) slope(i int, row kernels.Vector, x []float64) float64 {
	prediction, y, weight := kernels.Dot(row, x), f.targets[i], f.p.weights[i]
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
		slopes[i] = f.slope(i, row, x)
		kernels.Axpy(factor*slopes[i]/float64(f.n), row, mean)
	}
}

// proximal is the proximal map of one variable's term, for one length of step.
type proximal struct{ threshold, decay, lower, upper float64 }

// proximal returns variable k's map for a step of that length. The intercept's does nothing.
func (f *rowForm) proximal(k int, step float64) proximal {
	if k == len(f.scales) {
		return proximal{0, 1, -unbounded, unbounded}
	}
	t, scale, n := &f.p.terms[k], f.scales[k], float64(f.n)
	return proximal{step * (t.l1 / n / scale), 1 / (1 + step*(t.l2/n/scale/scale)), t.lower * scale, t.upper * scale}
}

// apply has no branch on the sign of v, which noise makes hard to predict.
func (m *proximal) apply(v float64) float64 {
	v = (v - min(max(v, -m.threshold), m.threshold)) * m.decay
	if v < m.lower {
		return m.lower
	}
	if v > m.upper {
		return m.upper
	}
	return v
}
