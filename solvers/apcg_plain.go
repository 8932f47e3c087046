package solvers

import "cmp"

// defaultFixedMu is the σ = μ/L of the solvers that never revise it. Too large a σ costs
// far more than too small a one, so it is low.
const defaultFixedMu = 1e-4

// plainAPCG is Algorithm 4, whose steps are in apcg.go.
type plainAPCG struct {
	coordinateRun
	sigma float64
}

func newPlainAPCG(d *driver) stepper {
	return &plainAPCG{newCoordinateRun(d), cmp.Or(d.settings.Tuning.Mu, defaultFixedMu)}
}

func (s *plainAPCG) epoch()      { s.stepsWithMu(s.draw(), s.sigma) }
func (s *plainAPCG) mu() float64 { return s.sigma }

// plainAPCG0 is Algorithm 5, which needs no μ and converges like 1/k².
type plainAPCG0 struct{ coordinateRun }

func newPlainAPCG0(d *driver) stepper { return &plainAPCG0{newCoordinateRun(d)} }

func (s *plainAPCG0) epoch()      { s.stepsWithoutMu(s.draw()) }
func (s *plainAPCG0) mu() float64 { return 0 }
