package solvers

import (
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/fixture"
)

// stubborn is auto, except that it makes no progress at one λ.
type stubborn struct {
	algorithm
	t        *testing.T
	d        *driver
	lambda   float64
	attempts *int
}

func (s stubborn) Advance(c *certify.Certificate) error {
	if s.d.lambda != s.lambda {
		return s.algorithm.Advance(c)
	}
	if *s.attempts++; *s.attempts > 10 {
		s.t.Fatalf("λ = %v is tried without end", s.lambda)
	}
	return effort.ErrNoProgress
}

// Some of these λ are half way along a chord that fails.
func TestAPathGoesOnPastAFitThatStalls(t *testing.T) {
	problem := problemOf(t, fixture.Draw(3, 200, 300, 1), true)
	lambdaMax, err := LambdaMax(t.Context(), problem, 1)
	if err != nil {
		t.Fatal(err)
	}
	lambdas := []float64{lambdaMax}
	for len(lambdas) < 50 {
		lambdas = append(lambdas, 0.96*lambdas[len(lambdas)-1])
	}
	for _, lambda := range lambdas {
		d, err := newDriver(t.Context(), &problem, Settings{Tol: 1e-4})
		if err != nil {
			t.Fatal(err)
		}
		spec, attempts := *d.solver, 0
		spec.build = func(d *driver) algorithm { return stubborn{newAuto(d), t, d, lambda, &attempts} }
		d.solver = &spec
		var given []float64
		if err := d.solvePath(Lambdas{Values: lambdas}, func(r Result) { given = append(given, r.Lambda) }); err != nil || !slices.Equal(given, lambdas) {
			t.Fatalf("the path gave %d results, and %v", len(given), err)
		}
	}
}
