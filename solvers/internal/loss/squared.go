package loss

import (
	"errors"
	"math"

	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/vec"
	"github.com/lariat-go/lariat/solvers/internal/wide"
)

// squaredFamily is ℓ = ½(y−t)².
var squaredFamily = Family{
	Name:    "squared",
	Traits:  Traits{Quadratic: true, Smoothness: 1},
	Accepts: func(y float64) bool { return math.Abs(y) <= design.Huge },
	Domain:  "finite and at most 1e100 in size",
	New:     newSquared,
}

type squared struct {
	*design.Matrix
	response  []float64 // less its mean, if there is an intercept
	mean      wide.Sum
	residuals []float64
}

func newSquared(m *design.Matrix, y []float64) (Loss, error) {
	s := &squared{Matrix: m, response: y}
	if design.Vanishes(kernels.Dense(y)) {
		return nil, errors.New("response: its values are too small to fit (all are below 1e-100); rescale it")
	}
	if m.Intercept {
		s.response = make([]float64, m.Rows)
		s.mean = m.Centre(kernels.Dense(y), s.response)
	}
	if !m.Unweighted {
		s.residuals = make([]float64, m.Rows)
	}
	return s, nil
}

func (s *squared) Evaluate(predictions []float64, e *Evaluation) {
	residuals := s.residuals
	if s.Unweighted {
		residuals = e.Slopes
	}
	copy(residuals, predictions)
	vec.Axpy(-1, s.response, residuals)
	e.Intercept = 0
	if s.Intercept {
		excess := vec.Dot(residuals, s.Weights) / s.TotalWeight
		vec.Axpy(-excess, s.Ones, residuals)
		intercept := s.mean
		intercept.Add(-excess)
		e.Intercept, e.InterceptLow = intercept.High, intercept.Low
	}
	if !s.Unweighted {
		vec.Multiply(residuals, s.Weights, e.Slopes)
	}
	e.Value = vec.Dot(residuals, e.Slopes) / 2
	e.ShrinkCost, e.Sensitivity = e.Value, 1
}

func (s *squared) Curvature() []float64 { return s.Weights }

func (s *squared) Divergence(_, change []float64) (total float64) {
	for i, w := range s.Weights {
		if w > 0 {
			total += change[i] / w * change[i] / 2
		}
	}
	return total
}

func (s *squared) Separation(a, b []float64) (total, _ float64) {
	a, b = a[:len(s.Weights)], b[:len(s.Weights)]
	for i, w := range s.Weights {
		total += (a[i] - b[i]) / (w + leastNormal) * (a[i] - b[i])
	}
	return total, 0
}

func (s *squared) Rise(shift float64) float64 { return s.TotalWeight * shift * shift / 2 }

func (s *squared) Recession() []float64 { return nil }

func (s *squared) ByRows() Rows {
	return Rows{Origin: s.mean.High, Responses: s.response, Slope: func(w, y, t float64) float64 { return w * (t - y) }}
}
