package solvers

import (
	"cmp"
	"math"
)

// The paper's settings for Algorithm 7.
const (
	defaultMu         = 0.1
	defaultFirstStage = 20
	epochsPerReview   = 10
)

// muEstimate is step 4 of Algorithm 7. It halves σ = μ/L when the gradient map has
// shrunk more slowly than σ promises, and doubles it otherwise.
type muEstimate struct {
	sigma      float64
	strictness float64 // the paper's C
	previous   float64 // the gradient map at the last review
	streak     int     // halvings in a row if negative, doublings if positive
}

func newMuEstimate(sigma float64) muEstimate { return muEstimate{sigma: sigma, strictness: 1} }

// review takes the gradient map after so many epochs of d steps, and reports whether the
// momentum must be dropped.
func (e *muEstimate) review(gradientMap float64, epochs, d int) (restart bool) {
	promised := math.Pow(1-math.Sqrt(e.sigma)/float64(d), float64(epochs)*float64(d))
	restart = gradientMap >= e.strictness*promised*e.previous
	e.previous = gradientMap
	switch {
	case restart:
		e.sigma, e.streak = max(e.sigma/2, epsilon), min(e.streak, 0)-1
	case e.sigma > 0.5:
		e.sigma, e.streak = 1, 0
	default:
		e.sigma, e.streak = 2*e.sigma, max(e.streak, 0)+1
	}
	// The paper prints this rule for a ∝ √μ, where it could never fire. Its prose says μ.
	if e.streak <= -5 {
		e.strictness *= 2
	} else if e.streak >= 5 {
		e.strictness = max(1, e.strictness/2)
	}
	return restart
}

// adaptiveAPCG is Algorithm 7: APCG₀ for a first stage, then APCG with μ estimated as it goes.
type adaptiveAPCG struct {
	coordinateRun
	estimate   muEstimate
	firstStage int
	gradient   []float64
}

func newAdaptiveAPCG(d *driver) stepper {
	tuning := d.settings.Tuning
	return &adaptiveAPCG{
		coordinateRun: newCoordinateRun(d),
		estimate:      newMuEstimate(cmp.Or(tuning.Mu, defaultMu)),
		firstStage:    cmp.Or(tuning.FirstStage, defaultFirstStage),
	}
}

func (s *adaptiveAPCG) epoch() {
	if s.epochs < s.firstStage {
		s.stepsWithoutMu(s.draw())
	} else {
		s.stepsWithMu(s.draw(), s.estimate.sigma)
	}
	switch done := s.epochs - s.firstStage; {
	case done == 0:
		s.estimate.previous = s.measure()
		s.restart()
	case done > 0 && done%epochsPerReview == 0:
		if s.estimate.review(s.measure(), epochsPerReview, len(s.pairs)) {
			s.restart()
		}
	}
}

func (s *adaptiveAPCG) measure() float64 {
	s.store()
	s.gradient = s.q.gradients(s.gradient)
	return s.q.gradientMap(s.gradient, 1/float64(len(s.q.x))) // (79) steps by 1/(d·Lᵢ)
}

func (s *adaptiveAPCG) mu() float64 {
	if s.epochs <= s.firstStage {
		return 0
	}
	return s.estimate.sigma
}
