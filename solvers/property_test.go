package solvers_test

import (
	"testing"

	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// The generator draws all the options together. To repeat a seed, run
// go run ./bench/soak -first SEED -count 1 -solver NAME.
func TestEveryAnswerIsTruthful(t *testing.T) {
	for _, solver := range trial.Solvers {
		t.Run(string(solver), func(t *testing.T) {
			t.Parallel()
			seeds, converged := uint64(200), uint64(0)
			if solver == solvers.Auto {
				seeds = 2000
			}
			for seed := range seeds {
				o := trial.Run(trial.Draw(seed, solver))
				switch {
				case o.Fault != nil:
					t.Errorf("seed %d: %v", seed, o.Fault)
				case o.Short != "" && o.MustConverge:
					t.Errorf("seed %d is well posed, but ended with %s", seed, o.Short)
				case o.Short == "" && len(o.Results) > 0:
					converged++
				}
			}
			if converged < seeds/10 {
				t.Errorf("only %d of %d runs converged", converged, seeds)
			}
		})
	}
}
