package paper

import (
	"cmp"
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// defaultMu0 makes Algorithm 6 restart its first stage about every ten epochs.
const defaultMu0 = 0.1

// twoStageAPCG is Algorithms 3 and 6. Both are a series of runs, each starting from z = x:
// first of APCG₀, then of APCG with σ = μ/L. They differ in the lengths of the runs.
type twoStageAPCG struct {
	coordinateRun
	sigma float64
	// firstRun is the paper's K₀. Lengths are counted in steps.
	firstRun   func(d float64) float64
	firstStage float64 // what is still to be started of it
	second     bool    // the present run belongs to the second stage
	left       float64 // of the present run
}

// NewTwoStageAPCG is Algorithm 3, whose first stage is one run.
func NewTwoStageAPCG(run Run) Stepper {
	s := newStages(run)
	s.firstRun = func(d float64) float64 { return d * float64(s.Tuning.FirstStage) }
	return s
}

// NewTwoStagePlusAPCG is Algorithm 6. Its J is as many runs as cover the first stage.
func NewTwoStagePlusAPCG(run Run) Stepper {
	s := newStages(run)
	mu0 := cmp.Or(s.Tuning.Mu0, defaultMu0)
	s.firstRun = func(d float64) float64 { return math.Ceil(2*math.Sqrt(3)*d*math.Sqrt(1+1/mu0) - 2*d + 1) }
	return s
}

func newStages(run Run) *twoStageAPCG {
	run.Tuning.FirstStage = cmp.Or(run.Tuning.FirstStage, defaultFirstStage)
	return &twoStageAPCG{coordinateRun: newCoordinateRun(run), sigma: cmp.Or(run.Tuning.Mu, defaultFixedMu)}
}

// secondRun is the paper's K. The "implementation" form never restarts.
func (s *twoStageAPCG) secondRun(d float64) float64 {
	switch {
	case !s.Tuning.Restart:
		return vec.Inf
	case s.Tuning.RestartEvery > 0:
		return d * float64(s.Tuning.RestartEvery)
	}
	// Theorem 3.6: enough steps for the bound on the error to fall sixteen-fold.
	return max(1, math.Ceil(math.Log(16)/-math.Log1p(-math.Sqrt(s.sigma)/d)))
}

func (s *twoStageAPCG) reset() {
	s.coordinateRun.reset()
	s.firstStage, s.second, s.left = float64(len(s.order))*float64(s.Tuning.FirstStage), false, 0
}

func (s *twoStageAPCG) epoch() {
	for order := s.draw(); len(order) > 0; {
		if s.left == 0 {
			s.nextRun()
		}
		count := int(min(s.left, float64(len(order))))
		if s.second {
			s.StepsWithMu(order[:count], s.sigma)
		} else {
			s.StepsWithoutMu(order[:count])
		}
		order, s.left = order[count:], s.left-float64(count)
	}
}

func (s *twoStageAPCG) nextRun() {
	s.Restart()
	d := float64(len(s.order))
	if s.second = s.firstStage <= 0; s.second {
		s.left = s.secondRun(d)
		return
	}
	s.left = s.firstRun(d)
	s.firstStage -= s.left
}

func (s *twoStageAPCG) Mu() float64 {
	if !s.second {
		return 0
	}
	return s.sigma
}
