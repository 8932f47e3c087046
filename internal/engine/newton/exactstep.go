package newton

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// ExactStep is the Newton step on a face. Its vectors follow the face's order.
type ExactStep struct {
	Face
	basis.Step
	PenaltySlopes []float64
	Dependent     []basis.Dependence
	// Gain is the fall in the quadratic model.
	Gain float64
	// straight is the part of the ridges' curvature along the step that blocks do not have.
	straight float64
	// turn is half the square of the largest angle through which it turns a block.
	turn float64
}

// Exact finds Newton steps that see every direction, however short its columns' difference.
// It keeps its basis while the face is the same, so no member of a face may leave the point.
type Exact struct {
	p      *iterate.Point
	budget *effort.Budget
	// Allowance, if positive, lowers the multiplications that one minimisation may take.
	Allowance float64

	// tame takes columns for dependent that differ only by the rounding of their entries.
	tame    bool
	members []int
	ridge   []float64
	// ranked has the design's weights, and curved the loss's curvature at some earlier point.
	ranked, curved *basis.Basis
	intercepts     int // the columns that come before the members in a stacked basis
	moves          int // the point's, when curved was made
	step           ExactStep
}

// NewExact returns the solver for a point. It spends none of the budget's epochs.
func NewExact(p *iterate.Point, budget *effort.Budget) *Exact { return &Exact{p: p, budget: budget} }

// NearlyDependent reports whether float64 alone could miss a direction on a face.
func (e *Exact) NearlyDependent(face Face) bool {
	return e.solve(face) != nil && e.ranked.NearlyDependent()
}

// DualStep returns a step whose change in the slopes is feasible for the dual, or nil. It
// may rest on an old curvature, if its divergence is at most enough.
//
// A saturated row with large entries can hold all the curvature along some direction, and so
// hide what the others would gain there. The step then takes its slope out of the dual's
// domain. Such a row is left out in the next attempt.
func (e *Exact) DualStep(face Face, enough float64) *ExactStep {
	const mostAttempts = 8
	step := e.solve(face)
	if step == nil || e.p.Family.Quadratic || e.divergence(step) <= enough {
		return step
	}
	own := e.p.Fresh().Evaluation().Slopes
	slopes, curvature := slices.Clone(own), slices.Clone(e.curvature())
	for attempt := range mostAttempts {
		e.curved = e.curve(curvature)
		step = e.stepFor(slopes)
		if attempt > 0 {
			e.curved = nil // it suits these slopes only
		}
		if step == nil {
			return nil
		}
		for i, slope := range slopes {
			step.Slopes[i] += slope - own[i]
		}
		if e.divergence(step) < vec.Inf {
			return step
		}
		if e.coupled() != nil {
			break
		}
		for i, change := range step.Slopes {
			if curvature[i] > 0 && math.Abs(change) >= curvature[i] {
				// Zero is feasible, and near if the row is on its own side.
				if math.Abs(slopes[i]) < 2*curvature[i] {
					slopes[i] = 0
				}
				curvature[i] = 0
			}
		}
	}
	return nil
}

func (e *Exact) divergence(s *ExactStep) float64 {
	c := e.Correction(s)
	if c.Shrinking > 0 {
		return c.Divergence + e.p.Evaluation().Slack(1-c.Shrinking)
	}
	return c.Divergence
}

func (e *Exact) curvature() []float64 {
	if kinked, ok := e.p.Loss().(loss.Kinked); ok {
		e.p.Fresh().Evaluation()
		return kinked.TrueCurvature()
	}
	return e.p.Fresh().Curvature()
}

// solve returns the step, which lasts until the next call. It is nil if the face is too
// large, the fit is cancelled, or the numbers overflow.
func (e *Exact) solve(face Face) *ExactStep {
	if len(face.Members) > basis.Limit {
		e.ranked = nil
		return nil
	}
	p, s := e.p, &e.step
	s.Face, s.PenaltySlopes = face.sorted(p), vec.Resized(s.PenaltySlopes, len(face.Members))
	columns, ridge, unpenalised := make([]design.Column, len(s.Members)), make([]float64, len(s.Members)), 0
	terms := p.Majorants()
	for n, k := range s.Members {
		columns[n], ridge[n] = p.Columns()[k], terms[k].L2
		unpenalised += vec.CountIf(terms[k].Slope(p.X()[k], s.Signs[n]) == 0)
	}
	if e.ranked == nil || !slices.Equal(s.Members, e.members) || !slices.Equal(ridge, e.ridge) {
		e.members, e.ridge = slices.Clone(s.Members), ridge
		e.ranked, e.curved = e.rank(columns, ridge, unpenalised), nil
	}
	if p.Family.Quadratic {
		e.curved = e.ranked
	} else if e.ranked != nil && (e.curved == nil || e.coupled() != nil && e.moves != p.Moves()) { // a Hessian follows the point
		e.curved, e.moves = e.curve(e.curvature()), p.Moves()
	}
	return e.stepFor(p.Fresh().Evaluation().Slopes)
}

// dampedStep is the last solve again, for where rows are so saturated that they have no curvature
// to stop a step. It is of no use to the dual.
func (e *Exact) dampedStep() *ExactStep {
	const damping = 1e-12
	p := e.p
	if e.ranked == nil {
		return nil
	}
	floor := scaled(damping*p.Smoothness(), slices.Repeat(p.Matrix.Weights, p.Matrix.Outputs))
	if coupled := e.coupled(); coupled != nil {
		e.curved = e.ranked.Under(func(change, out []float64) {
			coupled.Hessian(change, out)
			for i, v := range change {
				out[i] += floor[i] * v
			}
		}, e.budget)
	} else {
		vec.Axpy(1, e.curvature(), floor)
		e.curved = e.ranked.Reweighted(floor, e.budget)
	}
	defer func() { e.curved = nil }()
	return e.stepFor(p.Fresh().Evaluation().Slopes)
}

func (e *Exact) stepFor(slopes []float64) *ExactStep {
	if e.curved == nil {
		return nil
	}
	s, terms := &e.step, e.p.Majorants()
	for n, k := range s.Members {
		s.PenaltySlopes[n] = terms[k].Slope(e.p.X()[k], s.Signs[n])
	}
	e.curved.Solve(slopes, e.padded(s.PenaltySlopes), &s.Step)
	s.Gain = s.Decrement / 2
	if !e.straighten(slopes, s) {
		return nil
	}
	e.dropIntercepts(s)
	if !vec.Finite(s.Error) || vec.FirstNonFinite(s.X) >= 0 {
		return nil
	}
	return s
}
