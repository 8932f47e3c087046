package oracle

import (
	"math"
	"testing"
)

// The columns are orthogonal with unit mean square, and least squares gives x = (3, −1), b = 5.
func orthogonal() Problem {
	return Lasso([][]float64{{1, 1, -1, -1}, {1, -1, 1, -1}}, []float64{7, 9, 1, 3})
}

func TestClosedForms(t *testing.T) {
	for name, test := range map[string]struct {
		arrange                   func(*Problem)
		lambda, x0, x1, objective float64
	}{
		"lasso":       {func(*Problem) {}, 2, 1, 0, 4.5},
		"elastic net": {func(p *Problem) { p.Alpha = 0.5 }, 1, 5.0 / 3, -1.0 / 3, 17.0 / 6},
		"factors":     {func(p *Problem) { p.Factors = []float64{math.Inf(1), 0} }, 2, 0, -1, 4.5},
		"bounds":      {func(p *Problem) { p.Upper[0], p.Lower[1] = 2, 1 }, 0, 2, 1, 2.5},
		"standardize": {func(p *Problem) { p.Columns[0], p.Standardize = scaled(4, p.Columns[0]), true }, 2, 0.25, 0, 4.5},
		"l1 ball":     {func(p *Problem) { p.Shape, p.Radius = L1Ball, 3 }, 0, 2.5, -0.5, 0.25},
		"l2 ball":     {func(p *Problem) { p.Shape, p.Radius = L2Ball, math.Sqrt(2.5) }, 0, 1.5, -0.5, 1.25},
		"simplex":     {func(p *Problem) { p.Shape, p.Radius = Simplex, 6 }, 0, 5, 1, 4},
	} {
		p := orthogonal()
		test.arrange(&p)
		at := p.Solve(test.lambda)
		objective := p.Objective(test.lambda, at)
		if math.Abs(at.X[0]-test.x0)+math.Abs(at.X[1]-test.x1)+math.Abs(at.B-5) > 1e-5 || math.Abs(objective-test.objective) > 1e-11 {
			t.Errorf("%s: got %v with objective %.15g", name, at, objective)
		}
	}
}

func TestLogisticGroupsGetTheirLogOdds(t *testing.T) {
	p := Lasso([][]float64{{0, 0, 1, 1}}, []float64{1, -1, 1, -1})
	p.Logistic, p.Weights = true, []float64{1, 2, 3, 1}
	if at := p.Solve(0); math.Abs(at.B+math.Log(2))+math.Abs(at.X[0]-math.Log(6)) > 1e-12 || p.Existence(0) != Exists {
		t.Errorf("got %v", at)
	}
	if p.Weights[3] = 0; p.Existence(0) != Separable || p.Existence(0.1) != Exists {
		t.Error("a group with one class should be separable just when it is unpenalised")
	}
}

// A loose reference would make every other check blunt.
func TestSolutionsMeetTheOptimalityConditions(t *testing.T) {
	for seed := range 5 * *exactSeeds {
		c := Generate(seed)
		lambda := 0.0
		if !c.Constrained {
			lambda, _ = c.LambdaMax()
			lambda *= c.Ratios[0]
		}
		optimum := c.Optimum(lambda)
		at := optimum.Point
		if !c.Feasible(at) {
			t.Errorf("seed %d: %v is not feasible", seed, at)
		}
		if c.Extreme || c.Shape != Unconstrained || c.Existence(lambda) != Exists {
			continue
		}
		if gain := c.CoordinateGain(lambda, at); !(gain <= c.Rounding(lambda, at)+optimum.Resolution+1e-18*c.NullLoss()) {
			t.Errorf("seed %d: one coordinate gains %g of %g", seed, gain, c.Objective(lambda, at))
		}
	}
}
