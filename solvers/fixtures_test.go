package solvers_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// gaussianCase returns a Lasso whose response depends on the first three columns. Each
// entry is a shared part, of the given size, plus one of its own.
func gaussianCase(seed uint64, rows, cols int, density, shared float64) oracle.Case {
	r := rand.New(rand.NewPCG(seed, 1))
	common, y := make([]float64, rows), make([]float64, rows)
	for i := range y {
		common[i], y[i] = shared*r.NormFloat64(), 0.5+r.NormFloat64()
	}
	columns := make([][]float64, cols)
	for j := range columns {
		columns[j] = make([]float64, rows)
		for i := range y {
			if r.Float64() < density {
				columns[j][i] = common[i] + r.NormFloat64()
			}
			if j < 3 {
				y[i] += columns[j][i]
			}
		}
	}
	return oracle.Case{Problem: oracle.Lasso(columns, y), Ratios: []float64{0.05}}
}

// smallCase is 60 by 8, with the response's signs as labels if logistic.
func smallCase(logistic bool) oracle.Case {
	c := gaussianCase(1, 60, 8, 0.7, 0)
	if logistic {
		classify(&c)
	}
	return c
}

func classify(c *oracle.Case) {
	c.Logistic = true
	for i, y := range c.Y {
		c.Y[i] = math.Copysign(1, y)
	}
}

// forBothLosses runs a subtest for each loss. Each call of draw gives a fresh smallCase.
func forBothLosses(t *testing.T, test func(t *testing.T, draw func() oracle.Case)) {
	for _, loss := range []solvers.Loss{solvers.Squared, solvers.Logistic} {
		t.Run(string(loss), func(t *testing.T) {
			test(t, func() oracle.Case { return smallCase(loss == solvers.Logistic) })
		})
	}
}

func converted(t testing.TB, c oracle.Case) solvers.Problem {
	t.Helper()
	problem, err := trial.Convert(c)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func ratiosOf(values ...float64) solvers.Lambdas {
	return solvers.Lambdas{Values: values, Relative: true}
}

func collectResults(ctx context.Context, p solvers.Problem, l solvers.Lambdas, s solvers.Settings) (results []solvers.Result, err error) {
	err = solvers.Solve(ctx, p, l, s, func(r solvers.Result) { results = append(results, r) })
	return results, err
}

// mustConverge solves a problem that is too large for the oracle to solve too.
func mustConverge(t testing.TB, p solvers.Problem, l solvers.Lambdas, s solvers.Settings) []solvers.Result {
	t.Helper()
	results, err := collectResults(t.Context(), p, l, s)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if r.Report.Status != solvers.Converged {
			t.Fatalf("%s at λ = %g: %s after %g epochs", cmp.Or(s.Solver, solvers.Auto), r.Lambda, r.Report.Status, r.Report.Epochs)
		}
	}
	return results
}

// certified solves a case tightly with auto, and has the oracle confirm each answer.
func certified(t *testing.T, c oracle.Case) []solvers.Result {
	t.Helper()
	o := trial.Run(c, solvers.Settings{Tol: 1e-11})
	if o.Fault != nil || o.Short != "" || o.Separable {
		t.Fatalf("fault %v, status %q, separable %t", o.Fault, o.Short, o.Separable)
	}
	return o.Results
}

// certifiedPoint returns the last answer of certified.
func certifiedPoint(t *testing.T, c oracle.Case) oracle.Point {
	t.Helper()
	results := certified(t, c)
	return trial.Point(results[len(results)-1], len(c.Columns))
}

// requireSamePoint allows for the distance that a gap of 1e-11 leaves.
func requireSamePoint(t *testing.T, got, want oracle.Point) {
	t.Helper()
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*(1+math.Abs(b)) && (a == 0) == (b == 0) }
	if !slices.EqualFunc(got.X, want.X, near) || !near(got.B, want.B) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func requireErrorWith(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Fatalf("the error is %v, and should mention %q", err, word)
		}
	}
}

// transform replaces each value v by scale·v + shift.
func transform(values []float64, scale, shift float64) {
	for i, v := range values {
		values[i] = scale*v + shift
	}
}
