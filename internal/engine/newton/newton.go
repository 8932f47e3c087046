// Package newton moves a point by proximal Newton steps: it minimises a quadratic model of
// the loss plus the penalty, and searches along the line to that minimum.
package newton

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/anderson"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/random"
)

// Stepper takes the steps. The model's curvature may be that of an earlier point, but its
// gradient is always exact.
type Stepper struct {
	quadratic.Minimiser
	// Single is the same, if the problem has one output, no blocks and a separable loss.
	Single  *quadratic.Solver
	coupled *quadratic.Coupled // or if its loss is coupled
	p       *iterate.Point
	// setbacks counts the steps in a row that the search has cut short.
	setbacks int
	// damping reins in steps that overshoot wildly across rows with no curvature left.
	damping float64
	// caution gives each row at least this share of its slope as curvature. It is the share of the
	// objective that the last step gained, since long steps overshoot on rows that are badly fitted.
	caution float64
	// age counts the steps at ageLambda that have kept an earlier curvature.
	age, ageLambda float64
	// centres says that the loss sees only the differences between outputs, so that the joint norm
	// is least when they sum to zero. A diagonal model is slow to find that.
	centres bool
	weighed bool

	// mixer speeds up the steps on a model that is only approximate.
	mixer       anderson.Mixer
	mixedLambda float64

	from, to, gradient, mixed []float64
}

// mostCaution keeps a row's own Newton step under 5. Under the least, steps are short anyway.
const leastCaution, mostCaution = 0.003, 0.2

// NewStepper returns a stepper for the point. It must be told when members leave.
func NewStepper(p *iterate.Point, source random.Source) *Stepper {
	s, groups := &Stepper{p: p}, p.Penalty.Groups
	joint := groups != nil && groups.Joint()
	coupled, isCoupled := p.Loss().(loss.Coupled)
	switch {
	case isCoupled:
		s.coupled = quadratic.NewCoupled(p.Matrix, source, coupled)
		s.Minimiser, s.centres = s.coupled, joint && p.Matrix.Outputs > 1 && groups.Within == 0
	case groups != nil || p.Matrix.Outputs > 1:
		s.Minimiser = quadratic.NewComposite(p.Matrix, source, joint && p.Family.Quadratic)
	default:
		s.Single = quadratic.NewSolver(p.Matrix, source)
		s.Minimiser = s.Single
	}
	return s
}

// Retain forgets the members that are not marked in keep.
func (s *Stepper) Retain(keep []bool) {
	s.Minimiser.Retain(keep)
	s.mixer.Retain(keep)
}

// Step moves every member, which for a quadratic loss is the whole way to the goal, and
// reports whether the goal's own measures were met. If the goal has a share, and it was not
// met or the working set is provisional, no certificate follows. The point is then left with
// the solver's estimates, which spares the next round its passes over the members.
func (s *Stepper) Step(goal quadratic.Goal, provisional bool, budget *effort.Budget) (met bool) {
	p := s.p
	if !s.weighed && goal.Lambdas == 0 && p.NonZeros() == 0 {
		s.caution = mostCaution
	}
	met = s.minimise(p.Len(), p.Lambda()*(1-p.Penalty.L1Ratio), goal, budget)
	if goal.Share > 0 && (!met || provisional) && p.Family.Quadratic && p.Unpenalised() == 0 && s.Single != nil {
		before := p.Objective()
		if gradient := s.Single.ExactGradient(); gradient != nil {
			p.MoveEstimated(s.to, gradient)
		} else {
			p.MoveLagging(s.to, s.gradient, s.Single.Evaluate)
		}
		if p.Objective() <= before {
			s.setbacks = 0
			return met
		}
		p.Move(s.from)
	}
	before := p.Objective()
	s.search()
	if s.caution = min(mostCaution, (before-p.Objective())/math.Abs(before)); !(s.caution > leastCaution) {
		s.caution = 0
	}
	return met
}

// minimise sets to, the minimum of the model over the first count members.
func (s *Stepper) minimise(count int, ridge float64, goal quadratic.Goal, budget *effort.Budget) (met bool) {
	p := s.p
	if !p.Family.Quadratic {
		s.updateCurvature(count)
	}
	s.from = append(s.from[:0], p.X()[:count]...)
	s.to = append(s.to[:0], s.from...)
	s.gradient = append(s.gradient[:0], p.Gradient(count)...)
	return s.Minimise(quadratic.Problem{
		Expansion: p.Expansion(count), X: s.to, Gradient: s.gradient, Lagging: p.Lagging(),
		Unpenalised: p.Unpenalised(), Lambda: p.Lambda(), Ridge: ridge, Far: s.caution > 0, Setbacks: s.setbacks,
	}, goal, budget)
}

func (s *Stepper) updateCurvature(count int) {
	lambda := s.p.Lambda()
	if (s.HasGram(count) || s.p.Family.Approximate && s.weighed) && s.setbacks == 0 && lambda > 0 {
		s.age++
		if lambda != s.ageLambda {
			s.age, s.ageLambda = 0, lambda
		}
		if !s.worthReweighing(count) {
			return
		}
	}
	var roughFor []design.Column
	if s.setbacks == 0 && lambda > 0 && count > s.p.Unpenalised() {
		roughFor = s.p.Columns()[:count]
	}
	var slopes []float64
	if s.p.Family.Logarithmic {
		slopes = s.p.Evaluation().Slopes // which only then have the curvature's units
	}
	s.Reweigh(s.p.Curvature(), quadratic.Caution{Slopes: slopes, Share: s.caution, Damping: s.damping}, roughFor)
	s.age, s.weighed = 0, true
	s.mixer.Shift()
}

// worthReweighing lets a dear Gram matrix stand while the curvature has changed little.
// Stale curvature only slows the steps.
func (s *Stepper) worthReweighing(count int) bool {
	const (
		evaluationCost = 10 // for each row
		// The drift allowed for each round's worth of work that a rebuild costs, and at most.
		driftPerRound, mostDrift = 0.012, 0.2
		// A few rows can hold all of a column's curvature, and lose it unseen in the drift.
		leastLife = 4
		// A model that is approximate anyway stands for so many steps, or so much drift.
		mixedLife, mixedDrift = 30, 0.1
	)
	p := s.p
	if p.Family.Approximate {
		return s.age > mixedLife || !(s.Drift(p.Curvature()) <= mixedDrift)
	}
	columns, rows := p.Columns()[:count], p.Matrix.Rows
	rebuild, round := s.RebuildCost(columns), 2*quadratic.RowsEpochCost(columns, rows)+evaluationCost*float64(rows)
	return s.age > leastLife+rebuild/round || !(s.Drift(p.Curvature()) <= min(mostDrift, driftPerRound*rebuild/round))
}
