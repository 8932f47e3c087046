package trial

import (
	"math"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

func TestJudgeCatchesEachLie(t *testing.T) {
	// At λ = 1 the optimum is x = 2, and x = 2.01 is 5e-5 worse.
	c := oracle.Case{Problem: oracle.Lasso([][]float64{{1, -1}}, []float64{3, -3})}
	c.Lower[0] = 0
	for _, test := range []struct {
		x, gap, misreport float64
		status            solvers.Status
		want              Kind
	}{
		{2, 0, 0, solvers.Converged, ""},
		{2.01, 5.1e-5, 0, solvers.MaxEpochs, ""},
		{2.01, 4.9e-5, 0, solvers.MaxEpochs, UntruthfulGap},
		{2.01, 5.1e-5, 0, solvers.Converged, FalseConverged},
		{2.01, 1e-9, 0, solvers.Converged, FalseConverged},
		{2.00001, 1e-11, 0, solvers.Converged, UntruthfulGap},
		{2, 0, 2e-9, solvers.Converged, ""},
		{2, 0, 3e-9, solvers.Converged, WrongObjective},
		{2, 1e-6, 9e-7, solvers.Converged, ""},
		{-1, 100, 0, solvers.MaxEpochs, WrongAnswer},
	} {
		at := oracle.Point{X: []float64{test.x}}
		report := solvers.Report{Status: test.status, Objective: c.Objective(1, at) + test.misreport, Gap: &test.gap}
		result := solvers.Result{Lambda: 1, Coefficients: Sparse(at.X), Report: report}
		if got := kindOf(Judge(c, result, 1e-6, c.Solve(1))); got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}

// twinCase has two unpenalised columns, whose difference would take the loss from 1 to ½.
func twinCase(distance float64) oracle.Case {
	columns := [][]float64{{1, 1, -1, -1}, {1 + distance, 1 - distance, -1 + distance, -1 - distance}}
	c := oracle.Case{Problem: oracle.Lasso(columns, []float64{3, -1, -1, -1})}
	clear(c.Factors)
	return c
}

func TestJudgeSeesAlongTwins(t *testing.T) {
	const far = 0x1p40
	for name, test := range map[string]struct {
		distance, gap float64
		x             []float64
		want          Kind
	}{
		"the optimum":                      {1 / far, 0, []float64{1 - far, far}, ""},
		"the direction is overlooked":      {1 / far, 0.49, []float64{1, 0}, UntruthfulGap},
		"the gap covers it":                {1 / far, 0.5, []float64{1, 0}, ""},
		"cancelling hides no error":        {1 / far, 1e-7, []float64{1 - far + 0x1p-10, far}, UntruthfulGap},
		"the direction may count as none":  {0x1p-45, 1e-13, []float64{1, 0}, ""},
		"the direction does count as none": {0x1p-52, 0, []float64{0, 1}, ""},
	} {
		c, at := twinCase(test.distance), oracle.Point{X: test.x}
		report := solvers.Report{Status: solvers.Stalled, Objective: c.Objective(1, at), Gap: &test.gap}
		if got := kindOf(judge(c, solvers.Result{Lambda: 1, Coefficients: Sparse(at.X), Report: report}, 1e-6, c.Optimum(1))); got != test.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func kindOf(f *Fault) Kind {
	if f == nil {
		return ""
	}
	return f.Kind
}

func TestOnlyAnExcusedAndPromptStallIsAllowed(t *testing.T) {
	for _, test := range []struct {
		distance float64
		status   solvers.Status
		epochs   float64
		want     Kind
		excuse   Excuse
	}{
		{0x1p-30, solvers.Converged, 5000, "", ""},
		{0x1p-30, solvers.Stalled, 10, NeedlessStall, ""},
		{0x1p-42, solvers.Stalled, 10, "", BeyondFloat64},
		{0x1p-42, solvers.Stalled, 2001, SlowStall, ""},
		{0x1p-42, solvers.MaxEpochs, 1e5, OutOfEpochs, ""},
		{0x1p-46, solvers.Stalled, 10, "", GreyRank},
		{0x1p-52, solvers.Stalled, 10, NeedlessStall, ""},
	} {
		r := run{Case: twinCase(test.distance)}
		r.truth = lassoTruth{r.Case}
		r.Results = []solvers.Result{{Lambda: 1, Report: solvers.Report{Status: test.status, Epochs: test.epochs}}}
		r.Rivals = []oracle.Rival{r.Optimum(1)}
		if got := kindOf(r.judgeStatuses([]oracle.Existence{oracle.Exists})); got != test.want || r.Excuse != test.excuse {
			t.Errorf("%+v: got %q and the excuse %q", test, got, r.Excuse)
		}
	}
}

func TestALargeCaseIsHeldToOneThreadAndToATighterFit(t *testing.T) {
	c, settings := Draw(largePeriod-2, solvers.Auto)
	c.Ratios, settings.Tol, settings.MaxEpochs = c.Ratios[:1], 0, 1
	problem, err := Convert(c)
	if err != nil || problem.X.NonZeros() < largeEntries || settings.Threads < 2 {
		t.Fatalf("the case does not reach threads, or has the error %v", err)
	}
	r := run{Case: c, settings: settings, problem: problem, truth: lassoTruth{c}, Outcome: Run(c, settings)}
	if r.Fault != nil || r.Short != solvers.MaxEpochs {
		t.Fatalf("fault %v, status %q", r.Fault, r.Short)
	}
	result := &r.Results[0]
	result.Intercept = math.Nextafter(result.Intercept, math.Inf(1))
	if got := kindOf(r.judgeThreads()); got != ThreadsDiffer {
		t.Errorf("a changed bit gave %q", got)
	}
	*result.Report.Gap = (result.Report.Objective - r.Rivals[0].Objective) * 0.99
	if got := kindOf(r.truth.judge(&r, *result, oracle.Exists)); got != UntruthfulGap {
		t.Errorf("a gap just under the error gave %q", got)
	}
}
