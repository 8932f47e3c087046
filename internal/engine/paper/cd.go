package paper

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
)

// cyclicDescent is plain coordinate descent over all the columns, in order.
type cyclicDescent struct {
	p        *iterate.Point
	model    *quadratic.Model
	form     *quadratic.Form
	order    []int32
	gradient []float64
}

// NewCyclicDescent returns that baseline.
func NewCyclicDescent(run Run) Stepper {
	return &cyclicDescent{p: run.Point, model: quadratic.NewModel(run.Point.Matrix)}
}

// reset needs no more, since every stretch starts from the certificate's fresh residual.
func (s *cyclicDescent) reset() { s.form = nil }

func (s *cyclicDescent) epoch() {
	if s.form == nil {
		s.form = formAt(s.p, s.model, slices.Clone(s.p.X()))
		for k := len(s.order); k < s.p.Len(); k++ {
			s.order, s.gradient = append(s.order, int32(k)), append(s.gradient, 0)
		}
	}
	s.form.Sweep(s.order, s.gradient)
}

func (s *cyclicDescent) iterate() []float64 {
	x := s.form.X
	s.reset()
	return x
}

func (s *cyclicDescent) Mu() float64 { return 0 }
