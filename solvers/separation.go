package solvers

import (
	"errors"
	"math"
)

// ErrSeparable reports a logistic problem with no minimiser.
var ErrSeparable = errors.New("unpenalised columns separate the classes, so their coefficients " +
	"grow without end and there is no minimiser; penalise or bound them")

// checkSeparation looks for proof that the logistic loss falls for ever: a direction
// that costs nothing, and raises some margins and lowers none. Under complete separation
// the point itself is soon one, and under partial separation the Newton step is.
func (s *inner) checkSeparation() error {
	p := s.p
	step, offsetStep := make([]float64, len(s.x)), 0.0
	for k := range step {
		step[k] = p.x[k] - s.start[k]
		offsetStep -= s.surrogate.means[k] * step[k]
	}
	separates, stride := p.recedes(step, offsetStep)
	s.stride = stride
	if !separates {
		separates, _ = p.recedes(append(step[:0], p.x[:len(step)]...), p.offset)
	}
	if separates {
		return ErrSeparable
	}
	return nil
}

// recedes tests one direction, less its parts that are penalised, bounded or negligible.
// It also returns the largest gain in a margin.
func (p *point) recedes(direction []float64, offset float64) (bool, float64) {
	const negligible = 1e-6
	largest := math.Abs(offset) * math.Sqrt(p.totalWeight)
	for k, v := range direction {
		if t := &p.terms[k]; !t.unpenalised() || finite(t.limit(v)) {
			direction[k] = 0
		}
		largest = max(largest, math.Abs(direction[k])*p.members[k].norm)
	}
	if math.Abs(offset)*math.Sqrt(p.totalWeight) < negligible*largest {
		offset = 0
	}
	// Each row's change is judged against the sizes of its own parts.
	changes, sizes := make([]float64, p.rows), make([]float64, p.rows)
	for k, v := range direction {
		if math.Abs(v)*p.members[k].norm < negligible*largest {
			continue
		}
		indices := p.members[k].column.Indices()
		for n, a := range p.members[k].column.Values() {
			changes[rowOf(indices, n)] += v * a
			sizes[rowOf(indices, n)] += math.Abs(v * a)
		}
	}
	gain, loses, gains := 0.0, false, false
	for i, change := range changes {
		if p.weights[i] > 0 {
			margin, size := p.signs[i]*(change+offset), sizes[i]+math.Abs(offset)
			gain = max(gain, margin)
			loses, gains = loses || margin < -1e-7*size, gains || margin > 1e-3*size
		}
	}
	return gains && !loses && gain > 0.1, gain
}
