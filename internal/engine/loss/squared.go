package loss

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// squaredFamily is ℓ = ½(y−t)², summed over the outputs.
var squaredFamily = Family{
	Name:    "squared",
	Traits:  Traits{Quadratic: true, Sampled: true, Smoothness: 1},
	Accepts: inRange,
	Domain:  rangeInWords,
	New:     newSquared,
	Total:   totalSquared,
}

type squared struct {
	*design.Matrix
	response  []float64 // less its offsets, and less its mean if there is an intercept
	means     []wide.Sum
	residuals []float64
	curvature []float64
}

func newSquared(m *design.Matrix, d Data) (Loss, error) {
	s := &squared{Matrix: m, response: d.Y, means: make([]wide.Sum, m.Outputs), curvature: m.Weights}
	if design.Vanishes(kernels.Dense(d.Y)) && vec.Peak(d.Offsets) < design.Tiny {
		return nil, errVanishes
	}
	if m.Intercept || d.Offsets != nil {
		s.response = make([]float64, len(d.Y))
		for k := range m.Outputs {
			s.means[k] = s.centre(m.Section(d.Y, k), m.Section(d.Offsets, k), m.Section(s.response, k))
		}
	}
	if !m.Unweighted {
		s.residuals = make([]float64, m.Rows)
	}
	if m.Outputs > 1 {
		s.curvature = slices.Repeat(m.Weights, m.Outputs)
	}
	return s, nil
}

func (s *squared) centre(y, offsets, out []float64) (mean wide.Sum) {
	if offsets == nil {
		return s.Centre(kernels.Dense(y), out)
	}
	lessOffsets(y, offsets, mean, out)
	if s.Intercept {
		mean = s.Centre(kernels.Dense(out), out)
		lessOffsets(y, offsets, mean, out) // again, for the digits that a distant mean took
	}
	return mean
}

func (s *squared) Evaluate(predictions []float64, e *Evaluation) {
	e.Value = 0
	for k, intercept := range s.means {
		slopes, residuals := s.Section(e.Slopes, k), s.residuals
		if s.Unweighted {
			residuals = slopes
		}
		copy(residuals, s.Section(predictions, k))
		vec.Axpy(-1, s.Section(s.response, k), residuals)
		if s.Intercept {
			excess := vec.Dot(residuals, s.Weights) / s.TotalWeight
			vec.Axpy(-excess, s.Ones, residuals)
			intercept.Add(-excess)
		}
		e.SetIntercept(k, intercept)
		if !s.Unweighted {
			vec.Multiply(residuals, s.Weights, slopes)
		}
		e.Value += vec.Dot(residuals, slopes) / 2
	}
	e.SetQuadratic(e.Value)
}

// SetQuadratic sets all that follows from a quadratic loss's value.
func (e *Evaluation) SetQuadratic(value float64) {
	e.Value, e.ShrinkCost, e.SlopeNorm, e.Smoothness, e.Sensitivity = value, value, math.Sqrt(2*value), 1, 1
}

func (s *squared) Curvature() []float64 { return s.curvature }

// Balance adds a constant times the weights.
func (s *squared) Balance(e *Evaluation, exactly bool) (c Correction) {
	for k := 0; k < s.Outputs && s.Intercept; k++ {
		size, rounding := excess(s.Matrix, s.Section(e.Slopes, k), exactly)
		c.Doubt = math.Hypot(c.Doubt, size/math.Sqrt(s.TotalWeight)+rounding*e.SlopeNorm)
	}
	c.Divergence = c.Doubt * c.Doubt / 2
	return c
}

func (s *squared) Divergence(_, change []float64) Correction {
	return Correction{Divergence: squaredDistance(s.curvature, change, nil) / 2}
}

func (s *squared) Separation(a, b []float64) (total, _ float64) {
	return squaredDistance(s.curvature, a, b), 0
}

func (s *squared) Centred() (_ Data, origins []float64) {
	for _, mean := range s.means {
		origins = append(origins, mean.High)
	}
	return Data{Y: s.response}, origins
}

func (s *squared) Rise(shift float64) float64 { return s.TotalWeight * shift * shift / 2 }

func (s *squared) Base(null float64) float64 { return 2 * null }

func (s *squared) ByRows() Rows {
	return Rows{Origin: s.means[0].High, Responses: s.response, Slope: func(w, y, t float64) float64 { return w * (t - y) }}
}
