package quadratic

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Problem is one minimisation.
type Problem struct {
	Expansion
	// X is the point of the expansion, and Gradient the loss's there. Both are moved.
	X, Gradient []float64
	// Lagging says that each gradient is from before its coordinate's last step.
	Lagging bool
	// Unpenalised counts the leading columns that the certificate will fit for itself.
	Unpenalised int
	// Lambda changes whenever the terms do, and Ridge whenever their L2 weights do.
	Lambda, Ridge float64
	// Far says that steps are still long, and the curvature changing fast.
	Far bool
	// Setbacks counts the recent solutions that were no good, and so favours APCG.
	Setbacks int
}

// Goal says how far to minimise, and what work is still to come.
type Goal struct {
	// Either of these is enough. Noise is the stationarity that rounding alone can cause.
	Gap, Stationarity, Noise float64
	// Share, if positive, also ends the work when the energy has shrunk by that factor.
	Share float64
	// Until, if positive, ends APCG once the budget has counted so many epochs.
	Until float64
	// Growing marks a set that is still growing fast, and may outgrow a Gram matrix.
	Growing bool
	// Reused says that many steps will share the model's curvature.
	Reused bool
	// Flat marks a problem that is nearly linear along dependent columns. Only the active-set
	// method follows those to their end.
	Flat bool
	// Rough allows a Gram matrix in float32, since the exact gradient will be taken again.
	Rough bool
	// Beyond is the factor by which the gap must fall in all, and Lambdas the number of
	// fits to come. Both make a Gram matrix a better investment.
	Beyond  float64
	Lambdas int
}

// Tally counts the work on each route.
type Tally struct {
	Sweeps, MixedEpochs, RowEpochs, GramEpochs, NewtonSteps, BlockSolves int
	// The work on Gram matrices, in each of their four ways.
	SparseTiles, DenseColumns, ByRows, ByBits int
}

// Solver has three routes, and moves to a dearer one when its estimated cost falls below
// that of going on:
//
//   - plain sweeps, mixed sweeps and then adaptive APCG, on the rows, with exact steps on a few outliers;
//   - APCG on a Gram matrix, when columns are long beside their number;
//   - an active-set method on a Cholesky factor, when APCG is slow or signs have settled.
//
// The Gram matrix, the factor, the estimate of μ and the regret last from one problem to the next.
type Solver struct {
	*Model
	Tally  Tally
	random random.Source

	gram      *gram.Matrix
	given     bool // the Gram matrix is the only form of the problem
	activeSet activeSet
	apcg      APCG
	mixing    mixing
	block     block
	batch     batch
	estimate  MuEstimate
	dual      penalty.Dual
	order     []int32
	// regret is the work of earlier routes' steps since steps last reached a goal.
	regret float64
}

// NewSolver returns a solver with a model of its own.
func NewSolver(m *design.Matrix, source random.Source) *Solver {
	return &Solver{Model: NewModel(m), gram: gram.New(m), random: source, estimate: NewMuEstimate(FirstMu)}
}

// Mu returns the ratio μ/L in use.
func (s *Solver) Mu() float64 { return s.estimate.Sigma }

// HasGram reports whether a Gram matrix exists, and can cover so many columns.
func (s *Solver) HasGram(count int) bool { return s.gram.Len() > 0 && count <= gram.Limit }

// Retain forgets the columns that are not marked in keep.
func (s *Solver) Retain(keep []bool) {
	s.retain(keep)
	s.gram.Retain(keep)
	s.activeSet.retain(keep)
}

// Reweigh is the model's, and discards all that rested on the old weights. They may be rounded
// to suit a Gram matrix of the columns in roughFor.
func (s *Solver) Reweigh(curvature []float64, caution Caution, roughFor []design.Column) {
	s.Model.Reweigh(curvature, caution)
	s.gram.Reweigh(s.weights)
	s.gram.Coarsen(roughFor) // which keeps their sum
	s.activeSet.reset()
}

// RebuildCost estimates the work that Reweigh would discard.
func (s *Solver) RebuildCost(columns []design.Column) float64 {
	return s.gram.RebuildCost(columns) + FactorCost(0, len(s.activeSet.face))
}

// Minimise moves p.X to the goal, or as far as rounding and the budget allow. It reports
// whether the goal's own measures were met, and not just its share.
func (s *Solver) Minimise(p Problem, goal Goal, budget *effort.Budget) (met bool) {
	r := route{Solver: s, Problem: p, goal: goal, budget: budget}
	reached := r.run()
	met = !(r.shortfall > 1)
	// With more non-zeros than rows, steps can reach a share in every round and still crawl.
	if !met && (!reached || vec.NonZeros(p.X) > s.matrix.Rows) {
		s.regret += r.spent
	} else if r.spent > 0 {
		s.regret = 0
	}
	return met
}

// ExactGradient returns the model's gradient at the last solution, if it is known without a
// pass over the columns. If not, it returns nil, and Evaluate can be used.
func (s *Solver) ExactGradient() []float64 {
	if s.form.onGram {
		return s.form.residual
	}
	return nil
}

// Evaluate reads a quadratic loss's value and slopes off the last solution.
func (s *Solver) Evaluate(e *loss.Evaluation) { s.evaluate(e) }

// allowRough lets the Gram matrix be in float32, while all goes well. More columns than rows are
// dependent, and its margin would stop Newton steps from following them to a zero.
func (s *Solver) allowRough(p *Problem, goal *Goal) {
	tall := float64(len(p.X)) < s.matrix.TotalWeight
	if s.gram.SetRough(goal.Rough && tall && p.Setbacks == 0 && p.Unpenalised == 0) {
		s.activeSet.reset()
	}
}

// missedBy returns the factor by which the form falls short of the goal, given its gradient.
func (r *route) missedBy() float64 {
	r.dual.Reset()
	for k := range r.X {
		c := &r.q.coordinates[k]
		r.addTo(&r.dual, k, &c.Term, c, r.goal.Noise)
	}
	return r.goal.missedBy(&r.dual, r.Loss)
}

// addTo puts member k in an estimate of the gap.
func (p *Problem) addTo(dual *penalty.Dual, k int, t *penalty.Term, c *coordinate, noise float64) {
	if k < p.Unpenalised {
		noise = vec.Inf
		violation := c.Violation(p.X[k], p.Gradient[k])
		dual.Charge(violation * violation * c.step)
	}
	dual.Estimate(t, p.X[k], p.Gradient[k], c.norm, noise)
}

func (g *Goal) missedBy(dual *penalty.Dual, e *loss.Evaluation) float64 {
	factor := dual.Stationarity / g.Stationarity
	if g.Gap > 0 {
		gap, _ := dual.Gap(e.Slack)
		factor = min(factor, gap/g.Gap)
	}
	return factor
}
