package quadratic

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Coupled is a [Composite] for a loss whose Hessian is not diagonal. The diagonal alone sees
// curvature where predictions move together and the loss has none, so its steps can crawl.
// Once they have cost enough beside the whole Hessian, one Gram matrix of all the members serves.
type Coupled struct {
	*Composite
	whole *Composite
	loss  loss.Coupled // as the point last evaluated it

	from    []float64
	damping float64
	current bool // whole has the curvature of the last Reweigh, and the present members
	// spent is the cost of the diagonal's steps at the present λ, and mostSpent at any.
	lambda, spent, mostSpent float64
	// Changed says that the last minimisation had another kind of model, or a new whole one.
	Changed  bool
	wasWhole bool
	// Partial says that it moved only some members.
	Partial bool
	// steps counts those on the diagonal at the present λ, from -partialAfter or from the last that did.
	steps int
}

// NewCoupled returns the solver for a design.
func NewCoupled(m *design.Matrix, source random.Source, l loss.Coupled) *Coupled {
	whole := &Composite{matrix: m, parts: []part{{Solver: NewSolver(m, source)}}}
	whole.parts[0].given = true
	return &Coupled{Composite: NewComposite(m, source, false), whole: whole, loss: l}
}

// Minimise is [Solver.Minimise].
func (s *Coupled) Minimise(p Problem, goal Goal, budget *effort.Budget) bool {
	s.current = s.current && s.whole.parts[0].gram.Len() == len(p.X)
	isWhole := s.current || !p.Far && s.wholePays(p)
	s.Partial = false
	s.Changed, s.wasWhole = isWhole != s.wasWhole || isWhole && !s.current, isWhole
	if !isWhole {
		return s.onDiagonal(p, goal, budget)
	}
	s.split(p) // so that the parts can be told who leaves
	if !s.current {
		if s.current = s.build(p.Columns, budget); !s.current {
			return false
		}
	}
	return s.whole.Minimise(p, goal, budget)
}

// onDiagonal is for when the whole Hessian is too dear. Among several outputs, what crawls is then mostly
// a few members, which stand out in a step. So now and then those alone take one, on their part of the Hessian.
func (s *Coupled) onDiagonal(p Problem, goal Goal, budget *effort.Budget) bool {
	s.from = append(s.from[:0], p.X...)
	met := s.Composite.Minimise(p, goal, budget)
	if s.steps++; s.steps < max(partialEvery, s.matrix.Outputs/outputsPerStep) || !s.pairwise() || p.Far || len(p.X) == 0 || p.Terms[len(p.X)-1].Norm > 0 {
		return met
	}
	s.steps = 0
	members := s.crawling(p)
	part := Problem{Expansion: Expansion{Loss: p.Loss}, Ridge: p.Ridge, Setbacks: p.Setbacks}
	for _, k := range members {
		part.Columns, part.Terms = append(part.Columns, p.Columns[k]), append(part.Terms, p.Terms[k])
		part.X, part.Gradient = append(part.X, s.from[k]), append(part.Gradient, p.Gradient[k])
		part.Unpenalised += vec.CountIf(k < p.Unpenalised)
	}
	if len(members) == 0 || !s.build(part.Columns, budget) {
		return met
	}
	s.whole.Minimise(part, goal, budget)
	copy(p.X, s.from)
	for n, k := range members {
		p.X[k] = part.X[n]
	}
	s.Partial = true
	return false
}

// crawling lists the members of the columns that the last step moved most.
func (s *Coupled) crawling(p Problem) (members []int) {
	moved, order := map[int]float64{}, make([]int, len(p.X))
	column := func(k int) int { return p.Columns[k].Index % s.matrix.Cols }
	for k, x := range p.X {
		order[k], moved[column(k)] = k, max(moved[column(k)], math.Abs(x-s.from[k])*p.Columns[k].Norm)
	}
	sizes := make([]float64, len(p.X))
	for k := range sizes {
		sizes[k] = moved[column(k)]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	members = order[:min(len(order), partialSize)]
	slices.Sort(members)
	return members
}

// Reweigh is [Solver.Reweigh].
func (s *Coupled) Reweigh(curvature []float64, caution Caution, roughFor []design.Column) {
	s.Composite.Reweigh(curvature, caution, roughFor)
	s.damping, s.current = caution.Damping, false
}

// Retain forgets the members that are not marked in keep.
func (s *Coupled) Retain(keep []bool) {
	s.Composite.Retain(keep)
	s.whole.Retain(keep)
}

// InterceptChange is 0: a coupled loss finds its own intercepts, or has none.
func (s *Coupled) InterceptChange(_, _ []float64) float64 { return 0 }
