package auto

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// BallSolver minimises the loss over a ball or a simplex. It searches for the multiplier λ at
// which the penalised solution has the size N(x) that the set allows, and solves each
// penalised problem from the one before. Between searches it leaves the point in the set.
type BallSolver struct {
	*Solver
	bracket bracket
	// best is the feasible point with the least loss so far.
	best solution
	// finalShare of the tolerance is what finalGap allows.
	finalShare float64
}

// solution is a point that was found at one multiplier.
type solution struct {
	lambda, size, loss float64
	gap                float64 // of the penalised problem
	index              []int
	value              []float64
}

// NewBallSolver returns the solver for a point that has a Ball.
func NewBallSolver(s *Solver) *BallSolver { return &BallSolver{Solver: s, finalShare: ballAim} }

// Advance tries multipliers until a certificate is likely to succeed.
func (s *BallSolver) Advance(c *certify.Certificate) error {
	p, b := s.p, &s.bracket
	if b.limit == 0 {
		s.best = s.solution()
		*b = newBracket(p.Ball, p.NullValue())
		b.next = s.firstMultiplier(c)
	}
	for range multipliersPerCertificate {
		moved, err := s.predict()
		if err != nil {
			return err
		}
		gap, err := s.solveAt(b.next, !moved)
		if err != nil {
			return err
		}
		if s.budget.Exhausted() {
			break
		}
		latest := s.solution()
		latest.gap = gap
		b.add(latest, s.leastMultiplier(latest.loss), s.finalGap())
		if final := s.finalGap(); b.inexactness() <= final && b.expectedGap() <= final || b.outside != nil && b.mixedLoss() <= final {
			s.finalShare /= 2 // in case that certificate fails
			break
		}
	}
	if err := s.enterSet(); err != nil || s.finalShare > leastFinalShare {
		return err
	}
	return effort.ErrNoProgress
}

// predict moves the point along the line through the last two solutions, to the boundary, if
// the next multiplier is the secant's. For a Lasso that is exact until the support changes. It goes
// back inside from a solution that has run far along dependent columns.
func (s *BallSolver) predict() (moved bool, err error) {
	b := &s.bracket
	if b.latest.size > farOutside*b.limit && b.inside.size > 0 && b.next > 0 {
		return false, s.moveTo([]*solution{&b.inside}, []float64{1})
	}
	share := (b.limit - b.latest.size) / (b.past.size - b.latest.size)
	if b.next != b.secant() || !(share >= -longestPrediction && share <= 1) || b.past.lambda == vec.Inf {
		return false, nil
	}
	return true, s.moveTo([]*solution{&b.latest, &b.past}, []float64{1 - share, share})
}

// firstMultiplier guesses from a warm start's optimality condition, or else from the gradient at zero.
func (s *BallSolver) firstMultiplier(c *certify.Certificate) float64 {
	p := s.p
	lambda := s.impliedMultiplier()
	if p.NonZeros() <= 1 || !(lambda > 0) {
		p.Move(make([]float64, p.Len()))
		lambda = p.Lambda() / firstStep
		if p.Ball.Shape == penalty.L2Ball {
			// At ‖∇f(0)‖/R the solution is just inside, if the ridge dwarfs the loss's curvature.
			lambda = 0
			for _, outside := range c.Assessment.Candidates {
				lambda = math.Hypot(lambda, outside.Gradient/p.Ball.Radius)
			}
		}
	}
	return max(lambda, s.leastMultiplier(c.Objective))
}

// impliedMultiplier is the λ at which the objective is stationary along x itself.
func (s *BallSolver) impliedMultiplier() float64 {
	p := s.p
	return -vec.Dot(p.Gradient(p.Len()), p.X()) / (p.Ball.Degree() * p.Ball.Size(p.X()))
}

// leastMultiplier is so small that a solution inside the set is within the tolerance of the
// constrained optimum. No search need come nearer to zero.
func (s *BallSolver) leastMultiplier(loss float64) float64 {
	return max(leastShare*s.certifier.GapGoal(s.likelyLoss(loss))/s.bracket.limit, design.Tiny*design.Tiny*design.Tiny)
}

// finalGap is as much as a penalised solution, or the search, may add to the last gap.
func (s *BallSolver) finalGap() float64 {
	return s.finalShare * s.certifier.GapGoal(s.likelyLoss(s.p.Evaluation().Value))
}

// likelyLoss guesses the optimum's from a solution's. One inside the simplex may have far less.
func (s *BallSolver) likelyLoss(loss float64) float64 {
	if s.bracket.equality && s.bracket.outside == nil {
		return s.best.loss
	}
	if b := &s.bracket; b.equality {
		loss = b.mixedLoss()
	}
	return min(loss, s.best.loss)
}

