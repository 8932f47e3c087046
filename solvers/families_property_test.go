package solvers_test

import (
	"testing"

	"github.com/lariat-go/lariat/internal/oracle/trial"
)

// To repeat a seed, run go run ./bench/soak -seed SEED -solver families.
func TestEveryFamilysAnswerIsTruthful(t *testing.T) {
	t.Parallel()
	seeds, converged := uint64(500), uint64(0)
	if testing.Short() {
		seeds = 100
	}
	for seed := range seeds {
		o := trial.RunFamily(trial.DrawFamily(seed))
		if o.Fault != nil {
			t.Errorf("seed %d: %v", seed, o.Fault)
		} else if o.Short == "" && len(o.Results) > 0 {
			converged++
		}
	}
	if converged < seeds/2 {
		t.Errorf("only %d of %d runs converged", converged, seeds)
	}
}

func TestHardSeedsOfTheFamilies(t *testing.T) {
	const converges, truthful = true, false
	for name, test := range map[string]struct {
		seed         uint64
		mustConverge bool
	}{
		"all die together, and the null slopes are rounding":  {2837, converges},
		"constant counts at λ = 0":                            {1901, converges},
		"null means far above the counts":                     {11551, truthful},
		"offsets that make the null loss vast":                {9433, truthful},
		"a bound sets Huber's scale":                          {18828, truthful},
		"δ under the intercept's last digit":                  {2520, truthful},
		"the objective when δ is under the last digit":        {10923, truthful},
		"λmax beside an outlier and unpenalised columns":      {402, truthful},
		"a tiny δ and unpenalised twins":                      {151, converges},
		"wild outliers at λmax":                               {5738, converges},
		"a group that nearly ranks every death":               {8117, converges},
		"many groups on two rows":                             {6794, converges},
		"groups in the span of unpenalised columns":           {12179, converges},
		"the same under Cox loss":                             {10581, converges},
		"a start at which every risk set is saturated":        {7978, converges},
		"offsets saturate the fit of the unpenalised columns": {10256, truthful},
		"a Cox loss that is far under its logarithms":         {32123, truthful},
		"intercepts that cancel a distant mean":               {5774, converges},
		"rounded intercepts beside saturated rows":            {835, truthful},
		"a refused step takes the intercepts far away":        {16044, truthful},
		"every mean underflows":                               {302028, truthful},
		"a block that must stop turning":                      {46256, converges},
		"a saturated class, and a faint ridge":                {61728, converges},
	} {
		t.Run(name, func(t *testing.T) {
			if o := trial.RunFamily(trial.DrawFamily(test.seed)); o.Fault != nil || o.Short != "" && test.mustConverge {
				t.Errorf("fault %v, status %q", o.Fault, o.Short)
			}
		})
	}
}
