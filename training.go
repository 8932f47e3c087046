package lariat

import (
	"slices"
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
