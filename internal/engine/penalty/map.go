package penalty

import "math"

// Map is a term's whole proximal map, ridge included, for methods whose step is fixed.
type Map struct {
	Threshold, Decay float64
	Bounds
}

// Map returns the proximal map of step·h.
func (t Term) Map(step float64) Map { return Map{step * t.L1, 1 / (1 + step*t.L2), t.Bounds} }

// Rescaled returns h/divisor as a function of scale·x.
func (t Term) Rescaled(divisor, scale float64) Term {
	return Term{L1: t.L1 / divisor / scale, L2: t.L2 / divisor / scale / scale, Bounds: Bounds{t.Lower * scale, t.Upper * scale}}
}

// Apply returns the image of v.
func (m *Map) Apply(v float64) float64 { return m.Clamp(SoftThreshold(v, m.Threshold) * m.Decay) }

// SoftThreshold is the Lasso's map, without the branch that a row method's noise makes
// hard to predict.
func SoftThreshold(v, threshold float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(v)
	excess := math.Float64bits(math.Float64frombits(bits&^sign) - threshold)
	return math.Float64frombits(excess&^uint64(int64(excess)>>63) | bits&sign)
}

// Repeat takes count steps x ← Apply(x − push). It returns where they end, and the sum of
// all the values on the way, the first and last included.
//
// x only ever moves one way, and between zero and the bounds each move is Decay times the
// one before. So it glides to just short of the next of those walls, and takes a plain step.
func (m *Map) Repeat(x, push, count float64) (last, sum float64) {
	for sum = x; count > 0; {
		if x != 0 {
			move := (x-push-math.Copysign(m.Threshold, x))*m.Decay - x
			wall := m.Limit(move)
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
		next := m.Apply(x - push)
		if next == x {
			return x, sum + count*x
		}
		x, sum, count = next, sum+next, count-1
	}
	return x, sum
}

// glide returns how far so many steps go, in units of the first: 1 + decay + decay² + ….
// total is the sum of that distance after each of them.
func (m *Map) glide(steps float64) (reach, total float64) {
	loss := 1 - m.Decay
	const seriesBelow = 1e-4 // where the closed form cancels, three terms of its series are exact
	if loss*steps < seriesBelow {
		reach = steps * (1 - loss*(steps-1)/2*(1-loss*(steps-2)*(1.0/3)))
		return reach, steps * (steps + 1) / 2 * (1 - loss*(steps-1)*(1.0/3)*(1-loss*(steps-2)/4))
	}
	if steps == 1 {
		return 1, 1
	}
	reach = -math.Expm1(steps*math.Log1p(-loss)) / loss
	return reach, (steps - m.Decay*reach) / loss
}

// stepsWithin returns the most steps whose reach is within room.
func (m *Map) stepsWithin(room float64) float64 {
	if room < 1 {
		return 0
	}
	if loss := 1 - m.Decay; loss > 0 {
		room = math.Log1p(-min(loss*room, 1)) / math.Log1p(-loss)
	}
	return math.Floor(room)
}
