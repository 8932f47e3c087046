package newton

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
)

// A basis has one output, and sees every change in the predictions. Where that is not so of the
// problem, it is made from a stacked copy of the face's columns, which has the intercepts' first.

// stacks reports whether the point's problem needs that.
func (e *Exact) stacks() bool { return e.p.Matrix.Outputs > 1 || e.coupled() != nil }

// coupled returns the loss if its Hessian is not diagonal.
func (e *Exact) coupled() loss.Coupled {
	coupled, _ := e.p.Loss().(loss.Coupled)
	return coupled
}

// rank returns the basis under the design's weights, or nil.
func (e *Exact) rank(columns []design.Column, ridge []float64, unpenalised int) *basis.Basis {
	m := e.p.Matrix
	if e.stacks() {
		var canonical func(wide.Vector)
		if coupled := e.coupled(); coupled != nil {
			e.p.Fresh().Evaluation()
			canonical = coupled.Canonical
		}
		all := m.WithIntercepts(columns)
		e.intercepts = len(all) - len(columns)
		if m, columns = m.Stack(all, canonical); m == nil {
			return nil
		}
	}
	return basis.New(m, columns, e.padded(ridge), e.intercepts+unpenalised, e.tame, e.budget)
}

// curve returns the basis under the loss's Hessian, with the given diagonal if that is all of it.
func (e *Exact) curve(curvature []float64) *basis.Basis {
	if coupled := e.coupled(); coupled != nil {
		return e.ranked.Under(coupled.Hessian, e.budget)
	}
	return e.ranked.Reweighted(curvature, e.budget)
}

// padded puts a zero for each intercept before a value for each member.
func (e *Exact) padded(values []float64) []float64 {
	return append(make([]float64, e.intercepts), values...)
}

// dropIntercepts leaves a step in terms of the members alone.
func (e *Exact) dropIntercepts(s *ExactStep) {
	s.X, s.Dependent = s.X[e.intercepts:], nil
	for _, d := range e.curved.Dependent {
		if d.Column >= e.intercepts {
			d.Column, d.Coefficients = d.Column-e.intercepts, d.Coefficients[e.intercepts:]
			s.Dependent = append(s.Dependent, d)
		}
	}
}

// Correction returns what a step costs, as a change to the dual point.
func (e *Exact) Correction(s *ExactStep) loss.Correction {
	p := e.p
	slopes := p.Fresh().Evaluation().Slopes
	if separable, ok := p.Loss().(loss.Separable); ok {
		return separable.Divergence(slopes, s.Slopes)
	}
	c := loss.Correction{Divergence: math.Abs(vec.Dot(s.Rows, s.Slopes))}
	for i, change := range s.Rows {
		if !(math.Abs(change) < 0.5) && p.Matrix.Weights[i%p.Matrix.Rows] > 0 {
			c.Divergence = vec.Inf
		}
	}
	return c
}
