package solvers

import (
	"math"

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
		v.lazy[k] = lazyVariable{v.x[k], v.push[k], 0, v.maps[k].threshold}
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
			product += a * v.catchUp(rowOf(indices, e))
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
		x := shrinkEvenly(pushed, pull)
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
		l := &variables[rowOf(indices, e)]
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
	x := m.apply(l.x - l.push)
	sum := x
	if owed > 1 && (x != 0 || math.Abs(l.push) > m.threshold) {
		x, sum = m.repeat(x, l.push, owed-1)
	}
	if l.x, l.taken = x, v.now; v.sums != nil {
		v.sums[k] += sum
	}
	return x
}

// repeat takes count steps x ← apply(x − push). It returns where they end, and the sum of
// all the values on the way, the first and last included.
//
// x only ever moves one way, and between zero and the bounds each move is decay times the
// one before. So it glides to just short of the next of those walls, and takes a plain step.
func (m *proximal) repeat(x, push, count float64) (last, sum float64) {
	for sum = x; count > 0; {
		if x != 0 {
			move := (x-push-math.Copysign(m.threshold, x))*m.decay - x
			wall := m.lower
			if move > 0 {
				wall = m.upper
			}
			if x > 0 != (move > 0) && x > 0 != (wall > 0) {
				wall = 0
			}
			steps := count
			reach, total := m.glide(steps)
			if room := math.Abs((wall - x) / move); reach > room {
				steps = min(m.stepsWithin(room), count)
				reach, total = m.glide(steps)
			}
			x, sum, count = x+reach*move, sum+steps*x+total*move, count-steps
			if count == 0 {
				break
			}
		}
		next := m.apply(x - push)
		if next == x {
			return x, sum + count*x
		}
		x, sum, count = next, sum+next, count-1
	}
	return x, sum
}

// glide returns how far so many steps go, in units of the first: 1 + decay + decay² + ….
// total is the sum of that distance after each of them.
func (m *proximal) glide(steps float64) (reach, total float64) {
	loss := 1 - m.decay
	if loss*steps < 1e-4 { // where the closed form cancels, three terms of its series are exact
		reach = steps * (1 - loss*(steps-1)/2*(1-loss*(steps-2)*(1.0/3)))
		return reach, steps * (steps + 1) / 2 * (1 - loss*(steps-1)*(1.0/3)*(1-loss*(steps-2)/4))
	}
	if steps == 1 {
		return 1, 1
	}
	reach = -math.Expm1(steps*math.Log1p(-loss)) / loss
	return reach, (steps - m.decay*reach) / loss
}

// stepsWithin returns the most steps whose reach is within room.
func (m *proximal) stepsWithin(room float64) float64 {
	if room < 1 {
		return 0
	}
	if loss := 1 - m.decay; loss > 0 {
		room = math.Log1p(-min(loss*room, 1)) / math.Log1p(-loss)
	}
	return math.Floor(room)
}
