package solvers_test

import (
	"fmt"
	"math"
	"reflect"
	"sync"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

const comparedTol = 1e-8

// compareWithCD holds auto and cd each to the other's point, at the same values of λ. It
// reports whether cd converged; if not, its point is still a fair rival.
func compareWithCD(t *testing.T, c oracle.Case, epochs int) (converged bool) {
	t.Helper()
	problem := converted(t, c)
	autos := mustConverge(t, problem, ratiosOf(c.Ratios...), solvers.Settings{Tol: comparedTol, Start: trial.Sparse(c.Start)})
	cds, err := collectResults(t.Context(), problem, ratiosOf(c.Ratios...), solvers.Settings{Solver: solvers.CD, Tol: comparedTol, MaxEpochs: epochs})
	if err != nil {
		t.Fatal(err)
	}
	converged = true
	for k, auto := range autos {
		for _, pair := range [][2]solvers.Result{{auto, cds[k]}, {cds[k], auto}} {
			if fault := trial.Judge(c, pair[0], comparedTol, trial.Point(pair[1], len(c.Columns))); fault != nil {
				t.Errorf("%s at λ = %g: %v", pair[0].Report.Solver, auto.Lambda, fault)
			}
		}
		converged = converged && cds[k].Report.Status == solvers.Converged
	}
	return converged
}

// The generated columns include duplicated, collinear and badly scaled ones.
func TestAutoAgreesWithCD(t *testing.T) {
	t.Parallel()
	compared, converged := 0, 0
	for seed := range uint64(200) {
		if c := oracle.GenerateSized(seed, 10+int(seed%50), 5+int(seed%31), 0.6); !c.Logistic {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				if compared++; compareWithCD(t, c, 3000) {
					converged++
				}
			})
		}
	}
	if 2*converged < compared {
		t.Errorf("cd converged on only %d of %d problems", converged, compared)
	}
}

// textLikeCase has column lengths that fall as 1/rank, so a scan can skip most columns.
func textLikeCase(seed uint64, rows, cols int) oracle.Case {
	c := gaussianCase(seed, rows, 3, 0.5, 0)
	columns := c.Columns
	for j := len(columns); j < cols; j++ {
		columns = append(columns, gaussianCase(seed+uint64(j), rows, 1, min(0.5, 8/float64(j)), 0).Columns[0])
	}
	c.Problem = oracle.Lasso(columns, c.Y)
	return c
}

// Each case is shaped for one of auto's ways of solving, and must be seen to take it.
func TestAutoAgreesWithCDOnEachRoute(t *testing.T) {
	nearRidge := gaussianCase(8, 2000, 400, 0.1, 0)
	nearRidge.Alpha = 0.05
	twinned := gaussianCase(11, 1500, 2000, 0.01, 0)
	for j := 3; j < 40; j += 2 {
		for i, v := range twinned.Columns[j] {
			twinned.Columns[j+1][i] = v + twinned.Columns[j+1][i]/30
		}
		transform(twinned.Columns[j], 5, 0)
		transform(twinned.Columns[j+1], 5, 0)
	}
	binary := gaussianCase(10, 2000, 150, 0.3, 0)
	for _, column := range binary.Columns {
		for i, v := range column {
			column[i] = math.Ceil(min(math.Abs(v), 1))
		}
	}
	boxed := gaussianCase(13, 1200, 2000, 0.02, 0)
	boxed.Alpha = 0.9
	for j := range boxed.Columns {
		boxed.Lower[j], boxed.Upper[j] = -0.3, 0.1
	}
	for i := range boxed.Weights {
		boxed.Weights[i] = float64(i % 4)
	}
	mixed := func(w solvers.Work) bool { return w.MixedEpochs > 5 }
	for name, test := range map[string]struct {
		c      oracle.Case
		ratios []float64
		took   func(solvers.Work) bool
	}{
		"columns bounded out": {textLikeCase(1, 400, 1500), []float64{0.5, 0.3}, func(w solvers.Work) bool { return w.Watched < 750 }},
		"Gram by rows":        {gaussianCase(9, 3000, 200, 0.01, 0), []float64{0.01, 0.005}, func(w solvers.Work) bool { return w.ByRows > 0 }},
		"Gram by bits":        {binary, []float64{0.01, 0.005}, func(w solvers.Work) bool { return w.ByBits > 0 }},
		"plain sweeps":        {gaussianCase(6, 3000, 600, 0.01, 0), []float64{0.02}, func(w solvers.Work) bool { return w.Tally == quadratic.Tally{Sweeps: w.Sweeps} && w.Sweeps > 0 }},
		"mixed sweeps":        {gaussianCase(7, 1200, 2000, 0.02, 0), []float64{0.03}, mixed},
		"mixed, in a box":     {boxed, []float64{0.03}, mixed},
		"APCG on rows":        {gaussianCase(7, 700, 2000, 0.02, 0), []float64{0.03}, func(w solvers.Work) bool { return w.RowEpochs > 0 }},
		"APCG on a Gram":      {nearRidge, []float64{0.02, 0.01, 0.005}, func(w solvers.Work) bool { return w.GramEpochs > 0 }},
		"dense Gram":          {gaussianCase(2, 3000, 100, 1, 1), []float64{0.01, 0.001}, func(w solvers.Work) bool { return w.DenseColumns > 0 && w.SparseTiles == 0 }},
		"sparse Gram":         {gaussianCase(3, 3000, 150, 0.15, 3), []float64{0.004, 0.002}, func(w solvers.Work) bool { return w.SparseTiles > 0 && w.DenseColumns == 0 }},
		"outliers":            {twinned, []float64{0.02}, func(w solvers.Work) bool { return w.BlockSolves > 0 }},
		"active set":          {gaussianCase(4, 300, 200, 1, 30), []float64{1e-5}, func(w solvers.Work) bool { return w.NewtonSteps > 0 }},
		"support near n":      {gaussianCase(5, 200, 1000, 0.1, 0), []float64{0.002}, func(w solvers.Work) bool { return w.NewtonSteps > 0 && w.RowEpochs > 0 }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test.c.Ratios = test.ratios
			compareWithCD(t, test.c, 500)
			work, err := solvers.WorkOf(t.Context(), converted(t, test.c), ratiosOf(test.ratios...), solvers.Settings{Tol: comparedTol})
			if err != nil || !test.took(work) {
				t.Errorf("the work was %+v, and the error %v", work, err)
			}
		})
	}
}

