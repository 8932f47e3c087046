package solvers_test

import (
	"context"
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

var leapingPaths = flag.Uint64("leaping-paths", 300, "how many paths with leaps to judge")

// onChord tells a result that took no steps and is not its neighbour's.
func onChord(results []solvers.Result, k int) bool {
	return k > 0 && results[k].Report.Epochs == 0 && !slices.Equal(results[k].Coefficients.Value, results[k-1].Coefficients.Value)
}

// The rivals come from a path that is too tight to leap, and the oracle evaluates both.
func TestModelsOnChordsHaveTrueGaps(t *testing.T) {
	t.Parallel()
	var models, chords int
	for seed := range *leapingPaths {
		c := oracle.Generate(seed)
		if seed%2 == 0 {
			c = oracle.GenerateSized(seed, 20+int(seed%130), 4+int(seed%23), 0.6)
		}
		if c.Constrained {
			continue
		}
		c.Ratios = falling(25, math.Pow(0.3, 1+float64(seed%3)))
		problem, tol := converted(t, c), math.Pow(10, -2-float64(seed%5))
		rivals, err := collectResults(t.Context(), problem, ratiosOf(c.Ratios...), solvers.Settings{Tol: 1e-10, MaxEpochs: 500})
		if err != nil {
			continue
		}
		var results []solvers.Result
		eager := lanes.Data{Columns: problem.X.Columns(), Weights: problem.Weights, Threads: 1, Eager: true}
		eager.Run(t.Context(), 1, func(ctx context.Context, _, _ int) {
			results, err = collectResults(ctx, problem, ratiosOf(c.Ratios...), solvers.Settings{Tol: tol})
		})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for k, result := range results {
			if fault := trial.Judge(c, result, tol, trial.Point(rivals[k], len(c.Columns))); fault != nil {
				t.Errorf("seed %d, place %d: %v", seed, k, fault)
			}
			if rivals[k].Report.Status == solvers.Converged && result.Report.Status != solvers.Converged {
				t.Errorf("seed %d, place %d: %s", seed, k, result.Report.Status)
			}
			if models++; onChord(results, k) {
				chords++
			}
		}
	}
	if 5*chords < models {
		t.Errorf("only %d models of %d were on chords", chords, models)
	}
}

// A path too tight to leap shows how many epochs one step can need.
func TestALeapThatRunsOutOfEpochsCostsNoFit(t *testing.T) {
	problem, ratios := converted(t, gaussianCase(1, 200, 300, 1, 0)), ratiosOf(falling(60, 0.1)...)
	for epochs := 1; epochs <= 8; epochs++ {
		steps, _ := collectResults(t.Context(), problem, ratios, solvers.Settings{Tol: 1e-8, MaxEpochs: epochs})
		leaps, _ := collectResults(t.Context(), problem, ratios, solvers.Settings{Tol: 1e-4, MaxEpochs: epochs})
		for k, r := range leaps {
			if r.Report.Status != solvers.Converged && steps[k].Report.Status == solvers.Converged && steps[k].Report.Epochs < float64(epochs) {
				t.Errorf("with %d epochs, place %d ended with %s", epochs, k, r.Report.Status)
			}
		}
	}
}

func TestLeapsKeepThePathsOrder(t *testing.T) {
	problem, ratios := converted(t, gaussianCase(1, 200, 300, 1, 0)), ratiosOf(falling(60, 0.1)...)
	var lambdas []float64
	settings := solvers.Settings{Tol: 1e-4, Progress: func(p solvers.Progress) { lambdas = append(lambdas, p.Lambda) }}
	results := mustConverge(t, problem, ratios, settings)
	if !slices.EqualFunc(slices.Compact(lambdas), results, func(lambda float64, r solvers.Result) bool { return lambda == r.Lambda }) {
		t.Errorf("progress came for λ = %v", lambdas)
	}

	const longestLeap = 8
	stop := 10
	for ; !onChord(results, stop) || !onChord(results, stop+1); stop++ {
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var given []solvers.Result
	err := solvers.Solve(ctx, problem, ratios, settings, func(r solvers.Result) {
		if given = append(given, r); len(given) > stop {
			cancel()
		}
	})
	if err != nil || len(given) != stop+2 || given[stop+1].Report.Status != solvers.Interrupted || given[stop+1].Lambda != results[stop+1].Lambda ||
		given[stop+1].Report.Objective > results[stop-longestLeap].Report.Objective {
		t.Errorf("a path cancelled on a chord at %d gave %d results, and the error %v", stop, len(given), err)
	}
}
