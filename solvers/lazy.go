package solvers

import (
	"math"

	"github.com/lariat-go/lariat/kernels"
)

// lazyVector takes the steps x ← prox(x − push) without touching x. push changes only
// where a row has entries, so each variable can take all the steps that it is owed at
// once, when a row next needs it.
//
// To add a sparse part to a step, catch up on its row, add it to x, and then tick.
type lazyVector struct {
	x, push []float64
	// sums, if not nil, adds up each variable's values after every step.
	sums      []float64
	variables []lazyVariable
	now       int // steps since the reset
}

type lazyVariable struct {
	proximal
	taken int
}

func (l *lazyVector) reset(f *rowForm, x []float64, step float64) {
	l.x, l.push, l.variables, l.now = x, resized(l.push, len(x)), resized(l.variables, len(x)), 0
	for k := range x {
		l.variables[k] = lazyVariable{proximal: f.proximal(k, step)}
	}
}

func (l *lazyVector) tick() { l.now++ }

func (l *lazyVector) catchUpAll() { l.catchUp(kernels.Dense(l.x)) }

// catchUp brings x up to date wherever row has an entry.
func (l *lazyVector) catchUp(row kernels.Vector) {
	indices, now, xs := row.Indices(), l.now, l.x
	variables, pushes, sums := l.variables[:len(xs)], l.push[:len(xs)], l.sums
	for e := range row.Len() {
		k := rowOf(indices, e)
		v := &variables[k]
		owed := now - v.taken
		if owed == 0 {
			continue
		}
		push := pushes[k]
		x := v.apply(xs[k] - push)
		sum := x
		if owed > 1 && (x != 0 || math.Abs(push) > v.threshold) {
			x, sum = v.repeat(x, push, float64(owed-1))
		}
		xs[k], v.taken = x, now
		if sums != nil {
			sums[k] += sum
		}
	}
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
