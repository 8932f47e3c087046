package lariat

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/solvers"
)

// relaxer refits supports without the penalty, and remembers the last.
type relaxer struct {
	*setup
	known   bool
	support []int
	refit   *Model // nil if the support has no minimiser
}

// relax gives m the coefficients of its refit, if there is one.
func (r *relaxer) relax(ctx context.Context, m *Model) (err error) {
	if support := m.support(); !r.known || !slices.Equal(support, r.support) {
		r.known, r.support = true, support
		if r.refit, err = r.unpenalised(ctx, support, m); err != nil && !errors.Is(err, ErrSeparable) {
			return err
		}
	}
	if r.refit == nil {
		return nil
	}
	m.Relaxed, m.Intercept, m.Coefficients, m.Outputs = true, r.refit.Intercept, cloned(r.refit.Coefficients), nil
	for _, output := range r.refit.Outputs {
		m.Outputs = append(m.Outputs, Output{Intercept: output.Intercept, Coefficients: cloned(output.Coefficients)})
	}
	fit := &r.refit.Fit
	m.Fit.Objective, m.Fit.Gap, m.Fit.Epochs, m.Fit.Seconds = fit.Objective, nil, m.Fit.Epochs+fit.Epochs, m.Fit.Seconds+fit.Seconds
	if fit.Gap != nil {
		m.Fit.Gap = new(*fit.Gap)
	}
	if fit.Status != Converged {
		m.Fit.Status = fit.Status
	}
	fit.Epochs, fit.Seconds = 0, 0 // the next model of this support gets it for nothing
	return nil
}

func cloned(c Coefficients) Coefficients {
	return Coefficients{Index: slices.Clone(c.Index), Value: slices.Clone(c.Value)}
}

// largestCertifiedRefit is the most coefficients for which a gap is worth its factorisation, whose
// cost grows with their square. Up to here that about doubles the time of a refit.
const largestCertifiedRefit = 500

// unpenalised fits some columns with no penalty, from a start.
func (s setup) unpenalised(ctx context.Context, columns []int, start *Model) (*Model, error) {
	p := &s.problem
	p.PenaltyFactors = slices.Repeat([]float64{math.Inf(1)}, start.Features)
	// Either a factor or a λ of zero removes the penalty. Only the factor gives a gap.
	factor, lambda := 0.0, 1.0
	if len(columns)*max(p.Outputs, 1) > largestCertifiedRefit {
		factor, lambda = 1, 0
	}
	for _, j := range columns {
		p.PenaltyFactors[j] = factor
	}
	p.L1Ratio, p.Groups, p.Within, p.Joint = nil, nil, 0, false
	s.relax, s.settings.Solver, s.settings.Tuning, s.settings.Progress = false, solvers.Auto, Tuning{}, nil
	s.startFrom(start)
	return s.fit(ctx, solvers.Lambdas{Values: []float64{lambda}})
}
