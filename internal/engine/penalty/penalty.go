// Package penalty is the part of the objective that depends on the coefficients alone.
//
// A [Penalty] describes every column, and gives one [Term] for a column at one λ. Terms
// are plain data, so that a step makes no call. A [Set] ties all coefficients together.
package penalty

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Penalty is λ Σⱼ pⱼ (α|sⱼxⱼ| + (1−α)/2·(sⱼxⱼ)²) within bounds. A nil slice means the default,
// and any other has an entry for each coordinate.
type Penalty struct {
	L1Ratio      float64   // α
	Factors      []float64 // p
	Scales       []float64 // s: the deviations, when standardising
	Lower, Upper []float64
	// Groups, if not nil, replaces most of the L1 term by the norms of blocks.
	Groups *Groups
}

// Uniform reports whether every column's Unit is 1.
func (p *Penalty) Uniform() bool { return p.Factors == nil && p.Scales == nil }

// Plain reports whether every column has the same, unbounded term.
func (p *Penalty) Plain() bool {
	return p.Uniform() && p.Lower == nil && p.Upper == nil && p.Groups == nil
}

// Lasso reports a plain penalty with no ridge. Its dual norm is the largest gradient, so
// of all the columns at zero only that one counts in the gap.
func (p *Penalty) Lasso() bool { return p.Plain() && p.L1Ratio == 1 }

// Unit returns column j's L1 threshold when λ·α is 1.
func (p *Penalty) Unit(j int) float64 { return vec.Entry(p.Factors, j, 1) * vec.Entry(p.Scales, j, 1) }

// Excludes reports whether column j must stay at zero.
func (p *Penalty) Excludes(j int) bool { return vec.Entry(p.Factors, j, 1) > math.MaxFloat64 }

// Grouped reports whether column j is in a block. One that is unpenalised stands alone.
func (p *Penalty) Grouped(j int) bool { return p.Groups != nil && vec.Entry(p.Factors, j, 1) > 0 }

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
	t := Term{
		L1:     weight * p.L1Ratio,
		L2:     min(math.Abs(weight)*(1-p.L1Ratio)*vec.Entry(p.Scales, j, 1), math.MaxFloat64),
		Bounds: Bounds{vec.Entry(p.Lower, j, -vec.Inf), vec.Entry(p.Upper, j, vec.Inf)},
	}
	if p.Grouped(j) {
		p.Groups.join(j, &t)
	}
	return t
}

// Value returns the penalty of some coordinates at lambda.
func (p *Penalty) Value(index []int, x []float64, lambda float64) (total float64) {
	var sizes []float64 // of the blocks
	places := map[int]int{}
	t, plain := p.Term(0, lambda), p.Plain()
	for k, j := range index {
		if !plain {
			t = p.Term(j, lambda)
		}
		if total += t.Value(x[k]); t.Norm == 0 {
			continue
		}
		place, found := places[p.Groups.Leader(j)]
		if !found {
			place, places[p.Groups.Leader(j)], sizes = len(sizes), len(sizes), append(sizes, 0)
		}
		sizes[place] = math.Hypot(sizes[place], t.Norm*x[k])
	}
	return total + floats.Sum(sizes)
}
