package oracle

import (
	"math"
	"slices"
	"testing"
)

// The barrier method and the active-set method share only the frame.
func TestAFamilyAgreesWithTheProblemThatItRestates(t *testing.T) {
	for seed := range uint64(40) {
		p := GenerateSized(seed, 20, 5, 0.7).Problem
		f := Family{Base: p, Loss: Squared, Y: [][]float64{p.Y}, Offsets: [][]float64{make([]float64, len(p.Y))}}
		if p.Logistic {
			f.Loss = Logistic
		}
		if p.Existence(1) != f.Existence(1) {
			t.Errorf("seed %d: existence is %v, want %v", seed, f.Existence(1), p.Existence(1))
		}
		if p.Existence(1) != Exists {
			continue
		}
		lambdaMax, _ := p.LambdaMax()
		if !p.AcceptsLambdaMax(f.LambdaMax()) || !f.AcceptsLambdaMax(lambdaMax) {
			t.Errorf("seed %d: λmax is %v, want %v", seed, f.LambdaMax(), lambdaMax)
		}
		got, _ := f.Optimum(lambdaMax/20, nearestToZero(f))
		if want := p.Optimum(lambdaMax / 20); math.Abs(got.Objective-want.Objective) > 1e-12*p.NullLoss() {
			t.Errorf("seed %d: the optimum is %v, want %v", seed, got.Objective, want.Objective)
		}
	}
}

func nearestToZero(f Family) []Point {
	s := newStack(f, 1)
	return s.points(s.origin())
}

func TestDerivativesAreThoseOfTheValue(t *testing.T) {
	const step = 1e-5
	for seed := range uint64(200) {
		c := GenerateFamily(seed)
		if s := newStack(c.Whole(), 0); !c.Extreme && !s.family.onResiduals() {
			at := s.predict(s.origin())
			e := s.loss(at, true)
			for i, curvature := range e.diagonal() {
				moved := func(by float64) evaluation {
					there := slices.Clone(at)
					there[i] = there[i].plus(widen(by))
					return s.loss(there, false)
				}
				up, down, room := moved(step), moved(-step), 1e-8*(e.value+e.cancelled+curvature)
				if math.Abs((up.value-down.value)/(2*step)-e.slopes[i]) > room || math.Abs((up.slopes[i]-down.slopes[i])/(2*step)-curvature) > room {
					t.Fatalf("seed %d, %s: prediction %d has the slope %v and the curvature %v", seed, s.family.Loss, i, e.slopes[i], curvature)
				}
			}
		}
	}
}