// Long columns put the last digits of the point past the tolerance, and only those need mending.
func TestATightFitWithALargeSupportConverges(t *testing.T) {
	t.Parallel()
	c := gaussianCase(12, 1500, 500, 0.01, 0)
	for _, column := range c.Columns[:10] {
		transform(column, 300, 0)
	}
	c.Ratios = []float64{1e-5}
	const tol = 1e-13
	result := mustConverge(t, converted(t, c), ratiosOf(c.Ratios...), solvers.Settings{Tol: tol})[0]
	if fault := trial.Judge(c, result, tol, trial.Point(result, len(c.Columns))); fault != nil {
		t.Error(fault)
	}
}

// The rival is a far tighter fit, and Judge checks each column's optimality itself.
func TestMidSizedProblemsWithAllOptions(t *testing.T) {
	t.Parallel()
	shapes := []struct {
		rows, cols int
		density    float64
	}{{200, 1000, 0.03}, {1200, 100, 1}, {300, 300, 0.3}}
	for seed := range uint64(15) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			shape := shapes[seed%3]
			c := oracle.GenerateSized(seed, shape.rows, shape.cols, shape.density)
			if c.Existence(1) != oracle.Exists {
				return
			}
			problem := converted(t, c)
			rivals, err := collectResults(t.Context(), problem, ratiosOf(c.Ratios...), solvers.Settings{Tol: 1e-11, MaxEpochs: 2000})
			if err != nil {
				t.Fatal(err)
			}
			for k, r := range mustConverge(t, problem, ratiosOf(c.Ratios...), solvers.Settings{Start: trial.Sparse(c.Start)}) {
				if fault := trial.Judge(c, r, 1e-6, trial.Point(rivals[k], shape.cols)); fault != nil {
					t.Errorf("λ = %g: %v", r.Lambda, fault)
				}
			}
		})
	}
}

func withoutTimes(results []solvers.Result) []solvers.Result {
	for k := range results {
		results[k].Report.Seconds = 0
	}
	return results
}

func TestThreadsChangeNoBit(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]oracle.Case{"sparse": gaussianCase(6, 700, 5000, 0.25, 0), "dense": gaussianCase(7, 5000, 180, 1, 1)} {
		plain := converted(t, c)
		if plain.X.NonZeros() < 800_000 {
			t.Fatalf("%s: %d non-zeros are too few to split four ways", name, plain.X.NonZeros())
		}
		classify(&c)
		c.Weights[0], c.Factors[5], c.Alpha, c.Standardize = 3, 0, 0.7, true
		for _, problem := range []solvers.Problem{plain, converted(t, c)} {
			want := withoutTimes(mustConverge(t, problem, ratiosOf(0.3, 0.08, 0.05), solvers.Settings{Threads: 1}))
			for _, threads := range []int{2, 3, 16} {
				got := withoutTimes(mustConverge(t, problem, ratiosOf(0.3, 0.08, 0.05), solvers.Settings{Threads: threads}))
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%s, loss %q: %d threads differ from one", name, problem.Loss, threads)
				}
			}
		}
	}
}

func TestFitsCanShareAProblem(t *testing.T) {
	c := gaussianCase(8, 150, 200, 0.2, 0)
	c.Weights[0], c.Standardize = 2, true
	problem := converted(t, c)
	var group sync.WaitGroup
	for _, solver := range trial.Solvers {
		_, settings := trial.Draw(1, solver)
		settings.MaxEpochs = 30
		want, wantErr := collectResults(t.Context(), problem, ratiosOf(0.3, 0.05), settings)
		withoutTimes(want)
		for range 3 {
			group.Go(func() {
				got, err := collectResults(t.Context(), problem, ratiosOf(0.3, 0.05), settings)
				if !reflect.DeepEqual(err, wantErr) || !reflect.DeepEqual(withoutTimes(got), want) {
					t.Errorf("%s: a concurrent fit differs from the first", solver)
				}
			})
		}
	}
	group.Wait()
}
