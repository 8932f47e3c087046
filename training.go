package lariat

import (
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/pick"
	"github.com/lariat-go/lariat/internal/scores"
	"github.com/lariat-go/lariat/solvers"
)

// unseen is the number of a class that the training rows lack.
const unseen = -1

// split returns what a fold fits, and how it scores the models. Its own rows get no weight,
// which the solvers treat as dropping them.
func (v *validation) split(f fold) (*setup, func(*Model) float64) {
	rows, _ := v.problem.X.Dims()
	training, truth := new(*v.setup), v.problem
	p := &training.problem
	if p.Weights = slices.Clone(p.Weights); p.Weights == nil {
		p.Weights = slices.Repeat([]float64{1}, rows)
	}
	for _, i := range f.rows {
		p.Weights[i] = 0
	}
	if p.Loss == Multinomial {
		truth.Y = training.dropAbsentClasses()
		truth.Offsets = p.Offsets
	}
	if v.survival != nil {
		// A few rows have next to no risk sets of their own, so they are scored by what they add to all.
		efron := p.Ties == Efron
		return training, func(m *Model) float64 {
			t := m.linear(p.X, p.Offsets)
			return (v.survival.Loss(t, v.problem.Weights, efron) - v.survival.Loss(t, p.Weights, efron)) / f.weight
		}
	}
	return training, newHeldOut(&truth, f.scored, v.metric).score
}

// dropAbsentClasses leaves out the classes that have no weight. It returns every row's new number.
func (s *setup) dropAbsentClasses() (numbers []float64) {
	p := &s.problem
	rows, present := len(p.Y), make([]bool, len(s.classes))
	for i, class := range p.Y {
		present[int(class)] = present[int(class)] || p.Weights[i] > 0
	}
	if !slices.Contains(present, false) {
		return p.Y
	}
	var classes, offsets []float64
	var starts []Coefficients
	renumbered := slices.Repeat([]float64{unseen}, len(present))
	for k, label := range s.classes {
		if present[k] {
			renumbered[k], classes = float64(len(classes)), append(classes, label)
			if p.Offsets != nil {
				offsets = append(offsets, p.Offsets[k*rows:][:rows]...)
			}
			if len(s.settings.Starts) == len(present) {
				starts = append(starts, s.settings.Starts[k])
			}
		}
	}
	s.settings.Starts = starts
	numbers, y := make([]float64, rows), make([]float64, rows)
	for i, class := range p.Y {
		numbers[i] = renumbered[int(class)]
		y[i] = max(numbers[i], 0)
	}
	s.classes, p.Y, p.Outputs, p.Offsets = classes, y, len(classes), offsets
	return numbers
}

// scorable chooses and weighs the rows by which each fold is scored, and leaves out the folds
// that can have no score.
func (v *validation) scorable(folds []fold) ([]fold, error) {
	var kept []fold
	rows, _ := v.problem.X.Dims()
	strata := v.strata()
	for _, f := range folds {
		f.scored = f.rows
		if v.problem.Loss == Multinomial && v.metric == MetricLoss {
			// A class that training lacks has an infinite loss at every λ, which would hide the rest.
			absent := v.wholeStrata(f, strata)
			f.scored = slices.DeleteFunc(slices.Clone(f.rows), func(i int32) bool { return slices.Contains(absent, v.stratum(int(i))) })
		}
		for _, i := range f.scored {
			f.weight += numeric.Entry(v.problem.Weights, int(i), 1)
		}
		defined := len(f.scored) > 0
		if v.metric.ranks() {
			held := pickRows(&v.problem, pick.New(rows, f.rows))
			_, defined = v.metric.scorer(held, len(f.rows))(make([]float64, len(f.rows)))
		}
		if defined {
			kept = append(kept, f)
		}
	}
	switch {
	case len(kept) >= 2:
		return kept, nil
	case v.metric.ranks():
		return nil, optionError("metric", "%s compares pairs of rows within a fold, but only %d of the %d folds have such a pair: use fewer folds, or %s",
			v.metric, len(kept), len(folds), MetricLoss)
	}
	return nil, optionError("folds", "only %d of the %d hold a class that their training rows have", len(kept), len(folds))
}

// pickRows returns the response and its side vectors on some rows.
func pickRows(p *solvers.Problem, picker *pick.Picker) *solvers.Problem {
	rows, _ := p.X.Dims()
	picked := &solvers.Problem{Loss: p.Loss, HuberDelta: p.HuberDelta, Ties: p.Ties, Weights: picker.Values(p.Weights), Events: picker.Values(p.Events)}
	for response := range slices.Chunk(p.Y, rows) {
		picked.Y = append(picked.Y, picker.Values(response)...)
	}
	for offsets := range slices.Chunk(p.Offsets, rows) {
		picked.Offsets = append(picked.Offsets, picker.Values(offsets)...)
	}
	return picked
}

// sharedSurvival sorts the times once for all folds, if they are scored on all the rows.
func (v *validation) sharedSurvival() *scores.Survival {
	if v.problem.Loss != Cox || v.metric != MetricLoss {
		return nil
	}
	return scores.NewSurvival(v.problem.Y, v.problem.Events)
}
