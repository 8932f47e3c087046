package paper

import (
	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// katyusha is Allen-Zhu's Algorithm 2, for objectives that are not strongly convex. In loop s,
// with τ₁ = 2/(s+4) and g the SVRG estimate of the gradient at x:
//
//	x = τ₁·z + ½·snapshot + (½−τ₁)·y
//	z ← a proximal step of 1/(3τ₁L) from z along −g
//	y ← a proximal step of 1/(3L) from x along −g
//
// The next snapshot is the mean of y. Every step costs all the columns.
type katyusha struct {
	rowRun
	variables   []katyushaVariable
	x, snapshot []float64
	mean, g     []float64 // the gradient at the snapshot, and the estimate
	tau, step   float64   // τ₁ and 1/(3L)
}

type katyushaVariable struct {
	y, z, sum  float64
	forY, forZ penalty.Map
}

// NewKatyusha returns that baseline.
func NewKatyusha(run Run) Stepper { return &katyusha{rowRun: rowRun{Run: run}} }

func (s *katyusha) reset() {
	s.snapshot = s.start()
	s.step = s.stepUnit(1) / 3
	count := len(s.snapshot)
	s.variables, s.x, s.mean, s.g = vec.Resized(s.variables, count), vec.Resized(s.x, count), vec.Resized(s.mean, count), vec.Resized(s.g, count)
	for k, x := range s.snapshot {
		s.variables[k] = katyushaVariable{y: x, z: x, forY: s.proximal(k, s.step)}
	}
}

func (s *katyusha) epoch() {
	if s.epochs++; s.epochs%epochsPerLoop == 1 {
		s.beginLoop(s.epochs / epochsPerLoop)
		return
	}
	for k, i := range s.draw(s.n) {
		row := s.rows.Column(int(i))
		copy(s.g, s.mean)
		kernels.Axpy(s.slope(int(i), kernels.Dot(row, s.x))-s.slopes[i], row, s.g)
		if s.move(); s.cancelled(k) {
			return
		}
	}
	if s.epochs%epochsPerLoop == 0 {
		for k := range s.variables {
			s.snapshot[k] = s.variables[k].sum
		}
		floats.Scale(1/float64(2*s.n), s.snapshot)
	}
}

func (s *katyusha) beginLoop(loop int) {
	s.tau = 2 / float64(loop+4)
	s.fullGradient(s.snapshot, s.slopes, 1, s.mean)
	for k := range s.variables {
		v := &s.variables[k]
		v.sum, v.forZ = 0, s.proximal(k, s.step/s.tau)
		s.x[k] = v.couple(s.tau, s.snapshot[k])
	}
}

func (s *katyusha) move() {
	tau, short, long := s.tau, s.step, s.step/s.tau
	x, variables, snapshot := s.x[:len(s.g)], s.variables[:len(s.g)], s.snapshot[:len(s.g)]
	for k, g := range s.g {
		v := &variables[k]
		v.z, v.y = v.forZ.Apply(v.z-long*g), v.forY.Apply(x[k]-short*g)
		v.sum += v.y
		x[k] = v.couple(tau, snapshot[k])
	}
}

func (v *katyushaVariable) couple(tau, snapshot float64) float64 {
	return tau*v.z + snapshot/2 + (0.5-tau)*v.y
}

func (s *katyusha) iterate() []float64 { return s.coefficients(s.snapshot) }
