package solvers_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

func TestClosedForms(t *testing.T) {
	for name, test := range map[string]struct {
		columns   [][]float64
		y         []float64
		intercept bool
		lambda    float64
		want      oracle.Point
	}{
		"one row":              {[][]float64{{2}, {1}}, []float64{3}, true, 0.1, oracle.Point{X: []float64{0, 0}, B: 3}},
		"one row, no offset":   {[][]float64{{2}, {1}}, []float64{3}, false, 2, oracle.Point{X: []float64{1, 0}}},
		"one column":           {[][]float64{{0, 2}}, []float64{1, 5}, true, 0.5, oracle.Point{X: []float64{1.5}, B: 1.5}},
		"no column":            {nil, []float64{1, 5}, true, 0.5, oracle.Point{X: []float64{}, B: 3}},
		"empty row and column": {[][]float64{{0, 0}, {0, 2}}, []float64{7, 5}, false, 1, oracle.Point{X: []float64{0, 2}}},
		"constant response":    {[][]float64{{1, 2, 4}}, []float64{0.1, 0.1, 0.1}, true, 0, oracle.Point{X: []float64{0}, B: 0.1}},
		"zero response":        {[][]float64{{1, 2, 4}}, []float64{0, 0, 0}, false, 0.1, oracle.Point{X: []float64{0}}},
		"constant column":      {[][]float64{{0.1, 0.1, 0.1}, {0, 1, 2}}, []float64{1, 3, 5}, true, 0, oracle.Point{X: []float64{0, 2}, B: 1}},
		"at λmax":              {[][]float64{{0, 2}}, []float64{1, 5}, true, 2, oracle.Point{X: []float64{0}, B: 3}},
		"far past λmax":        {[][]float64{{0, 2}}, []float64{1, 5}, true, 1e308, oracle.Point{X: []float64{0}, B: 3}},
	} {
		for _, solver := range []solvers.Solver{solvers.Auto, solvers.APCGAdaptive, solvers.CD} {
			t.Run(name+"/"+string(solver), func(t *testing.T) {
				c := oracle.Case{Problem: oracle.Lasso(test.columns, test.y)}
				c.Intercept = test.intercept
				r := mustConverge(t, converted(t, c), solvers.Lambdas{Values: []float64{test.lambda}}, solvers.Settings{Solver: solver, Tol: 1e-11})[0]
				requireSamePoint(t, trial.Point(r, len(c.Columns)), test.want)
				if (r.Report.Gap == nil) != (test.lambda == 0) {
					t.Errorf("at λ = %g the gap is %v", test.lambda, r.Report.Gap)
				}
			})
		}
	}
}

// optionChanges each set one option on a smallCase.
var optionChanges = map[string]func(*oracle.Case){
	"defaults":     func(*oracle.Case) {},
	"no intercept": func(c *oracle.Case) { c.Intercept = false },
	"weights":      func(c *oracle.Case) { c.Weights[0], c.Weights[1] = 9, 0 },
	"standardize":  func(c *oracle.Case) { c.Standardize = true },
	"elastic net":  func(c *oracle.Case) { c.Alpha = 0.3 },
	"factors":      func(c *oracle.Case) { c.Factors[0], c.Factors[1], c.Factors[2] = 0, math.Inf(1), 2.5 },
	"positive":     func(c *oracle.Case) { clear(c.Lower) },
	"bounds":       func(c *oracle.Case) { clear(c.Upper[:3]); c.Lower[4] = -0.01 },
}

// forEachPairOfOptions covers each option alone too, as its pair with the defaults.
func forEachPairOfOptions(t *testing.T, test func(*testing.T, oracle.Case)) {
	forBothLosses(t, func(t *testing.T, draw func() oracle.Case) {
		for first, setFirst := range optionChanges {
			for second, setSecond := range optionChanges {
				if first <= second {
					c := draw()
					setFirst(&c)
					setSecond(&c)
					t.Run(first+", "+second, func(t *testing.T) { test(t, c) })
				}
			}
		}
	})
}

func TestLambdaMaxIsWhereTheFirstCoefficientEnters(t *testing.T) {
	forEachPairOfOptions(t, func(t *testing.T, c oracle.Case) {
		want, _ := c.LambdaMax()
		if got, err := solvers.LambdaMax(t.Context(), converted(t, c), 0); err != nil || math.Abs(got-want) > 1e-9*want {
			t.Fatalf("λmax is %g, got %g, %v", want, got, err)
		}
		c.Ratios = []float64{1.0001, 0.999, 1.0001, 1}
		for k, r := range certified(t, c) {
			if entered := slices.ContainsFunc(r.Coefficients.Index, c.Penalised); entered != (c.Ratios[k] < 1 && want > 0) {
				t.Errorf("at ratio %g the support is %v", c.Ratios[k], r.Coefficients.Index)
			}
		}
	})
}

