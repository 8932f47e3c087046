package quadratic

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/loss"
)

// build makes the whole Hessian of some columns, and reports false if the fit was cancelled.
func (s *Coupled) build(columns []design.Column, budget *effort.Budget) bool {
	own := s.whole.parts[0].Solver
	own.activeSet.reset()
	s.whole.mixer.Reset()
	if pairwise, is := s.loss.(loss.Pairwise); is {
		return own.gram.Pair(columns, pairwise.Roots(), s.damping, budget)
	}
	return own.gram.Under(columns, s.loss.Hessian, s.loss.Curvature(), s.damping, budget)
}

// wholePays counts one more step on the diagonal if it does not.
func (s *Coupled) wholePays(p Problem) bool {
	m, count := s.matrix, len(p.X)
	if p.Lambda != s.lambda {
		s.lambda, s.spent, s.steps = p.Lambda, 0, -partialAfter
	}
	if count == 0 || count > gram.Limit {
		return false
	}
	epoch := RowsEpochCost(p.Columns, m.Rows)
	if s.wholeCostsUnder(s.mostSpent/wholeShare, p.Columns, epoch) {
		return true
	}
	s.spent += 2*epoch + evaluationCost*float64(m.Height())
	// Cox's diagonal is nearly always enough, so even a cheap Hessian waits for a long run of steps.
	if s.pairwise() || s.steps >= 0 {
		s.mostSpent = max(s.mostSpent, s.spent)
	}
	return false
}

// wholeCostsUnder counts the Hessian's factor too, given the cost of an epoch on the rows.
func (s *Coupled) wholeCostsUnder(limit float64, columns []design.Column, epoch float64) bool {
	m, cost := s.matrix, FactorCost(0, len(columns))
	if !s.pairwise() {
		// Each column has its image, and the dot products with half the others.
		return cost+float64(len(columns))*(evaluationCost*float64(m.Rows)+epoch/4) < limit
	}
	cost += pairRowCost * float64(m.Outputs-1) * float64(m.Height())
	for k := 0; k < m.Outputs && cost < limit; k++ {
		cost += float64(m.Outputs-1) * gram.New(m).RebuildCost(s.columnsOf(k, columns))
	}
	return cost < limit
}

func (s *Coupled) pairwise() bool {
	_, is := s.loss.(loss.Pairwise)
	return is
}
