package solvers

import (
	"cmp"
	"math"
	"slices"
)

// violators counts the coefficients at zero that would move.
func (a *auto) violators(c *certificate) (count int) {
	p := a.d.point
	level, plain := p.lambda*p.penalty.l1Ratio, p.penalty.plain()
	for _, outside := range c.candidates {
		pull := math.Abs(outside.gradient)
		if !plain {
			pull = p.penalty.pull(outside.column, outside.gradient)
		}
		count += countIf(pull > level)
	}
	for k, x := range p.x {
		count += countIf(x == 0 && p.terms[k].violation(0, p.gradient[k]) != 0)
	}
	return count
}

// hopeless is the gap-safe rule. The optimal dual point is within √(2·gap) of the
// certificate's, so a column that stays under its threshold there ends at zero.
func (a *auto) hopeless(c *certificate, t *term, gradient, norm float64) bool {
	radius := math.Sqrt(2 * c.gap)
	if a.d.point.signs != nil {
		radius /= 2 // the logistic loss is ¼-smooth
	}
	return !c.gapless && !c.glance && c.scale*math.Abs(gradient)+norm*radius < t.l1
}

// evict drops the members at zero that are hopeless, or too far under their threshold to
// reach it. The calmer the support, the less far that is.
func (a *auto) evict(c *certificate, unrest float64) {
	p := a.d.point
	nearness := 1 - (1-nearThreshold)*min(1, 0.3+3*unrest)
	a.keep = resized(a.keep, len(p.members))
	idle := 0
	for k, x := range p.x {
		t, gradient := &p.terms[k], p.gradient[k]
		a.keep[k] = k < p.free || x != 0 ||
			t.violation(0, gradient/nearness) != 0 && !a.hopeless(c, t, gradient, p.members[k].norm)
		idle += countIf(!a.keep[k])
	}
	// A Gram row is dear to get back, so it stays until idle ones are many, or for good if
	// the set is most of the matrix anyway.
	size := len(p.members)
	if idle == 0 || a.inner.gram.size > 0 && size <= gramLimit && (idle < size/5 || 2*size > p.cols && size < p.rows/2) {
		return
	}
	a.inner.retain(a.keep)
	p.retain(a.keep)
}

// ranked is a candidate, with its distance past its threshold over its norm.
type ranked struct {
	candidate int
	lead      float64
}

// grow admits the best candidates.
func (a *auto) grow(c *certificate, support, violators int) error {
	p := a.d.point
	if p.lambda*p.penalty.l1Ratio == 0 {
		a.rank(c, len(c.candidates)) // nothing will be zero
	} else {
		const least = 100
		room := max(least, 5*support/2)
		if p.penalty.l1Ratio == 1 {
			// A Lasso needs no more non-zeros than rows, and a set far past that is slow to solve.
			room = min(room, max(least, support/8, p.rows+p.rows/5-support))
		}
		// Columns that are only near their threshold are a guess at who is next.
		a.rank(c, min(room, max(10, violators+violators/2)))
		a.trimToCost(c, support)
	}
	slices.SortFunc(a.ranks, func(x, y ranked) int { return cmp.Compare(x.candidate, y.candidate) })
	p.reserve(len(a.ranks))
	for _, r := range a.ranks {
		if err := p.enter(c.candidates[r.candidate]); err != nil {
			return err
		}
	}
	return nil
}

// rank leaves the best candidates in ranks, up to room of them, in no order.
func (a *auto) rank(c *certificate, room int) {
	p := a.d.point
	a.ranks = a.ranks[:0]
	cutoff, plain := -unbounded, p.penalty.plain()
	var t term
	for k, outside := range c.candidates {
		if !plain || k == 0 {
			t = p.penalty.term(outside.column, p.lambda)
		}
		excess := math.Abs(outside.gradient) - t.l1
		if excess <= cutoff*outside.spread || excess < 0 && a.hopeless(c, &t, outside.gradient, outside.spread) {
			continue
		}
		a.ranks = append(a.ranks, ranked{k, excess / outside.spread})
		if len(a.ranks) > 3*room {
			selectBest(a.ranks, room)
			a.ranks, cutoff = a.ranks[:room], a.ranks[room].lead
		}
	}
	if len(a.ranks) > room {
		selectBest(a.ranks, room)
		a.ranks = a.ranks[:room]
	}
}

// trimToCost keeps a round's epochs cheap beside a scan, when the best columns are long.
func (a *auto) trimToCost(c *certificate, support int) {
	p := a.d.point
	length := func(r ranked) int64 {
		entries := p.columns.Column(c.candidates[r.candidate].column).Len()
		if entries == p.rows {
			entries /= 8 // the dense kernels make it that much cheaper
		}
		return int64(entries)
	}
	spare := max(int64(p.matrix.NonZeros()/16), 3*entriesOf(p.members)/2, 200_000)
	var wanted int64
	for _, r := range a.ranks {
		wanted += length(r)
	}
	if wanted <= spare {
		return
	}
	slices.SortFunc(a.ranks, func(x, y ranked) int { return cmp.Compare(y.lead, x.lead) })
	for n, r := range a.ranks {
		if spare -= length(r); spare < 0 && n >= max(10, support/2) {
			a.ranks = a.ranks[:n]
			return
		}
	}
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
