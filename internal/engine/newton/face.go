package newton

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Face is some members that may move, each keeping a sign. The objective is smooth on it.
type Face struct {
	Members []int
	Signs   []float64
}

// Add puts in member k of a point, heading against its gradient if it is at zero.
func (f *Face) Add(p *iterate.Point, k int, gradient float64) {
	t := &p.Terms()[k]
	sign := cmp.Or(p.X()[k], -gradient, 1)
	if p.X()[k] == 0 && t.Limit(sign) == 0 {
		sign = -sign
	}
	if p.Columns()[k].Norm > 0 && t.Lower < t.Upper {
		f.Members, f.Signs = append(f.Members, k), append(f.Signs, sign)
	}
}

// Interior returns the face of those of the first count members that can move either way.
func Interior(p *iterate.Point, count int) (f Face) {
	terms := p.Majorants()
	for k, x := range p.X()[:count] {
		if terms[k].Smooth(x) {
			f.Add(p, k, 0)
		}
	}
	return f
}

// Held marks the first count members that are in a block at zero, and that no gradient within its
// margin would move. With no gradients it marks every such block.
func Held(p *iterate.Point, count int, gradient, margins []float64) []bool {
	held := make([]bool, count)
	for first, end := range penalty.Blocks(p.Terms()[:count]) {
		block := penalty.Block(p.Terms()[first:end])
		if block[0].Norm == 0 || vec.Peak(p.X()[first:end]) > 0 {
			continue
		}
		worst := make([]float64, len(block))
		for k := first; k < end && gradient != nil; k++ {
			worst[k-first] = math.Abs(gradient[k]) + margins[k]
		}
		for k, stays := first, block.Pressure(worst) <= 1; k < end; k++ {
			held[k] = stays
		}
	}
	return held
}

func (f *Face) remove(n int) {
	f.Members, f.Signs = slices.Delete(f.Members, n, n+1), slices.Delete(f.Signs, n, n+1)
}

// sorted puts the weakest penalties first. A dependent column's gradient follows from those
// of the columns before it, whose rounding must not swamp its own threshold. Next come
// the columns whose means cost the intercept the fewest digits.
func (f Face) sorted(p *iterate.Point) (sorted Face) {
	order, terms := make([]int, len(f.Members)), p.Majorants()
	strength, remoteness := make([]float64, len(order)), make([]float64, len(order))
	for n, k := range f.Members {
		order[n], strength[n] = n, math.Abs(terms[k].Slope(p.X()[k], f.Signs[n]))/p.Columns()[k].Norm
		remoteness[n] = math.Abs(p.Columns()[k].Shift.High) / p.Columns()[k].Norm
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(strength[a], strength[b]), cmp.Compare(remoteness[a], remoteness[b]), cmp.Compare(f.Members[a], f.Members[b]))
	})
	for _, n := range order {
		sorted.Members, sorted.Signs = append(sorted.Members, f.Members[n]), append(sorted.Signs, f.Signs[n])
	}
	return sorted
}
