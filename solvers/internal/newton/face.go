package newton

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/solvers/internal/basis"
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/effort"
	"github.com/lariat-go/lariat/solvers/internal/iterate"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// Face is some members that may move, each keeping a sign. The objective is smooth on it.
type Face struct {
	Members []int
	Signs   []float64
}

// Add puts in member k of a point, heading against its gradient if it is at zero.
func (f *Face) Add(p *iterate.Point, k int, gradient float64) {
	t := &p.Terms()[k]
	sign := cmp.Or(p.X()[k], -gradient, 1)
	if p.X()[k] == 0 && t.Limit(sign) == 0 {
		sign = -sign
	}
	if p.Columns()[k].Norm > 0 && t.Lower < t.Upper {
		f.Members, f.Signs = append(f.Members, k), append(f.Signs, sign)
	}
}

// Interior returns the face of those of the first count members that can move either way.
func Interior(p *iterate.Point, count int) (f Face) {
	for k, x := range p.X()[:count] {
		if p.Terms()[k].Smooth(x) {
			f.Add(p, k, 0)
		}
	}
	return f
}

func (f *Face) remove(n int) {
	f.Members, f.Signs = slices.Delete(f.Members, n, n+1), slices.Delete(f.Signs, n, n+1)
}

// sorted puts the weakest penalties first. A dependent column's gradient follows from those
// of the columns before it, whose rounding must not swamp its own threshold.
func (f Face) sorted(p *iterate.Point) (sorted Face) {
	order := make([]int, len(f.Members))
	strength := make([]float64, len(order))
	for n, k := range f.Members {
		order[n], strength[n] = n, math.Abs(p.Terms()[k].Slope(p.X()[k], f.Signs[n]))/p.Columns()[k].Norm
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(strength[a], strength[b]), cmp.Compare(f.Members[a], f.Members[b]))
	})
	for _, n := range order {
		sorted.Members, sorted.Signs = append(sorted.Members, f.Members[n]), append(sorted.Signs, f.Signs[n])
	}
	return sorted
}

// ExactStep is the Newton step on a face. Its vectors follow the face's order.
type ExactStep struct {
	Face
	basis.Step
	PenaltySlopes []float64
	Dependent     []basis.Dependence
}

// Exact finds Newton steps that see every direction, however short its columns' difference.
// It keeps its basis while the face is the same, so no member of a face may leave the point.
type Exact struct {
	p      *iterate.Point
	budget *effort.Budget

	members []int
	ridge   []float64
	// ranked has the design's weights, and curved the loss's curvature at some earlier point.
	ranked, curved *basis.Basis
	step           ExactStep
}

// NewExact returns the solver for a point. It spends none of the budget's epochs.
func NewExact(p *iterate.Point, budget *effort.Budget) *Exact { return &Exact{p: p, budget: budget} }

// Reweigh makes the next step take the loss's curvature anew.
func (e *Exact) Reweigh() { e.curved = nil }

// NearlyDependent reports whether float64 alone could have missed a direction of the last step.
func (e *Exact) NearlyDependent() bool { return e.ranked != nil && e.ranked.NearlyDependent() }

// Solve returns the step, which lasts until the next call. It is nil if the face is too
// large, the fit is cancelled, or the numbers overflow.
func (e *Exact) Solve(face Face) *ExactStep {
	if len(face.Members) > basis.Limit {
		return nil
	}
	p, s := e.p, &e.step
	s.Face, s.PenaltySlopes = face.sorted(p), vec.Resized(s.PenaltySlopes, len(face.Members))
	columns, ridge, unpenalised := make([]design.Column, len(s.Members)), make([]float64, len(s.Members)), 0
	for n, k := range s.Members {
		t := &p.Terms()[k]
		columns[n], ridge[n], s.PenaltySlopes[n] = p.Columns()[k], t.L2, t.Slope(p.X()[k], s.Signs[n])
		unpenalised += vec.CountIf(s.PenaltySlopes[n] == 0)
	}
	if e.ranked == nil || !slices.Equal(s.Members, e.members) || !slices.Equal(ridge, e.ridge) {
		e.members, e.ridge = slices.Clone(s.Members), ridge
		e.ranked, e.curved = basis.New(p.Matrix, columns, ridge, unpenalised, e.budget), nil
	}
	if p.Family.Quadratic {
		e.curved = e.ranked
	} else if e.curved == nil && e.ranked != nil {
		e.curved = e.ranked.Reweighted(p.Fresh().Curvature(), e.budget)
	}
	if e.curved == nil {
		return nil
	}
	e.curved.Solve(p.Fresh().Evaluation().Slopes, s.PenaltySlopes, &s.Step)
	s.Dependent = e.curved.Dependent
	if !vec.Finite(s.Error) || vec.FirstNonFinite(s.X) >= 0 {
		return nil
	}
	return s
}