func (s *BallSolver) setMultiplier(lambda float64) { s.p.SetLambda(lambda / s.p.Matrix.TotalWeight) }

// solveAt minimises at one multiplier, as closely as it takes to tell which side of the
// boundary the solution is on. It returns the gap. A start that has the last solution's size
// would teach the search nothing, and so must be stepped from.
func (s *BallSolver) solveAt(lambda float64, mustStep bool) (gap float64, err error) {
	p := s.p
	s.setMultiplier(lambda)
	s.history = history{firstEpoch: s.budget.Epochs}
	var trend effort.Trend
	for stuck := false; ; {
		a, err := s.certifier.Assess()
		if err != nil {
			return 0, err
		}
		size, final := p.Ball.Size(p.X()), s.finalGap()
		s.gapGoal = max(final, min(s.bracket.enough(lambda, size, trend.Checks() == 0), loosestGap*a.Objective))
		trend.Note(a.Gap, p.Objective())
		// No loss is negative, so a point that fits well is as good as exact.
		gap = min(a.Gap, p.Evaluation().Value+math.Abs(lambda)*s.bracket.limit)
		switch {
		case mustStep && trend.Checks() == 1 && gap > 0:
			s.gapGoal = min(s.gapGoal, a.Gap/2)
		case gap <= final || stuck || trend.Stuck(multiplierPatience) || s.budget.Exhausted():
			return gap, nil
		case trend.Checks() > 1 && (a.Gap <= s.gapGoal || lambda < 0 && size >= farOutside*s.bracket.limit):
			return gap, nil
		}
		err = s.advance(a, a.Gap)
		if stuck = errors.Is(err, effort.ErrNoProgress); err != nil && !stuck {
			return 0, err
		}
	}
}

func (s *BallSolver) solution() solution {
	p := s.p
	at := solution{lambda: p.Lambda(), size: p.Ball.Size(p.X()), loss: p.Evaluation().Value}
	for k, x := range p.X() {
		if x != 0 {
			at.index, at.value = append(at.index, p.Columns()[k].Index), append(at.value, x)
		}
	}
	return at
}

// enterSet moves the point into the set, and gives it the multiplier that certifies it best.
func (s *BallSolver) enterSet() error {
	p, b := s.p, &s.bracket
	var err error
	switch {
	case s.budget.Exhausted():
		// The search is unfinished, so take what it has got to.
	case b.outside != nil:
		share := b.mixture()
		err = s.moveTo([]*solution{&b.inside, b.outside}, []float64{1 - share, share})
	default:
		err = s.moveTo([]*solution{&b.inside}, []float64{1})
	}
	if err != nil {
		return err
	}
	feasible := s.rescale()
	if feasible && p.Evaluation().Value <= s.best.loss {
		s.best = s.solution()
	} else if !feasible || s.budget.Exhausted() {
		err = s.moveTo([]*solution{&s.best}, []float64{1})
	}
	lambda, least := s.impliedMultiplier(), s.leastMultiplier(p.Evaluation().Value)
	switch {
	case b.outside == nil && !b.equality && b.inside.lambda < vec.Inf:
		s.setMultiplier(b.inside.lambda)
	case lambda > least || lambda < -least && b.equality:
		s.setMultiplier(lambda)
	default:
		s.setMultiplier(least)
	}
	return err
}

// rescale puts the point on the boundary if it must be there, and reports whether it could.
func (s *BallSolver) rescale() bool {
	p := s.p
	size, limit := p.Ball.Size(p.X()), s.bracket.limit
	if size == limit || size < limit && !s.bracket.equality {
		return true
	}
	factor := math.Pow(limit/size, 1/p.Ball.Degree())
	if !vec.Finite(factor) || factor == 0 {
		return false
	}
	p.Move(floats.ScaleTo(make([]float64, p.Len()), factor, p.X()))
	return vec.Finite(p.Evaluation().Value)
}

// moveTo moves the point to a combination of solutions, of which only the last may have a negative share.
func (s *BallSolver) moveTo(solutions []*solution, shares []float64) error {
	p := s.p
	byColumn := make([]float64, p.Matrix.Cols)
	for n, at := range solutions {
		for k, j := range at.index {
			// A coefficient that is extrapolated through zero stays there.
			next := byColumn[j] + shares[n]*at.value[k]
			if shares[n] < 0 && next*byColumn[j] <= 0 {
				next = 0
			}
			byColumn[j] = next
			if next == 0 || p.Has(j) {
				continue
			}
			if err := p.Admit(j); err != nil {
				return err
			}
		}
	}
	x := make([]float64, p.Len())
	for k, column := range p.Columns() {
		x[k] = byColumn[column.Index]
	}
	if !slices.Equal(x, p.X()) {
		p.Move(x)
	}
	return nil
}
