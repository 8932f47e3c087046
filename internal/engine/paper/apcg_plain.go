package paper

import "cmp"

// defaultFixedMu is the σ = μ/L of the solvers that never revise it. Too large a σ costs
// far more than too small a one, so it is low.
const defaultFixedMu = 1e-4

// plainAPCG is Algorithm 4.
type plainAPCG struct {
	coordinateRun
	sigma float64
}

// NewAPCG returns Algorithm 4.
func NewAPCG(run Run) Stepper {
	return &plainAPCG{newCoordinateRun(run), cmp.Or(run.Tuning.Mu, defaultFixedMu)}
}

func (s *plainAPCG) epoch()      { s.StepsWithMu(s.draw(), s.sigma) }
func (s *plainAPCG) Mu() float64 { return s.sigma }

// plainAPCG0 is Algorithm 5, which needs no μ and converges like 1/k².
type plainAPCG0 struct{ coordinateRun }

// NewAPCG0 returns Algorithm 5.
func NewAPCG0(run Run) Stepper { return &plainAPCG0{newCoordinateRun(run)} }

func (s *plainAPCG0) epoch()      { s.StepsWithoutMu(s.draw()) }
func (s *plainAPCG0) Mu() float64 { return 0 }
