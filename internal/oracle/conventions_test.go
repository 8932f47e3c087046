package oracle

import (
	"math"
	"testing"
)

func TestAColumnIsConstantUpTo64ULPs(t *testing.T) {
	for ulps, constant := range map[float64]bool{1: true, 64: true, 65: false} {
		// The last row has no weight, and so no say.
		p := Lasso([][]float64{{1, 1 + ulps*epsilon, 0}}, []float64{0, 2, 9})
		p.Weights[2], p.Standardize = 0, true
		want := 1.0
		if constant {
			want = 0
		}
		if got, _ := p.LambdaMax(); math.Abs(got-want) > 1e-12 {
			t.Errorf("%g ulps: λmax is %g", ulps, got)
		}
		p.Intercept = false
		if got, _ := p.LambdaMax(); (math.Abs(got-1) < 1e-12) != constant {
			t.Errorf("%g ulps and no intercept: λmax is %g, and is 1 if the column is unscaled", ulps, got)
		}
	}
}

func TestTheLineBetweenDependentAndIndependent(t *testing.T) {
	// The twins' difference explains half of the loss that they leave, and all that the third column would.
	const used, unused = 0.5, 1.0
	for _, test := range []struct {
		mean, distance, objective float64
		grey                      bool
	}{
		// The threshold is 32ε·√2 = 2^-46.5.
		{0, 0x1p-43, used, false},
		{0, 0x1p-44, unused, true},
		{0, 0x1p-49, unused, true},
		{0, 0x1p-50, unused, false},
		// About a distant mean it is 1e-11·√2 = 2^-36.04.
		{0x1p12, 0x1p-32, used, false},
		{0x1p12, 0x1p-33, unused, true},
		{0x1p12, 0x1p-40, unused, false},
	} {
		first, across := []float64{1, 1, -1, -1}, []float64{1, -1, 1, -1}
		addScaled(first, test.mean, filled(4, 1))
		second := scaled(1, first)
		addScaled(second, test.distance, across)
		p := Lasso([][]float64{first, second, across}, []float64{3, -1, -1, -1})
		p.Factors[0], p.Factors[1] = 0, 0
		if got := p.Optimum(2); math.Abs(got.Objective-test.objective) > 1e-9 || got.Grey != test.grey {
			t.Errorf("%+v: got %+v", test, got)
		}
		independent, dependent := p.AcceptsLambdaMax(0), p.AcceptsLambdaMax(1)
		if independent != (test.objective == used || test.grey) || dependent != (test.objective == unused) || p.AcceptsLambdaMax(0.5) {
			t.Errorf("%+v: λmax may be 0: %t, and may be 1: %t", test, independent, dependent)
		}
	}
}
