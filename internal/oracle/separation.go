package oracle

import (
	"math"
	"slices"
)

// Existence says whether a problem has a minimiser.
type Existence int

// The answers of Problem.Existence.
const (
	Exists     Existence = iota
	Separable            // F falls without end along some direction
	Borderline           // too near to separable for rounding to tell
)

// Existence applies Stiemke's lemma: a logistic problem has a minimiser just when
// there are row weights u ≥ 1 for which Σᵢ uᵢyᵢaᵢ points along no direction that the
// penalty and the bounds leave open. Finding u is a bounded least-squares problem.
func (p Problem) Existence(lambda float64) Existence {
	if !p.Logistic || p.Shape != Unconstrained {
		return Exists
	}
	p.Weights = slices.Clone(p.Weights)
	for i, w := range p.Weights {
		p.Weights[i] = math.Ceil(min(w, 1))
	}
	f := newFrame(p, lambda, func(j int) bool {
		lower, upper := p.bounds(j)
		return (lambda == 0 || !p.Penalised(j)) && math.IsInf(upper-lower, 1)
	})
	open := f.openBasis()
	f.reading = bold
	existence, other := open.existence(), f.openBasis()
	if other.rank() != open.rank() && other.existence() != existence {
		return Borderline
	}
	return existence
}

// saturatedMargin is where the loss falls under 1e-40.
const saturatedMargin = 92

// WithoutSaturated gives no weight to the rows whose loss at the point is under 1e-40. A
// direction that raises only their margins gains nothing that float64 could show. If that would
// leave one class, the point separates them itself, and all the rows stay.
func (p Problem) WithoutSaturated(at Point) Problem {
	weights, classes := slices.Clone(p.Weights), map[float64]bool{}
	for i, t := range p.predictions(at) {
		if p.Y[i]*t.high > saturatedMargin {
			weights[i] = 0
		} else if weights[i] > 0 {
			classes[p.Y[i]] = true
		}
	}
	if len(classes) == 2 {
		p.Weights = weights
	}
	return p
}

func (b *basis) rank() (rank int) {
	for _, m := range b.members {
		if !m.dependent {
			rank++
		}
	}
	return rank
}

func (c *coordinate) unbounded() bool { return math.IsInf(c.lower, -1) && math.IsInf(c.upper, 1) }

// openBasis orthogonalises the frame's columns, so that the difference of two nearly
// equal ones is a direction like any other.
func (f *frame) openBasis() *basis {
	b := f.newBasis(filled(len(f.rows), 1), false)
	for _, c := range f.all() {
		if c.unbounded() && b.add(c).dependent {
			b.truncate(len(b.members) - 1) // it opens no new way
		}
	}
	for _, c := range f.coordinates {
		if !c.unbounded() {
			b.add(c)
		}
	}
	return b
}

// existence looks for the weights u, and for a multiplier on each bound.
func (b *basis) existence() Existence {
	const (
		// A sum of unit directions is clearly left over above the first, and balanced under the second.
		unbalanced, balanced = 1e-4, 1e-9
		// Rows that need more weight than this are all but separated from the rest.
		heaviest = 1e4
		// A margin that falls by less than this, relative to the direction, is a tie that was rounded.
		tie = 16 * epsilon
	)
	if len(b.members) == 0 {
		return Exists
	}
	rows, bounds := b.marginTerms(), b.boundTerms()
	balance := Lasso(slices.Concat(rows, bounds), make([]float64, len(b.members)))
	balance.Intercept = false
	balance.Lower = slices.Concat(filled(len(rows), 1), filled(len(bounds), 0))
	f := newFrame(balance, 0, allColumns)
	rest := make([]float64, len(b.members))
	for k, slope := range f.minimise().slopes {
		rest[k] = slope.high / f.shares[k]
	}
	size := math.Sqrt(dot(rest, rest))
	// What cannot be balanced is a direction that lowers no margin, if u is really the best.
	lowers := func(term []float64) bool { return dot(term, rest) < -tie*size }
	// A bound's term can be nearly all along directions that the rest has no part in.
	crosses := func(term []float64) bool {
		parts := 0.0
		for k, v := range term {
			parts += math.Abs(v * rest[k])
		}
		return dot(term, rest) < -tie*parts
	}
	switch {
	case size > unbalanced && !slices.ContainsFunc(rows, lowers) && !slices.ContainsFunc(bounds, crosses):
		return Separable
	case size < balanced && slices.Max(f.point().X[:len(rows)]) < heaviest:
		return Exists
	}
	return Borderline
}

// marginTerms gives, for each row, how its margin changes along each member's unit residual.
func (b *basis) marginTerms() [][]float64 {
	terms := make([][]float64, len(b.rows))
	for i := range terms {
		terms[i] = make([]float64, len(b.members))
		for k, m := range b.members {
			if !m.dependent {
				terms[i][k] = b.target[i].high * m.residual[i].high / m.distance()
			}
		}
	}
	return terms
}

// boundTerms gives, for each bounded coefficient, how it leaves its bound along the same directions.
func (b *basis) boundTerms() (terms [][]float64) {
	// A dependent member's direction moves no margin, so its length is free. It is made
	// long enough to undo what the unit directions do to the coefficients in it.
	lengths, moved := make([]float64, len(b.members)), make([]float64, len(b.members))
	for k, m := range b.members {
		for e, v := range m.combination {
			if m.dependent {
				lengths[k] = max(lengths[k], math.Abs(v.high)*moved[e], 1)
			} else {
				lengths[k] = 1 / m.distance()
				moved[e] = max(moved[e], math.Abs(v.high)*lengths[k])
			}
		}
	}
	for e, bounded := range b.members {
		if bounded.unbounded() {
			continue
		}
		term, side := make([]float64, len(b.members)), 1.0
		for k := e; k < len(term); k++ {
			term[k] = b.members[k].combination[e].high * lengths[k]
		}
		if math.IsInf(bounded.lower, -1) {
			side = -1
		}
		terms = append(terms, scaled(side/math.Sqrt(dot(term, term)), term))
	}
	return terms
}
