package solvers_test

import (
	"math/rand/v2"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// A Gram matrix in float32 cannot tell these columns from their neighbours, and the optimum
// lies along the differences.
func TestManyFullColumnsThatAreNearlyEqual(t *testing.T) {
	for _, difference := range []float64{1e-2, 1e-3, 1e-5} {
		c, r := gaussianCase(1, 600, 120, 1, 0), rand.New(rand.NewPCG(1, 2))
		for j := 1; j < len(c.Columns); j += 2 {
			for i, v := range c.Columns[j-1] {
				noise := r.NormFloat64()
				c.Columns[j][i], c.Y[i] = v+difference*noise, c.Y[i]+noise
			}
		}
		results, err := collectResults(t.Context(), converted(t, c), ratiosOf(difference/100), solvers.Settings{MaxEpochs: 500})
		if err != nil || results[0].Report.Status != solvers.Converged {
			t.Fatalf("at %v: %v, %+v", difference, err, results)
		}
		tight, err := collectResults(t.Context(), converted(t, c), ratiosOf(difference/100), solvers.Settings{Tol: 1e-10})
		if err != nil {
			t.Fatal(err)
		}
		if fault := trial.Judge(c, results[0], 1e-6, trial.Point(tight[0], len(c.Columns))); fault != nil {
			t.Errorf("at %v: %v", difference, fault)
		}
	}
}
