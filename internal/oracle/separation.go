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
	open := slices.DeleteFunc(newFrame(p, lambda).coordinates, func(c coordinate) bool {
		return c.l1+c.l2 > 0 || !math.IsInf(c.lower, -1) && !math.IsInf(c.upper, 1)
	})
	if len(open) == 0 {
		return Exists
	}
	var terms [][]float64
	for i, w := range p.Weights {
		if w > 0 {
			row := make([]float64, len(open))
			for k, c := range open {
				row[k] = p.Y[i] * c.column[i]
			}
			terms = append(terms, row)
		}
	}
	rows := len(terms)
	for k, c := range open {
		slack := make([]float64, len(open))
		if !math.IsInf(c.lower, -1) {
			slack[k] = 1
		} else if !math.IsInf(c.upper, 1) {
			slack[k] = -1
		}
		terms = append(terms, slack)
	}
	balance := Lasso(terms, make([]float64, len(open)))
	balance.Intercept = false
	balance.Lower = append(filled(rows, 1), filled(len(open), 0)...)
	u := balance.Solve(0)
	rest := make([]float64, len(open))
	for i, t := range balance.predictions(u) {
		rest[i] = t.value()
	}
	size := math.Sqrt(dot(rest, rest))
	// What cannot be balanced is a direction that lowers no margin, if u is really the best.
	lowers := func(term []float64) bool { return dot(term, rest) < -1e-11*size }
	switch {
	case size > 1e-4 && !slices.ContainsFunc(terms, lowers):
		return Separable
	case size < 1e-9 && slices.Max(u.X) < 1e4:
		return Exists
	}
	return Borderline
}