func TestDegenerateColumnsUnderEveryOption(t *testing.T) {
	forEachPairOfOptions(t, func(t *testing.T, c oracle.Case) {
		clear(c.Columns[5])
		transform(c.Columns[6], 0, 0.1)
		c.Columns[7] = c.Columns[0]
		c.Ratios = []float64{0.05, 0}
		for _, r := range certified(t, c) {
			if x := trial.Point(r, 8).X; x[5] != 0 || c.Intercept && x[6] != 0 {
				t.Errorf("λ = %g: an empty or constant column is in use: %v", r.Lambda, x)
			}
		}
	})
}

func TestRidgeTakesTheLambdaMaxOfANearRidge(t *testing.T) {
	forBothLosses(t, func(t *testing.T, draw func() oracle.Case) {
		c := draw()
		lasso := certified(t, c)[0].Report.LambdaMax
		c.Alpha, c.Ratios = 0, []float64{1, 0.01, 1e-4}
		for _, r := range certified(t, c) {
			if math.Abs(r.Report.LambdaMax/lasso-1000) > 1e-9 || len(r.Coefficients.Index) != len(c.Columns) {
				t.Errorf("λmax is %g against the Lasso's %g, with the support %v", r.Report.LambdaMax, lasso, r.Coefficients.Index)
			}
		}
	})
}

func TestWeightsAreRepeatedRows(t *testing.T) {
	forEachPairOfOptions(t, func(t *testing.T, c oracle.Case) {
		repeated := c
		repeated.Y, repeated.Weights, repeated.Columns = nil, nil, make([][]float64, len(c.Columns))
		for i := range c.Weights {
			c.Weights[i] = float64(i % 4)
			for range i % 4 {
				repeated.Y, repeated.Weights = append(repeated.Y, c.Y[i]), append(repeated.Weights, 1)
				for j, column := range c.Columns {
					repeated.Columns[j] = append(repeated.Columns[j], column[i])
				}
			}
		}
		want := certifiedPoint(t, repeated)
		for _, scale := range []float64{1, 1e-200, 1e300} {
			transform(c.Weights, scale, 0)
			requireSamePoint(t, certifiedPoint(t, c), want)
		}
	})
}

// A row with no weight is no part of the problem, however wild its values are.
func TestAWeightlessOutlierChangesNothing(t *testing.T) {
	forEachPairOfOptions(t, func(t *testing.T, c oracle.Case) {
		c.Weights[7] = 0
		want := certifiedPoint(t, c)
		for _, column := range c.Columns {
			column[7] = -1e30
		}
		if !c.Logistic {
			c.Y[7] = 1e30
		}
		r := mustConverge(t, converted(t, c), ratiosOf(c.Ratios...), solvers.Settings{Tol: 1e-11})[0]
		requireSamePoint(t, trial.Point(r, len(c.Columns)), want)
	})
}

func TestScaledAndShiftedDataGiveTheTransformedAnswer(t *testing.T) {
	forBothLosses(t, func(t *testing.T, draw func() oracle.Case) {
		for _, test := range []struct{ columns, response, mean float64 }{
			{1e12, 1, 0}, {1e-12, 1, 0}, {1e12, 1e-12, 0}, {1e-12, 1e12, 0}, {1e90, 1e-30, 0}, {1e-90, 1e30, 0}, {1, 1, 1e4}, {1e12, 1, 1e8},
		} {
			for _, standardize := range []bool{false, true} {
				t.Run(fmt.Sprint(test, standardize), func(t *testing.T) {
					c := draw()
					c.Standardize, c.Factors[3], c.Weights[0] = standardize, 0, 2
					want := certifiedPoint(t, c)
					response := test.response
					if c.Logistic {
						response = 1
					}
					transform(c.Y, response, 0)
					for _, column := range c.Columns {
						transform(column, test.columns, test.columns*test.mean)
					}
					got := certifiedPoint(t, c)
					transform(got.X, test.columns/response, 0)
					got.B /= response
					for _, x := range got.X {
						got.B += test.mean * x
					}
					requireSamePoint(t, got, want)
				})
			}
		}
	})
}

// Beyond what float64 can square, there must be a right answer or an error with the column.
func TestHugeAndVanishingColumns(t *testing.T) {
	for _, scale := range []float64{1e-320, 1e-200, 1e-120, 1e120, 1e200, 1e307} {
		t.Run(fmt.Sprint(scale), func(t *testing.T) {
			forEachPairOfOptions(t, func(t *testing.T, c oracle.Case) {
				without := c
				without.Factors = slices.Clone(c.Factors)
				without.Factors[3] = math.Inf(1)
				want := certifiedPoint(t, without)
				transform(c.Columns[3], scale, 0)
				results, err := collectResults(t.Context(), converted(t, c), ratiosOf(c.Ratios...), solvers.Settings{Tol: 1e-11})
				if err != nil || scale > 1 || c.Standardize {
					requireErrorWith(t, err, "column 3", "rescale")
					return
				}
				requireSamePoint(t, trial.Point(results[0], len(c.Columns)), want)
			})
		})
	}
}

func TestRarePositives(t *testing.T) {
	c := gaussianCase(11, 1000, 10, 0.5, 0)
	transform(c.Y, 1, -slices.Sorted(slices.Values(c.Y))[990])
	classify(&c)
	c.Ratios = []float64{0.5, 0.01, 1e-4}
	certified(t, c)
}
