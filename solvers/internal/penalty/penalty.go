// Package penalty is the part of the objective that depends on the coefficients alone.
//
// A [Penalty] describes every column, and gives one [Term] for a column at one λ. Terms
// are plain data, so that a step makes no call. A [Set] ties all coefficients together.
package penalty

import (
	"math"

	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// Penalty is λ Σⱼ pⱼ (α|sⱼxⱼ| + (1−α)/2·(sⱼxⱼ)²) within bounds. A nil slice means the default.
type Penalty struct {
	L1Ratio      float64   // α
	Factors      []float64 // p
	Scales       []float64 // s: the deviations, when standardising
	Lower, Upper []float64
}

// Uniform reports whether every column's Unit is 1.
func (p *Penalty) Uniform() bool { return p.Factors == nil && p.Scales == nil }

// Plain reports whether every column has the same, unbounded term.
func (p *Penalty) Plain() bool { return p.Uniform() && p.Lower == nil && p.Upper == nil }

// Lasso reports a plain penalty with no ridge. Its dual norm is the largest gradient, so
// of all the columns at zero only that one counts in the gap.
func (p *Penalty) Lasso() bool { return p.Plain() && p.L1Ratio == 1 }

// Unit returns column j's L1 threshold when λ·α is 1.
func (p *Penalty) Unit(j int) float64 { return vec.Entry(p.Factors, j, 1) * vec.Entry(p.Scales, j, 1) }

// Excludes reports whether column j must stay at zero.
func (p *Penalty) Excludes(j int) bool { return vec.Entry(p.Factors, j, 1) > math.MaxFloat64 }

// Bounded reports whether every coefficient is confined to a finite range.
func (p *Penalty) Bounded(cols int) bool {
	for j := range cols {
		if t := p.Term(j, 0); !t.Finite() {
			return false
		}
	}
	return true
}

// ScaledGradient returns the λ·α below which column j leaves zero, given its gradient there.
// It is negative if a bound at zero is in the way.
func (p *Penalty) ScaledGradient(j int, gradient float64) float64 {
	if gradient > 0 && vec.Entry(p.Lower, j, -1) == 0 || gradient < 0 && vec.Entry(p.Upper, j, 1) == 0 {
		return -math.Abs(gradient) / p.Unit(j)
	}
	return math.Abs(gradient) / p.Unit(j)
}

// Term returns column j's penalty at lambda.
func (p *Penalty) Term(j int, lambda float64) Term {
	if p.Excludes(j) {
		return Term{}
	}
	weight := min(lambda*p.Unit(j), math.MaxFloat64)
	return Term{
		L1:     weight * p.L1Ratio,
		L2:     min(math.Abs(weight)*(1-p.L1Ratio)*vec.Entry(p.Scales, j, 1), math.MaxFloat64),
		Bounds: Bounds{vec.Entry(p.Lower, j, -vec.Inf), vec.Entry(p.Upper, j, vec.Inf)},
	}
}
