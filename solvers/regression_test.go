package solvers_test

import (
	"path/filepath"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// Each of these is the smallest case of a fault that the soak can find.
func TestSmallHardCases(t *testing.T) {
	type columns = [][]float64
	const converges, separable, truthful = "converges", "separable", "truthful"
	const big, near = 1e12, 1e-9
	for name, test := range map[string]struct {
		columns  columns
		y        []float64
		logistic bool
		ratio    float64
		arrange  func(*oracle.Case)
		want     string
	}{
		"one row holds a column's curvature": {columns{{1, 0}}, []float64{1, -1}, true, 1e-12,
			func(c *oracle.Case) { c.Intercept = false }, converges},
		"a constant response, and a bound that excludes zero": {columns{{1, 2, 4}, {3, 1, 2}, {1, 0, 2}}, []float64{1, 1, 1}, false, 0.1,
			func(c *oracle.Case) { c.Lower[0] = 0.3 }, converges},
		"a warm start on an empty column": {columns{{1, 0}, {0, 0}}, []float64{2, 1}, false, 0.01,
			func(c *oracle.Case) { c.Start = []float64{0.5, 0.1} }, converges},
		"λ = 0, and a mean that dwarfs the spread": {columns{{big, big + 1, big + 3}}, []float64{1, 2, 5}, false, 0,
			nil, converges},
		"standardising a column far from zero": {columns{{30.1, 31.3, 29.7, 32.9}}, []float64{1, 2, 5, 3}, false, 2,
			func(c *oracle.Case) { c.Standardize, c.Lower[0] = true, 50 }, converges},
		"every margin is saturated": {columns{{0, 0, 1}}, []float64{-1, -1, 1}, true, 0.1,
			func(c *oracle.Case) { c.Lower[0] = 1e4 }, converges},
		"unpenalised columns that nearly cancel": {columns{{1, 2, 4, 0}, {1, 2 + near, 4, 0}, {0, 0, 0, 1}}, []float64{1, 3, 2, 0}, false, 0.5,
			func(c *oracle.Case) { c.Factors[0], c.Factors[1] = 0, 0 }, truthful},
		"penalised columns that nearly cancel": {columns{{1, 1 + 2e-7}, {1, 1 + 2e-7 + near}}, []float64{1, -1}, true, 1e-8,
			func(c *oracle.Case) { c.Intercept, c.Standardize = false, true }, truthful},
		"separated with duplicate columns": {columns{{1, 2, 1, 1}, {1, 2, 1, 0}, {1, 2, 1, 0}, {1, 2, 1, 1}}, []float64{-1, -1, 1, -1}, true, 0,
			nil, separable},
		"separated about a column's mean": {columns{{7e7, 7e7, 7e7, 7e7 + 6.3, 7e7 - 6.3}}, []float64{1, 1, -1, 1, -1}, true, 0,
			nil, separable},
		"an exact fit, and a bound that costs": {columns{{1, 2}, {1, 2.01}, {0, 1}}, []float64{1, -1}, false, 0.1,
			func(c *oracle.Case) { c.Factors[0], c.Factors[1], c.Intercept, c.Lower[2] = 0, 0, false, 1 }, converges},
		"an outlier does not separate": {columns{{1e9, 1, -1, 2, 1}}, []float64{1, 1, 1, -1, -1}, true, 0,
			nil, converges},
	} {
		t.Run(name, func(t *testing.T) {
			c := oracle.Case{Problem: oracle.Lasso(test.columns, test.y), Ratios: []float64{test.ratio}}
			if c.Logistic = test.logistic; test.arrange != nil {
				test.arrange(&c)
			}
			for _, tol := range []float64{1e-3, 1e-6} {
				o := trial.Run(c, solvers.Settings{Tol: tol, MaxEpochs: 1000})
				if o.Fault != nil || o.Separable != (test.want == separable) || o.Short != "" && test.want == converges {
					t.Errorf("tol %g: fault %v, status %q, separable %t", tol, o.Fault, o.Short, o.Separable)
				}
			}
		})
	}
}

// These faults need too many digits, or too many options at once, to write out. Each was
// found by the soak, which saves a case with -write and runs one with -replay.
func TestHardSeeds(t *testing.T) {
	const converges, truthful = true, false
	for name, mustConverge := range map[string]bool{
		"optimum-far-along-collinear-columns":   truthful,
		"large-gap-beside-collinear-columns":    truthful,
		"collinear-columns-and-nearly-no-loss":  truthful,
		"last-digits-spoil-the-dual-point":      converges,
		"last-digits-and-an-unpenalised-column": converges,
		"penalty-below-rounding":                converges,
		"ridge-near-rounding":                   converges,
		"forgiven-violation-at-zero":            truthful,
		"slopes-do-not-quite-sum-to-zero":       truthful,
		"overshoot-on-saturated-rows":           converges,
		"intercept-slope-all-rounded":           truthful,
		"distant-dependent-pair":                truthful,
		"nearly-separated-between-twins":        converges,
		"slow-stall-beside-twins":               truthful,
		"distant-dependent-columns-on-a-path":   truthful,
		"lambda-max-beside-distant-columns":     truthful,
		"lambda-max-beside-unpenalised-columns": converges,
	} {
		t.Run(name, func(t *testing.T) {
			c, settings, err := trial.ReadFile(filepath.Join("testdata", name+".case"))
			if err != nil {
				t.Fatal(err)
			}
			if o := trial.Run(c, settings); o.Fault != nil || o.Short != "" && mustConverge {
				t.Errorf("fault %v, status %q", o.Fault, o.Short)
			}
		})
	}
}
