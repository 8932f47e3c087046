// Package paper holds the algorithms of Tang, Bach, Golbabaee and Davies, and the baselines
// that they compare with. Each works on all the columns, and has a file of its own.
package paper

import (
	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/random"
)

// Tuning is solvers.Tuning, which describes the fields.
type Tuning struct {
	Mu, Mu0      float64
	FirstStage   int
	Restart      bool
	RestartEvery int
	Batch        int
	StepScale    float64
}

// Run is what an algorithm works with.
type Run struct {
	Point  *iterate.Point
	Tuning Tuning
	Budget *effort.Budget
	Random random.Source
	// Constrained says that a set or a box has taken the penalty's place.
	Constrained bool
}

// A Stepper is an algorithm, written one epoch at a time.
type Stepper interface {
	// reset starts it from the run's point.
	reset()
	// epoch takes one pass's worth of steps.
	epoch()
	// iterate returns its x, in step with the point's members.
	iterate() []float64
	// Mu returns the ratio μ/L in use, or 0.
	Mu() float64
}

// Solver runs a stepper between certificates.
type Solver struct {
	Stepper
	Run
}

// Begin starts on a new λ.
func (s Solver) Begin(int) error {
	if err := s.Point.AdmitAll(s.Constrained); err != nil {
		return err
	}
	s.reset()
	return nil
}

// Advance lengthens its stretches as the run goes on, since a certificate costs about an epoch.
func (s Solver) Advance(*certify.Certificate) error {
	const shareOfRun, longestStretch = 8, 10
	budget := s.Budget
	for until := budget.Epochs + min(max(budget.Epochs/shareOfRun, 1), longestStretch); ; {
		s.epoch()
		budget.Epochs++
		if budget.Epochs+1 > until || budget.Exhausted() {
			break
		}
	}
	s.Point.Move(s.iterate())
	return nil
}
