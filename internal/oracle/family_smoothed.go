package oracle

import "math"

// derivatives are those of the smoothed F. drift is the gradient's in log μ.
type derivatives struct {
	gradient []wide
	drift    []float64
	hessian  [][]wide // or nil
}

// penalty returns the penalty at z, smoothed unless μ is 0, and adds to d unless that is nil.
// A norm r becomes the least over t of t − μ·log(t² − r²).
func (s *stack) penalty(z []wide, mu float64, d *derivatives) (total float64) {
	add := func(v int, gradient, drift, curvature float64) {
		if d == nil {
			return
		}
		d.gradient[v] = d.gradient[v].plus(widen(gradient))
		d.drift[v] += drift
		if d.hessian != nil {
			d.hessian[v][v] = d.hessian[v][v].plus(widen(curvature))
		}
	}
	for v, c := range s.variables {
		total += c.l2 * z[v].high * z[v].high / 2
		add(v, c.l2*z[v].high, 0, c.l2)
		for side, bound := range []float64{c.lower, c.upper} {
			if mu > 0 && c.movable() && !math.IsInf(bound, 0) {
				distance := z[v].minus(widen(bound)).high
				total -= mu * math.Log(distance*float64(1-2*side))
				add(v, -mu/distance, -mu/distance, mu/distance/distance)
			}
		}
	}
	for _, b := range s.blocks {
		unit := func(v int) float64 { return b.weight * s.variables[v].l1 }
		root := mu
		for _, v := range b.members {
			root = math.Hypot(root, unit(v)*z[v].high)
		}
		if total += root; mu == 0 {
			continue
		}
		total -= mu * math.Log(1+root/mu)
		for _, v := range b.members {
			gradient := unit(v) * (unit(v) * z[v].high / (mu + root))
			add(v, gradient, -gradient*mu/root, unit(v)*(unit(v)/(mu+root))*(mu/root))
		}
		if d != nil && d.hessian != nil {
			s.addTurning(d.hessian, b, z, mu, root)
		}
	}
	return total
}

// addTurning adds a norm's curvature across its own direction, in a form in which nothing cancels.
func (s *stack) addTurning(hessian [][]wide, b block, z []wide, mu, root float64) {
	for k, v := range b.members {
		for _, w := range b.members[:k] {
			size := b.weight * s.variables[v].l1 / (mu + root) * b.weight * s.variables[w].l1 / math.Sqrt(root)
			zv, zw := widen(size*z[v].high), widen(size*z[w].high)
			hessian[v][v] = hessian[v][v].plus(zw.times(zw))
			hessian[w][w] = hessian[w][w].plus(zv.times(zv))
			hessian[v][w] = hessian[v][w].minus(zv.times(zw))
		}
	}
}

func (c *coordinate) movable() bool { return c.lower < c.upper && (c.norm > 0 || c.l1+c.l2 > 0) }

// smoothed returns the smoothed F, which is NaN beyond a bound.
func (s *stack) smoothed(z []wide, mu float64, curved bool) (float64, *derivatives) {
	t := s.predict(z)
	e, d := s.loss(t, curved), &derivatives{gradient: make([]wide, len(z)), drift: make([]float64, len(z))}
	slopes := widenAll(e.slopes)
	for v, c := range s.variables {
		d.gradient[v] = wideDot(c.column, s.ofOutput(slopes, v))
	}
	if curved {
		d.hessian = s.hessian(s.steadied(e, t, mu))
	}
	return e.value + s.penalty(z, mu, d), d
}

// steadied adds the curvature that a barrier would, to rows that have a slope and none of their
// own: Huber's outliers, and rows that are far on the wrong side. It only steers.
func (s *stack) steadied(e evaluation, t []wide, mu float64) []spring {
	// Under this, the slopes' rounding would drive long steps along what the loss cannot see.
	const leastSteadying = 1e-12
	for i, slope := range e.slopes {
		if s.family.Loss == Huber && e.springs[i].curvature == 0 {
			r := math.Abs(t[i].minus(widen(s.y[i])).high)
			e.springs[i].curvature = min(math.Abs(slope)/r, mu/r/r)
		} else if !s.family.onResiduals() && mu > leastSteadying*e.value {
			e.springs = append(e.springs, spring{i, ground, math.Abs(slope) * min(1, mu/e.value)})
		}
	}
	return e.springs
}
