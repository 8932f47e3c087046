package solvers_test

import (
	"flag"
	"math"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

var tallPaths = flag.Uint64("tall-paths", 150, "how many tall paths to put to the oracle")

// falling returns so many ratios of λmax, from 1 to last.
func falling(count int, last float64) (ratios []float64) {
	for k := range count {
		ratios = append(ratios, math.Pow(last, float64(k)/float64(count-1)))
	}
	return ratios
}

// The generator's weights, bounds, scales and dependent columns all pass through the summary.
func TestTallPathsHaveTrueGaps(t *testing.T) {
	t.Parallel()
	var paths, summarised int
	for seed := range *tallPaths {
		c := oracle.GenerateSized(seed, 150, 8, 0.7)
		if c.Logistic || c.Constrained {
			continue
		}
		c.Ratios = falling(12, math.Pow(10, -1-float64(seed%5)))
		settings := solvers.Settings{Tol: math.Pow(10, -3-float64(seed%7))}
		o := trial.Run(c, settings)
		if o.Fault != nil {
			t.Errorf("seed %d: %v", seed, o.Fault)
		}
		work, _ := solvers.WorkOf(t.Context(), converted(t, c), ratiosOf(c.Ratios...), settings)
		paths++
		if work.Summarised {
			summarised++
		}
	}
	if 4*summarised < paths {
		t.Errorf("only %d paths of %d ended on a summary", summarised, paths)
	}
}

func TestPathLeavesASummaryThatIsTooCoarse(t *testing.T) {
	exact := gaussianCase(1, 400, 6, 1, 0)
	for i := range exact.Y {
		exact.Y[i] = exact.Columns[0][i] - exact.Columns[1][i]
	}
	for name, test := range map[string]struct {
		c          oracle.Case
		ratios     []float64
		tol        float64
		summarised bool
	}{
		"ordinary":     {gaussianCase(1, 400, 6, 1, 0), falling(20, 1e-4), 1e-6, true},
		"tight":        {gaussianCase(1, 400, 6, 1, 0), falling(20, 1e-4), 1e-12, false},
		"down to zero": {gaussianCase(1, 400, 6, 1, 0), append(falling(20, 1e-4), 0), 1e-6, false},
		"an exact fit": {exact, falling(20, 1e-7), 1e-6, false},
	} {
		test.c.Ratios = test.ratios
		settings := solvers.Settings{Tol: test.tol}
		if o := trial.Run(test.c, settings); o.Fault != nil || o.Short != "" {
			t.Errorf("%s: fault %v, status %q", name, o.Fault, o.Short)
		}
		work, err := solvers.WorkOf(t.Context(), converted(t, test.c), ratiosOf(test.ratios...), settings)
		if err != nil || work.Summarised != test.summarised {
			t.Errorf("%s: summarised is %t, and the error %v", name, work.Summarised, err)
		}
	}
}
