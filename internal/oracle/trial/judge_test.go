package trial

import (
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
		{2, 0, 1e-11, solvers.Converged, WrongAnswer},
		{-1, 100, 0, solvers.MaxEpochs, WrongAnswer},
	} {
		at := oracle.Point{X: []float64{test.x}}
		report := solvers.Report{Status: test.status, Objective: c.Objective(1, at) + test.misreport, Gap: &test.gap}
		var got Kind
		if f := Judge(c, solvers.Result{Lambda: 1, Coefficients: Sparse(at.X), Report: report}, 1e-6, c.Solve(1)); f != nil {
			got = f.Kind
		}
		if got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
}
