package quadratic

import (
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/effort"
	"github.com/lariat-go/lariat/solvers/internal/gram"
	"github.com/lariat-go/lariat/solvers/internal/random"
)

// Paired is a [Composite] for a loss whose Hessian is a sum over pairs of outputs. The diagonal
// alone sees curvature where outputs move together and the loss has none, so its steps can crawl.
// Once they have cost enough beside the whole Hessian, one Gram matrix of all the members serves.
type Paired struct {
	*Composite
	whole *Composite
	// roots returns the factors of the pairs' weights, at the point: see [gram.Matrix.Pair].
	roots func() []float64

	damping float64
	current bool // whole has the curvature of the last Reweigh, and the present members
	// spent is the cost of the diagonal's steps at the present λ, and mostSpent at any.
	lambda, spent, mostSpent float64
	// Changed says that the last minimisation had another kind of model, or a new whole one.
	Changed  bool
	wasWhole bool
}

// NewPaired returns the solver for a design.
func NewPaired(m *design.Matrix, source random.Source, roots func() []float64) *Paired {
	whole := &Composite{matrix: m, parts: []part{{Solver: NewSolver(m, source)}}}
	whole.parts[0].given = true
	return &Paired{Composite: NewComposite(m, source, false), whole: whole, roots: roots}
}

// Minimise is [Solver.Minimise].
func (s *Paired) Minimise(p Problem, goal Goal, budget *effort.Budget) bool {
	own := s.whole.parts[0].Solver
	s.current = s.current && own.gram.Len() == len(p.X)
	isWhole := s.current || !p.Far && s.wholePays(p)
	s.Changed, s.wasWhole = isWhole != s.wasWhole || isWhole && !s.current, isWhole
	if !isWhole {
		return s.Composite.Minimise(p, goal, budget)
	}
	s.split(p) // so that the parts can be told who leaves
	if !s.current {
		own.activeSet.reset()
		s.whole.mixer.Reset()
		if s.current = own.gram.Pair(p.Columns, s.roots(), s.damping, budget); !s.current {
			return false
		}
	}
	return s.whole.Minimise(p, goal, budget)
}

// wholePays counts one more step on the diagonal if it does not.
func (s *Paired) wholePays(p Problem) bool {
	m, count := s.matrix, len(p.X)
	if count == 0 || count > gram.Limit {
		return false
	}
	if p.Lambda != s.lambda {
		s.lambda, s.spent = p.Lambda, 0
	}
	step := 2*RowsEpochCost(p.Columns, m.Rows) + evaluationCost*float64(m.Height())
	cost := pairRowCost*float64(m.Outputs-1)*float64(m.Height()) + FactorCost(0, count)
	if wholeShare*cost < s.mostSpent { // or the rest is not worth estimating
		for k := range s.parts {
			cost += float64(m.Outputs-1) * gram.New(m).RebuildCost(s.columnsOf(k, p.Columns))
		}
	}
	if wholeShare*cost < s.mostSpent {
		return true
	}
	s.spent += step
	s.mostSpent = max(s.mostSpent, s.spent)
	return false
}

// Reweigh is [Solver.Reweigh].
func (s *Paired) Reweigh(curvature []float64, caution Caution, roughFor []design.Column) {
	s.Composite.Reweigh(curvature, caution, roughFor)
	s.damping, s.current = caution.Damping, false
}

// Retain forgets the members that are not marked in keep.
func (s *Paired) Retain(keep []bool) {
	s.Composite.Retain(keep)
	s.whole.Retain(keep)
}
