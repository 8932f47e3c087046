package newton

import (
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// extrapolate moves the point to a mixture of this step's end and the last ones', if that gains.
// What the mixer has learnt of the model's error holds for the next λ too.
func (s *Stepper) extrapolate(start departure) bool {
	p := s.p
	if p.Lambda() != s.mixedLambda {
		s.mixedLambda = p.Lambda()
		s.mixer.Shift()
	}
	if s.coupled != nil && s.coupled.Partial {
		s.mixer.Shift() // that step was not of the same iteration
		return false
	}
	if s.coupled != nil && s.coupled.Changed {
		s.mixer.Reset()
	}
	s.mixed = vec.Resized(s.mixed, len(s.to))
	for k := range s.mixed {
		s.mixed[k] = p.Columns()[k].Norm
	}
	s.mixer.Note(s.from, s.to, s.mixed)
	if !s.mixer.Mix(s.mixed) {
		return false
	}
	penalty.StopAtKinks(p.Terms(), s.to, s.mixed)
	if start.try(s.mixed, s.InterceptChange(s.from, s.mixed)) {
		return true
	}
	s.mixer.Forget()
	return false
}
