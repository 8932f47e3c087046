package solvers

import (
	"errors"

	"github.com/lariat-go/lariat/kernels"
)

// A loss works on whole vectors, and remembers the predictions it last evaluated.
type loss interface {
	// evaluate fills e for the predictions A·x, with the best intercept for them.
	// On entry e.offset is a guess.
	evaluate(predictions []float64, e *evaluation)
	// curvature returns each row's wᵢℓ″ there, or nil if that is always wᵢ.
	curvature() []float64
}

// evaluation is the state of the loss at one point.
type evaluation struct {
	offset float64   // the intercept, for the members' shifted columns
	value  float64   // Σ wᵢℓᵢ
	slopes []float64 // wᵢℓ′ᵢ; with an intercept they sum to zero
	// shrinkCost·(1−s)² bounds the loss's share of the gap at the dual point s·slopes.
	shrinkCost float64
	// sensitivity, at most 1, is how much of an error in the predictions reaches the slopes.
	sensitivity float64
}

// slack bounds the loss's share of the duality gap at the dual point scale·slopes.
// That share is convex in the scale and equals the value at 0, which gives the second bound.
func (e *evaluation) slack(scale float64) float64 {
	return (1 - scale) * min((1-scale)*e.shrinkCost, e.value)
}

type squared struct {
	*task
	response  []float64 // less its mean, if there is an intercept
	mean      float64
	residuals []float64
}

func newSquared(t *task, y []float64) (loss, error) {
	s := &squared{task: t, response: y}
	if vanishes(kernels.Dense(y)) {
		return nil, errors.New("response: its values are too small to fit (all are below 1e-100); rescale it")
	}
	if t.intercept {
		s.response = make([]float64, t.rows)
		s.mean = t.centre(kernels.Dense(y), s.response)
	}
	if !t.uniform {
		s.residuals = make([]float64, t.rows)
	}
	return s, nil
}

func (s *squared) evaluate(predictions []float64, e *evaluation) {
	residuals := s.residuals
	if s.uniform {
		residuals = e.slopes
	}
	copy(residuals, predictions)
	kernels.Axpy(-1, kernels.Dense(s.response), residuals)
	e.offset = 0
	if s.intercept {
		excess := dot(residuals, s.weights) / s.totalWeight
		kernels.Axpy(-excess, kernels.Dense(s.ones), residuals)
		e.offset = s.mean - excess
	}
	if !s.uniform {
		scaleRows(kernels.Dense(residuals), s.weights, e.slopes)
	}
	e.value = dot(residuals, e.slopes) / 2
	e.shrinkCost, e.sensitivity = e.value, 1
}

func (s *squared) curvature() []float64 { return nil }
