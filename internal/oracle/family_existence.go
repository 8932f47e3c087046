package oracle

import (
	"math"
	"slices"
)

// margin is a difference of two stacked predictions, or of one and the ground. F has no minimiser
// just when some open direction raises a margin and lowers none.
type margin struct{ up, down int }

func (s *stack) margins() (all []margin) {
	n := len(s.rows)
	for i, y := range s.y {
		switch loss := s.family.Loss; {
		case loss == Logistic && y > 0:
			all = append(all, margin{i, ground})
		case loss == Poisson && y > 0:
			all = append(all, margin{i, ground}, margin{ground, i})
		case loss == Logistic || loss == Poisson:
			all = append(all, margin{ground, i})
		case loss == Multinomial:
			for k := range s.family.Outputs() {
				if k != int(y) {
					all = append(all, margin{int(y)*n + i, k*n + i})
				}
			}
		}
	}
	if s.family.Loss != Cox {
		return all
	}
	// A death must not fall against any row at risk. It is enough to chain them.
	times := s.deathsByTime()
	for k, deaths := range times {
		first, end := deaths[0], math.Inf(1)
		if k+1 < len(times) {
			all, end = append(all, margin{first, times[k+1][0]}), s.y[times[k+1][0]]
		}
		for i, y := range s.y {
			if i != first && s.y[first] <= y && y < end {
				all = append(all, margin{first, i})
			}
		}
		for _, i := range deaths[1:] {
			all = append(all, margin{i, first})
		}
	}
	return all
}

// Existence asks Problem.Existence of the logistic problem that has the same margins.
func (p Family) Existence(lambda float64) Existence { return p.existence(lambda, nil) }

// ExistenceBeside leaves out the margins that are saturated at a point, as WithoutSaturated does.
func (p Family) ExistenceBeside(lambda float64, at []Point) Existence { return p.existence(lambda, at) }

func (p Family) existence(lambda float64, at []Point) Existence {
	const distant = 30 // deviations
	s := newStack(p, lambda)
	margins, n := s.margins(), len(s.rows)
	if at != nil {
		t := append([]wide{{}}, s.predict(s.restate(at))...)
		saturated := func(m margin) bool { return t[m.up-ground].minus(t[m.down-ground]).high > saturatedMargin }
		if kept := slices.DeleteFunc(slices.Clone(margins), saturated); len(kept) > 0 {
			margins = kept
		}
	}
	like := Problem{Y: filled(len(margins), 1), Weights: filled(len(margins), 1), Logistic: true, Alpha: 1}
	for v, c := range s.variables {
		if c.l1+c.l2 > 0 || c.norm == 0 || !math.IsInf(c.upper-c.lower, 1) {
			continue
		}
		// A distant mean would hide what tells columns apart. An entry near it comes off exactly.
		origin := 0.0
		if math.Abs(c.mean.high) > distant*c.scale {
			origin = s.Columns[c.index][s.rows[0]]
		}
		entry := func(i int) float64 {
			switch {
			case i == ground || i/n != v/s.width:
				return 0
			case c == s.intercept:
				return 1
			}
			return s.Columns[c.index][s.rows[i%n]] - origin
		}
		column := make([]float64, len(margins))
		for k, m := range margins {
			column[k] = entry(m.up) - entry(m.down)
		}
		like.Columns, like.Factors = append(like.Columns, column), append(like.Factors, 0)
		like.Lower, like.Upper = append(like.Lower, c.lower), append(like.Upper, c.upper)
	}
	if len(margins) == 0 || len(like.Columns) == 0 {
		return Exists
	}
	existence := like.Existence(0)
	if existence == Separable && s.dependentByItsMeans() {
		return Borderline
	}
	return existence
}

// dependentByItsMeans reports open columns that may count as dependent, though their
// differences between rows, which is all that a margin has of them, do not.
func (s *stack) dependentByItsMeans() bool {
	b := s.newBasis(s.shares, false)
	for _, c := range s.all() {
		if c.l1+c.l2 > 0 || c.norm == 0 || c.lower == c.upper {
			continue
		}
		if m := b.add(c); m.dependent && m.distance() > dependentUncentred*float64(bold) {
			return true
		}
	}
	return false
}
