package split

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

var (
	firstSeed = flag.Uint64("first", 0, "the first seed")
	seeds     = flag.Uint64("seeds", 300, "how many of the oracle's problems to fit in each way")
)

// drawn returns one of the oracle's problems, without the options that a Job lacks.
func drawn(seed uint64, r *rand.Rand) (oracle.Case, Job) {
	c := oracle.Generate(seed)
	plain := oracle.Lasso(c.Columns, c.Y)
	plain.Weights, plain.Logistic, plain.Intercept, plain.Alpha = c.Weights, c.Logistic, c.Intercept, c.Alpha
	job := Job{L1Ratio: c.Alpha, NoIntercept: !c.Intercept, Positive: r.IntN(5) == 0, Tol: 1e-6, Relative: c.Alpha > 0}
	if job.Positive {
		clear(plain.Lower)
	}
	if c.Logistic {
		job.Loss = solvers.Logistic
	}
	job.Lambdas = slices.DeleteFunc(append(c.Ratios, 0.3), func(ratio float64) bool { return ratio == 0 })
	slices.Sort(job.Lambdas)
	slices.Reverse(job.Lambdas)
	c.Ratios = slices.Clone(job.Lambdas)
	if !job.Relative { // ridge has no λmax, and its scale is that of the columns' squares
		scale := 0.0
		for _, column := range c.Columns {
			scale = max(scale, math.Pow(floats.Norm(column, math.Inf(1)), 2))
		}
		for k := 0; k < len(job.Lambdas) && scale > 0; k++ {
			job.Lambdas[k] *= scale
		}
	}
	if r.IntN(4) == 0 {
		job.MaxEpochs = 1 + r.IntN(5)
	}
	return oracle.Case{Problem: plain, Ratios: c.Ratios, Extreme: c.Extreme}, job
}

func TestEveryGapIsTrue(t *testing.T) {
	count := *seeds
	if testing.Short() { // for emulators and the race detector
		count /= 10
	}
	for _, w := range ways {
		t.Run(w.name, func(t *testing.T) {
			t.Parallel()
			for seed := *firstSeed; seed < *firstSeed+count; seed++ {
				r := rand.New(rand.NewPCG(seed, 1))
				c, job := drawn(seed, r)
				wellPosed := !c.Extreme && job.MaxEpochs == 0
				if job.MaxEpochs == 0 {
					job.MaxEpochs = 5000
				}
				results, _, err := spread(t, c.Problem, w, r).fit(job)
				if err != nil {
					if !c.Extreme || !strings.Contains(err.Error(), "rescale it") {
						t.Errorf("seed %d: %v", seed, err)
					}
					continue
				}
				if len(results) != len(job.Lambdas) {
					t.Fatalf("seed %d: %d results for %d values of λ", seed, len(results), len(job.Lambdas))
				}
				for k, result := range results {
					if f := trial.Judge(c, result, job.Tol, c.Solve(result.Lambda)); f != nil {
						t.Errorf("seed %d, λ = %g: %v", seed, result.Lambda, f)
					}
					// Sums cannot give the exact steps that the engine takes at the smallest λ.
					if wellPosed && c.Ratios[k] >= 0.01 && result.Report.Status != solvers.Converged && engineConverges(t, c, result.Lambda) {
						t.Errorf("seed %d, λ = %g: %s", seed, result.Lambda, result.Report.Status)
					}
				}
			}
		})
	}
}

func engineConverges(t *testing.T, c oracle.Case, lambda float64) (converged bool) {
	problem, err := trial.Convert(c)
	if err == nil {
		err = solvers.Solve(t.Context(), problem, solvers.Lambdas{Values: []float64{lambda}}, solvers.Settings{}, func(r solvers.Result) {
			converged = r.Report.Status == solvers.Converged
		})
	}
	return err == nil && converged && lambda > 0
}
