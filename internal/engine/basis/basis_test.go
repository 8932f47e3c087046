package basis

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
)

// basisOf returns the basis of some dense columns, with no intercept and no ridge.
func basisOf(t *testing.T, columns ...[]float64) *Basis {
	t.Helper()
	x, err := csc.WrapDense(len(columns[0]), len(columns), slices.Concat(columns...))
	if err != nil {
		t.Fatal(err)
	}
	m, err := design.New(x.Columns(), nil, false, 1)
	if err != nil {
		t.Fatal(err)
	}
	loaded := make([]design.Column, len(columns))
	for j := range loaded {
		if loaded[j], err = m.NewLoader(true).Load(j); err != nil {
			t.Fatal(err)
		}
	}
	return New(m, loaded, make([]float64, len(loaded)), len(loaded), false, &effort.Budget{Context: t.Context()})
}

// The columns span (1, 1, 1) and (0, 1, 0), so the slopes that are left are (−1, 0, 1).
func TestTheStepIsExactHoweverNearTheColumnsAre(t *testing.T) {
	for apart := 1.0; apart > 1e-13; apart /= 8 {
		b := basisOf(t, []float64{1, 1, 1}, []float64{1, 1 + apart, 1})
		slopes := []float64{2, 5, 4}
		var s Step
		b.Solve(slopes, []float64{0, 0}, &s)
		floats.Add(slopes, s.Slopes)
		if !floats.EqualApprox(slopes, []float64{-1, 0, 1}, 1e-12) || math.Abs(s.X[1]*apart+2) > 1e-12 || len(b.Dependent) > 0 {
			t.Errorf("%g apart: the slopes are %v, after the step %v", apart, slopes, s.X)
		}
	}
}

func TestRoundingAloneAddsNothingToTheSpan(t *testing.T) {
	a, c := []float64{0.1, 0.7, -0.3, 1.9}, []float64{1.3, -0.2, 0.6, 0.1}
	sum := floats.AddScaledTo(make([]float64, len(a)), a, 0.3, c)
	b := basisOf(t, a, c, sum)
	if len(b.Dependent) != 1 || !floats.EqualApprox(b.Dependent[0].Coefficients, []float64{-1, -0.3, 1}, 1e-14) {
		t.Errorf("got %+v", b.Dependent)
	}
}
