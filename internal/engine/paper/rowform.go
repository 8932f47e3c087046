package paper

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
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
	p      *iterate.Point
	matrix *design.Matrix
	loss   loss.Rows
	rows   *kernels.Columns // each "column" is a row
	n      int
	// Variable k stands for member members[k]. A member's coefficient is multiplied by its
	// scale, and its shift is taken off its column.
	members        []int
	shifts, scales []float64
	// unit is every row's entry in the intercept's column. That variable is zero at the loss's origin.
	unit     float64
	exported []float64
}

func newRowForm(p *iterate.Point) *rowForm {
	count := p.Len()
	f := &rowForm{
		p: p, matrix: p.Matrix, loss: p.Loss().(loss.RowWise).ByRows(), n: p.Matrix.Rows, exported: make([]float64, count),
		shifts: make([]float64, count), scales: slices.Repeat([]float64{1}, count),
	}
	if deviations := p.Penalty.Scales; deviations != nil {
		for k, m := range p.Columns() {
			// A power of two, so that a coefficient on its bound stays exactly there.
			f.scales[k] = math.Ldexp(1, math.Ilogb(deviations[m.Index]))
		}
	}
	for k := range count {
		f.members = append(f.members, k)
	}
	if p.Set == nil {
		// The longest columns go first, so that the busy variables share cache lines and pages.
		slices.SortStableFunc(f.members, func(a, b int) int { return p.Columns()[b].Vector.Len() - p.Columns()[a].Vector.Len() })
	}
	if f.matrix.Intercept {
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
	for k, m := range p.Columns() {
		mean := f.matrix.WeightedSum(m.Vector) / f.matrix.TotalWeight
		squares := m.Norm * m.Norm / f.matrix.TotalWeight
		if 4*m.Vector.Len() > f.n {
			f.shifts[k], mean, squares = mean, 0, squares-mean*mean
		}
		scale := f.scales[k] * f.scales[k]
		means, strongest = means+mean*mean/scale, max(strongest, squares/scale)
	}
	f.unit = max(math.Sqrt(max(means, strongest)), design.Tiny)
}

// eachColumn passes each variable's column to visit, before it is scaled.
func (f *rowForm) eachColumn(visit func(k int, column kernels.Vector, factor float64)) {
	p, centred := f.p, make([]float64, f.n)
	for k, m := range f.members {
		column := p.Columns()[m].Vector
		if f.shifts[m] != 0 {
			vec.Expand(column, centred)
			kernels.Axpy(-f.shifts[m], kernels.Dense(f.matrix.Ones), centred)
			column = kernels.Dense(centred)
		}
		visit(k, column, 1/f.scales[m])
	}
	if f.matrix.Intercept {
		visit(p.Len(), kernels.Dense(f.matrix.Ones), f.unit)
	}
}

func (f *rowForm) transpose() {
	offsets, width := make([]int64, f.n+1), 0
	f.eachColumn(func(_ int, column kernels.Vector, _ float64) {
		width++
		for e, rows := 0, column.Indices(); e < column.Len(); e++ {
			offsets[vec.RowOf(rows, e)+1]++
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
			at := &next[vec.RowOf(rows, e)]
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

// variables returns the point as a new slice.
func (f *rowForm) variables() []float64 {
	p := f.p
	x := make([]float64, p.Len(), p.Len()+1)
	for k, m := range f.members {
		x[k] = p.X()[m] * f.scales[m]
	}
	if f.matrix.Intercept {
		x = append(x, (p.Evaluation().Intercept-f.loss.Origin+vec.Dot(p.X(), f.shifts))/f.unit)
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
	return f.loss.Slope(f.matrix.Weights[i], f.loss.Responses[i], prediction)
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

// proximal returns variable k's map for a step of that length. The intercept's does nothing.
func (f *rowForm) proximal(k int, step float64) penalty.Map {
	if k == len(f.members) {
		return penalty.Term{Bounds: penalty.Unbounded}.Map(step)
	}
	member := f.members[k]
	return f.p.Terms()[member].Rescaled(float64(f.n), f.scales[member]).Map(step)
}
