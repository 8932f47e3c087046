package solvers

import (
	"cmp"
	"math"
	"slices"
)

// auto solves on a working set: the point's members. Each round drops the members that
// have no prospects, admits the most promising candidates, and minimises over the rest.
type auto struct {
	d     *driver
	inner *inner
	keep  []bool
	ranks []ranked
}

type ranked struct {
	candidate
	// lead is the column's distance past its threshold, over its norm.
	lead float64
}

func newAuto(d *driver) algorithm { return &auto{d: d, inner: newInner(d)} }

func (a *auto) begin(*certificate) error { return nil }

func (a *auto) mu() float64 { return a.inner.estimate.sigma }

func (a *auto) advance(c *certificate) error {
	d, p := a.d, a.d.point
	a.evict(c)
	crowded, err := a.grow(c)
	if err != nil || len(p.members) == 0 {
		return err
	}
	g := goal{stationarity: c.noise / 4, noise: c.noise / 2, lambdas: d.remaining}
	// There is no use in solving closely while violators wait, or the curvature is changing.
	share := 0.01
	if crowded {
		share = 0.2
	}
	if c.gapless {
		g.stationarity = max(g.stationarity, share*c.stationarity)
		g.beyond = g.stationarity / d.stationarityGoal()
	} else {
		final := 0.7 * d.settings.Tol * c.objective
		g.gap = share * c.gap
		if g.gap < 10*final && !crowded {
			g.gap = final
		}
		g.beyond = g.gap / final
	}
	err = a.inner.descend(len(p.members), g)
	d.receding = a.inner.stride > 0.1
	return err
}

// hopeless is the gap-safe rule. The optimal dual point is within √(2·gap) of the
// certificate's, so a column that stays under its threshold there ends at zero.
func (a *auto) hopeless(c *certificate, t *term, gradient, norm float64) bool {
	radius := math.Sqrt(2 * c.gap)
	if a.d.point.signs != nil {
		radius /= 2 // the logistic loss is ¼-smooth
	}
	return !c.gapless && c.scale*math.Abs(gradient)+norm*radius < t.l1
}

// evict drops the members at zero that are hopeless, or well under their threshold.
func (a *auto) evict(c *certificate) {
	p := a.d.point
	a.keep = resized(a.keep, len(p.members))
	idle := 0
	for k, x := range p.x {
		t, gradient := &p.terms[k], p.gradient[k]
		near := t.violation(0, gradient/nearThreshold) != 0
		a.keep[k] = k < p.free || x != 0 || near && !a.hopeless(c, t, gradient, p.members[k].norm)
		if !a.keep[k] {
			idle++
		}
	}
	// A Gram row is dear to get back, so it stays until idle ones are many.
	if idle == 0 || a.inner.gram.size > 0 && idle < len(p.members)/5 {
		return
	}
	a.inner.retain(a.keep)
	p.retain(a.keep)
}

// grow admits the best candidates, and reports whether any violator was left out.
func (a *auto) grow(c *certificate) (crowded bool, err error) {
	p := a.d.point
	a.ranks = a.ranks[:0]
	for _, outside := range c.candidates {
		t := p.penalty.term(outside.column, p.lambda)
		if !a.hopeless(c, &t, outside.gradient, outside.spread) {
			a.ranks = append(a.ranks, ranked{outside, (math.Abs(outside.gradient) - t.l1) / outside.spread})
		}
	}
	room := max(int(K[0]), int(K[1]*float64(p.nonZeros())))
	if len(a.ranks) > room && p.lambda*p.penalty.l1Ratio > 0 {
		selectBest(a.ranks, room)
		crowded = a.ranks[room].lead > 0
		a.ranks = a.ranks[:room]
		slices.SortFunc(a.ranks, func(x, y ranked) int { return cmp.Compare(x.column, y.column) })
	}
	for _, r := range a.ranks {
		if err := p.enter(r.candidate); err != nil {
			return false, err
		}
	}
	return crowded, nil
}

// selectBest is quickselect: it puts the k+1 largest leads first, the least of them last.
func selectBest(ranks []ranked, k int) {
	for low, high := 0, len(ranks)-1; low < high; {
		pivot, i, j := ranks[k].lead, low, high
		for i <= j {
			for ranks[i].lead > pivot {
				i++
			}
			for ranks[j].lead < pivot {
				j--
			}
			if i <= j {
				ranks[i], ranks[j] = ranks[j], ranks[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
