package solvers_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// withoutCrawling requires a wide problem's last fit to be right within a few times the epochs
// that it needs. One that crawls among exact fits takes thousands.
func withoutCrawling(t *testing.T, c oracle.Case, ratios []float64, settings solvers.Settings) []solvers.Result {
	t.Helper()
	settings.Tol, settings.MaxEpochs = 1e-6, 1000
	results := mustConverge(t, converted(t, c), ratiosOf(ratios...), settings)
	last := results[len(results)-1]
	if fault := trial.Judge(c, last, settings.Tol, trial.Point(last, len(c.Columns))); fault != nil {
		t.Error(fault)
	}
	return results
}

func TestAJumpToATinyLambdaTakesARoughPathUnseen(t *testing.T) {
	t.Parallel()
	c := gaussianCase(14, 150, 5000, 0.05, 0)
	for _, ratios := range [][]float64{{1e-7}, {0.5, 1e-7}} {
		var reported []float64
		results := withoutCrawling(t, c, ratios, solvers.Settings{Progress: func(p solvers.Progress) { reported = append(reported, p.Lambda) }})
		for _, lambda := range reported {
			if !slices.ContainsFunc(results, func(r solvers.Result) bool { return r.Lambda == lambda }) {
				t.Errorf("progress was reported at λ = %v, which nobody asked for", lambda)
			}
		}
	}
}

// From the caller's start the working set passes the number of rows.
func TestNewtonStepsThinASetOfMoreColumnsThanRows(t *testing.T) {
	t.Parallel()
	c := gaussianCase(14, 60, 1500, 1, 0)
	start := mustConverge(t, converted(t, c), ratiosOf(0.5), solvers.Settings{})[0].Coefficients
	withoutCrawling(t, c, []float64{1e-5}, solvers.Settings{Start: start})
}

// factorCase is wide, and its columns are mostly a few strong common factors.
func factorCase(t *testing.T) oracle.Case {
	t.Helper()
	if testing.Short() {
		t.Skip("slow under emulation")
	}
	const rows, factors, strength = 250, 60, 30
	c, r := gaussianCase(15, rows, 500, 1, 0), rand.New(rand.NewPCG(1, 2))
	for _, factor := range gaussianCase(16, rows, factors, 1, 0).Columns {
		for _, column := range c.Columns {
			loading := strength * r.NormFloat64()
			for i := range column {
				column[i] += loading * factor[i]
			}
		}
	}
	return c
}

// APCG gives up in each round before it has cost a Newton step.
func TestRoundsThatGiveUpLeadToNewtonSteps(t *testing.T) {
	t.Parallel()
	c := factorCase(t)
	for seed := range uint64(3) {
		withoutCrawling(t, c, []float64{1e-4}, solvers.Settings{Seed: seed})
		withoutCrawling(t, c, []float64{3e-4}, solvers.Settings{Seed: seed})
	}
}

// The first kink comes at about a thousandth of a Newton step.
func TestAGroupNewtonStepGoesOnPastAKink(t *testing.T) {
	t.Parallel()
	c := factorCase(t)
	p := converted(t, c)
	for j := range c.Columns {
		p.Groups = append(p.Groups, j/5)
	}
	for _, p.Within = range []float64{0, 0.5} {
		mustConverge(t, p, ratiosOf(3e-4), solvers.Settings{MaxEpochs: 2000})
	}
}

// Tied deaths that are nearly ranked have far less curvature than their diagonal bound.
func TestAWideCoxFitMovesToTheWholeHessian(t *testing.T) {
	t.Parallel()
	c := gaussianCase(17, 120, 1200, 1, 0)
	p := converted(t, c)
	p.Loss = solvers.Cox
	for i, y := range p.Y {
		p.Y[i], p.Events = math.Floor(2*math.Exp(-y/2)), append(p.Events, float64(min(i%4, 1)))
	}
	mustConverge(t, p, ratiosOf(1e-3), solvers.Settings{MaxEpochs: 3000})
}
