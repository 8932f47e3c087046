package paper

import (
	"cmp"

	"github.com/lariat-go/lariat/internal/engine/quadratic"
)

// The paper's settings for Algorithm 7.
const (
	defaultFirstStage = 20
	epochsPerReview   = 10
)

// adaptiveAPCG is Algorithm 7: APCG₀ for a first stage, then APCG with μ estimated as it goes.
type adaptiveAPCG struct {
	coordinateRun
	estimate   quadratic.MuEstimate
	firstStage int
	gradient   []float64
}

// NewAdaptiveAPCG returns Algorithm 7.
func NewAdaptiveAPCG(run Run) Stepper {
	return &adaptiveAPCG{
		coordinateRun: newCoordinateRun(run),
		estimate:      quadratic.NewMuEstimate(cmp.Or(run.Tuning.Mu, quadratic.FirstMu)),
		firstStage:    cmp.Or(run.Tuning.FirstStage, defaultFirstStage),
	}
}

func (s *adaptiveAPCG) epoch() {
	if s.epochs < s.firstStage {
		s.StepsWithoutMu(s.draw())
	} else {
		s.StepsWithMu(s.draw(), s.estimate.Sigma)
	}
	switch done := s.epochs - s.firstStage; {
	case done == 0:
		s.estimate.Previous = s.measure()
		s.Restart()
	case done > 0 && done%epochsPerReview == 0:
		if s.estimate.Review(s.measure(), epochsPerReview, len(s.order)) {
			s.Restart()
		}
	}
}

func (s *adaptiveAPCG) measure() float64 {
	q := s.Store()
	s.gradient = q.Gradients(s.gradient)
	return q.GradientMap(s.gradient, 1/float64(len(q.X))) // (79) steps by 1/(d·Lᵢ)
}

func (s *adaptiveAPCG) Mu() float64 {
	if s.epochs <= s.firstStage {
		return 0
	}
	return s.estimate.Sigma
}
