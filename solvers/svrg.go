package solvers

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/kernels"
)

// epochsPerLoop is the length of an outer loop of Prox-SVRG and of Katyusha: a full
// gradient at the snapshot, then 2n steps.
const epochsPerLoop = 3

// svrg is Xiao and Zhang's Prox-SVRG, with the step η = 0.1/L. Each loop starts at the
// snapshot, and the mean of its iterates is the next one. The lazy vector's push is η
// times the gradient at the snapshot.
type svrg struct {
	rowRun
	lazy     lazyVector
	eta      float64
	snapshot []float64
}

func newSVRG(d *driver) stepper { return &svrg{rowRun: rowRun{d: d}} }

func (s *svrg) reset() {
	s.snapshot = s.start()
	s.eta = 0.1 * s.stepUnit(1)
	s.lazy.reset(s.rowForm, slices.Clone(s.snapshot), s.eta)
	s.lazy.sums = make([]float64, len(s.snapshot))
}

func (s *svrg) epoch() {
	lazy := &s.lazy
	if s.epochs++; s.epochs%epochsPerLoop == 1 {
		s.fullGradient(s.snapshot, s.slopes, s.eta, lazy.push)
		copy(lazy.x, s.snapshot)
		clear(lazy.sums)
		return
	}
	for _, i := range s.draw(s.n) {
		row := s.rows.Column(int(i))
		lazy.catchUp(row)
		kernels.Axpy(-s.eta*(s.slope(int(i), row, lazy.x)-s.slopes[i]), row, lazy.x)
		lazy.tick()
	}
	if s.epochs%epochsPerLoop == 0 {
		lazy.catchUpAll()
		floats.ScaleTo(s.snapshot, 1/float64(2*s.n), lazy.sums)
	}
}

func (s *svrg) iterate() []float64 { return s.coefficients(s.snapshot) }
