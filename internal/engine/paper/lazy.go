package paper

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// lazyVariable puts off its ticks. Its push changes only when a row has an entry for it,
// so it can take all that it is owed at once, when a row next needs it.
//
// It fills half a cache line, and is all that the Lasso's step touches.
type lazyVariable struct {
	x, push   float64
	taken     float64 // ticks
	threshold float64
}

func (v *drifting) load() {
	v.now = 0
	for k := range v.lazy {
		v.lazy[k] = lazyVariable{v.x[k], v.push[k], 0, v.maps[k].Threshold}
	}
}

func (v *drifting) flush() {
	for k := range v.lazy {
		v.x[k] = v.catchUp(k)
	}
}

func (v *drifting) lazyDot(row kernels.Vector) (product float64) {
	indices, values := row.Indices(), row.Values()
	if !v.lasso || v.sums != nil || indices == nil {
		for e, a := range values {
			product += a * v.catchUp(vec.RowOf(indices, e))
		}
		return product
	}
	// The Lasso's ticks add up to one long one, unless a push that is stronger than the
	// threshold carries x through zero. Most variables end at zero, so that case is first.
	variables, now, values := v.lazy, v.now, values[:len(indices)]
	for e, k := range indices {
		l := &variables[k]
		owed := now - l.taken
		pushed, pull := l.x-owed*l.push, owed*l.threshold
		if pushed <= pull && -pushed <= pull && l.push <= l.threshold && -l.push <= l.threshold {
			l.x, l.taken = 0, now
			continue
		}
		x := penalty.SoftThreshold(pushed, pull)
		if x*l.x <= 0 {
			x = v.catchUp(int(k))
		}
		l.x, l.taken = x, now
		product += values[e] * x
	}
	return product
}

func (v *drifting) lazyAdd(row kernels.Vector, toX, toPush float64) {
	variables, indices := v.lazy, row.Indices()
	for e, a := range row.Values() {
		l := &variables[vec.RowOf(indices, e)]
		l.x += toX * a
		l.push += toPush * a
	}
}

// catchUp takes the ticks that variable k is owed, and returns its value.
func (v *drifting) catchUp(k int) float64 {
	l, m := &v.lazy[k], &v.maps[k]
	owed := v.now - l.taken
	if owed == 0 {
		return l.x
	}
	x := m.Apply(l.x - l.push)
	sum := x
	if owed > 1 && (x != 0 || math.Abs(l.push) > m.Threshold) {
		x, sum = m.Repeat(x, l.push, owed-1)
	}
	if l.x, l.taken = x, v.now; v.sums != nil {
		v.sums[k] += sum
	}
	return x
}
