package paper

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// epochsPerLoop is the length of an outer loop of Prox-SVRG and of Katyusha: a full
// gradient at the snapshot, then 2n steps.
const epochsPerLoop = 3

// svrg is Xiao and Zhang's Prox-SVRG, with the step η = 0.1/L. Each loop starts at the
// snapshot, and the mean of its iterates is the next one. The iterate's push is η
// times the gradient at the snapshot.
type svrg struct {
	rowRun
	v        drifting
	eta      float64
	snapshot []float64
}

// NewSVRG returns that baseline.
func NewSVRG(run Run) Stepper { return &svrg{rowRun: rowRun{Run: run}} }

func (s *svrg) reset() {
	s.snapshot = s.start()
	s.eta = 0.1 * s.stepUnit(1)
	s.v.reset(s.rowForm, slices.Clone(s.snapshot), s.eta)
	s.v.sums = make([]float64, len(s.snapshot))
}

func (s *svrg) epoch() {
	if s.epochs++; s.epochs%epochsPerLoop == 1 {
		s.fullGradient(s.snapshot, s.slopes, s.eta, s.v.push)
		copy(s.v.x, s.snapshot)
		clear(s.v.sums)
		s.v.load()
		return
	}
	order := s.draw(s.n)
	for k, i := range order {
		s.prefetch(order[k+1:], 1)
		row := s.rows.Column(int(i))
		change := s.slope(int(i), s.v.dot(row)) - s.slopes[i]
		s.v.add(row, -s.eta*change, 0)
		s.v.tick()
	}
	if s.epochs%epochsPerLoop == 0 {
		s.v.flush()
		floats.ScaleTo(s.snapshot, 1/float64(2*s.n), s.v.sums)
	}
}

func (s *svrg) iterate() []float64 { return s.coefficients(s.snapshot) }
