package quadratic

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// block gathers the coordinates whose violations stand out, and minimises over them exactly.
//
// A few nearly equal columns pass a violation back and forth for many epochs. That is little
// of the error, but the worst violation sets the scale of the dual point, and so the gap.
type block struct {
	members []int32
	inside  []bool
	moves   []move

	columns         []design.Column
	means, gradient []float64
	gram            *gram.Matrix
	form            Form
	activeSet       activeSet
}

// move is a coordinate's proximal step, as a gradient, over its threshold.
type move struct {
	coordinate int32
	size       float64
}

func (b *block) reset(m *Model, coordinates int) {
	if b.gram == nil {
		b.gram = gram.New(m.matrix)
	}
	b.gram.Retain(make([]bool, len(b.members)))
	if m.reweighed {
		b.gram.Reweigh(m.weights)
	}
	b.activeSet.reset()
	b.members, b.columns, b.means = b.members[:0], b.columns[:0], b.means[:0]
	b.inside = vec.Resized(b.inside, coordinates)
	clear(b.inside)
}

// outliers lists the worst violations that stand out, worst first.
func (b *block) outliers(q *Form, gradient []float64) []move {
	b.moves = b.moves[:0]
	total, worst := 0.0, 0.0
	for k, x := range q.X {
		if c := &q.coordinates[k]; c.L1 > 0 {
			size := math.Abs(c.Prox(x, gradient[k]+c.L2*x, c.step)-x) / (c.step * c.L1)
			b.moves, total, worst = append(b.moves, move{int32(k), size}), total+size, max(worst, size)
		}
	}
	mean := total / float64(len(q.X))
	if !(worst > standsOut*mean) {
		return nil
	}
	least := joinsBlock * mean
	b.moves = slices.DeleteFunc(b.moves, func(m move) bool { return m.size < least })
	slices.SortFunc(b.moves, func(x, y move) int { return cmp.Compare(y.size, x.size) })
	return b.moves[:min(len(b.moves), blockBatch)]
}

// solveOutliers reports whether it moved the point. It needs the gradient to be up to date.
func (r *route) solveOutliers() bool {
	b, q := &r.block, r.q
	most := min(largestBlock, len(q.X)/blockShare)
	if q.onGram || most < blockBatch {
		return false
	}
	outliers := b.outliers(q, r.Gradient)
	if len(outliers) == 0 {
		return false
	}
	if !r.hasBlock || len(b.members)+len(outliers) > most {
		b.reset(r.Model, len(q.X))
		r.hasBlock = true
	}
	for _, m := range outliers {
		if k := m.coordinate; !b.inside[k] {
			b.members, b.columns, b.means = append(b.members, k), append(b.columns, r.Columns[k]), append(b.means, r.means[k])
			b.inside[k] = true
		}
	}
	if plan := b.gram.Plan(b.columns); !b.gram.Extend(&plan, b.means, r.total, r.budget) {
		return false
	}
	b.minimise(r)
	for n, k := range b.members {
		q.set(int(k), b.form.X[n])
		if r.underWay == acceleratedSteps {
			r.apcg.place(int(k), b.form.X[n])
		}
	}
	r.Lagging = true
	r.Tally.BlockSolves++
	return true
}

// minimise moves the block's own form from the route's point.
func (b *block) minimise(r *route) {
	f, q := &b.form, r.q
	f.X, f.coordinates, f.residual, f.onGram = f.X[:0], f.coordinates[:0], f.residual[:0], true
	for n, k := range b.members {
		c := q.coordinates[k]
		c.column, c.mean = kernels.Dense(b.gram.Row(n)), 0
		f.X, f.coordinates, f.residual = append(f.X, q.X[k]), append(f.coordinates, c), append(f.residual, r.Gradient[k])
	}
	for range blockSteps {
		b.gradient, b.activeSet.work = f.Gradients(b.gradient), 0
		b.activeSet.step(f, b.gram, b.gradient, r.goal.Noise, r.rowsEpoch, r.budget)
	}
}
