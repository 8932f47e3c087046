package newton

import (
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// FitUnpenalised minimises over the unpenalised members until their gradients are
// down to rounding. afterStep may be nil.
func (s *Stepper) FitUnpenalised(budget *effort.Budget, afterStep func(from []float64) error) error {
	const (
		mostSteps, patience = 200, 2
		// forcing is the share of the gradient that a step leaves, if the curvature will change.
		forcing = 1e-4
	)
	p := s.p
	count := p.Unpenalised()
	var trend effort.Trend
	var dual penalty.Dual
	for step := 0; step < mostSteps && count > 0; step++ {
		noise, value := p.Noise(), p.Evaluation().Value
		dual.Reset()
		for k, gradient := range p.Gradient(count) {
			dual.Estimate(&p.Terms()[k], p.X()[k], gradient, p.Columns()[k].Norm, noise)
		}
		trend.Note(value, dual.Stationarity)
		if !(dual.Stationarity > noise) || trend.Stuck(patience) || budget.Exhausted() || !vec.Finite(value) {
			break
		}
		goal := quadratic.Goal{Stationarity: noise / 4, Noise: noise / 4}
		if !p.Family.Quadratic {
			goal.Stationarity = max(goal.Stationarity, forcing*dual.Stationarity)
		}
		s.minimise(count, 0, goal, budget)
		s.search()
		if afterStep == nil {
			continue
		}
		if err := afterStep(s.from); err != nil {
			return err
		}
	}
	return nil
}
