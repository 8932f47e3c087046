package solvers

import "slices"

// cyclicDescent is plain coordinate descent over all the columns, in order.
type cyclicDescent struct {
	surrogate *surrogate
	q         *quadratic
}

func newCyclicDescent(d *driver) stepper { return &cyclicDescent{surrogate: newSurrogate(d.point)} }

// reset needs no more, since every stretch starts from the certificate's fresh residual.
func (s *cyclicDescent) reset() { s.q = nil }

func (s *cyclicDescent) epoch() {
	if s.q == nil {
		s.q = s.surrogate.onRows(slices.Clone(s.surrogate.p.x))
	}
	s.q.sweep()
}

func (s *cyclicDescent) iterate() []float64 {
	x := s.q.x
	s.reset()
	return x
}

func (s *cyclicDescent) mu() float64 { return 0 }
