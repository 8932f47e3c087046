package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/csc"
)

// orthogonal has two centred, orthogonal columns of unit variance, so its Lasso has a closed form.
func orthogonal(t *testing.T, y []float64) *workload.Table {
	t.Helper()
	x, err := csc.WrapDense(4, 2, []float64{1, 1, -1, -1, 1, -1, 1, -1})
	if err != nil {
		t.Fatal(err)
	}
	return &workload.Table{X: x, Y: y}
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-12 }

func TestJudgeAgreesWithClosedForms(t *testing.T) {
	ones := []float64{1, 1, 1, 1}
	// y = 5 + 2·a₀ + ½·a₁, so at λ = 1 the optimum is (1, 0) and F* = ½(1 + ¼) + 1.
	squared := objective{orthogonal(t, []float64{7.5, 6.5, 3.5, 2.5}), false, true, ones}
	best := model{intercept: 5, index: []int{0}, value: []float64{1}}
	if f, d, top := squared.primal(best, 1), squared.dual(best, 1), squared.lambdaMax(); !near(f, 1.625) || !near(d, 1.625) || !near(top, 2) {
		t.Errorf("squared: F = %v, dual = %v, λmax = %v", f, d, top)
	}
	// y = a₀, so 1/(1 + exp(x₀)) = λ at the optimum.
	classes := objective{orthogonal(t, []float64{1, 1, -1, -1}), true, true, ones}
	best = model{index: []int{0}, value: []float64{math.Log(3)}}
	want := math.Log(4.0/3) + math.Log(3)/4
	if f, d, top := classes.primal(best, 0.25), classes.dual(best, 0.25), classes.lambdaMax(); !near(f, want) || !near(d, want) || !near(top, 0.5) {
		t.Errorf("logistic: F = %v, dual = %v, want %v; λmax = %v", f, d, want, top)
	}

	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		m := model{intercept: 3 * random.NormFloat64(), index: []int{0, 1}, value: []float64{random.NormFloat64(), random.NormFloat64()}}
		if !(squared.dual(m, 1) <= 1.625+1e-12 && classes.dual(m, 0.25) <= want+1e-12) {
			t.Fatalf("the dual at %+v is no lower bound", m)
		}
	}
}

// solvedProblem is the Lasso whose closed form is above.
func solvedProblem(t *testing.T) *problem {
	t.Helper()
	p, err := newProblem(races.Case{Intercept: true, Ratio: 0.5}, orthogonal(t, []float64{7.5, 6.5, 3.5, 2.5}), "")
	if err != nil {
		t.Fatal(err)
	}
	p.optima = [][]float64{{1.625}}
	return p
}

// offBy returns a model of solvedProblem with a given relative error. An intercept that is
// off by δ adds δ²/2 to F.
func offBy(excess float64) model {
	return model{intercept: 5 + math.Sqrt(2*1.625*excess), index: []int{0}, value: []float64{1}}
}

func TestWorstErrorRefusesBadAnswers(t *testing.T) {
	p := solvedProblem(t)
	if got, err := p.worstError([]model{{intercept: 5}}); err != nil || !near(got, 0.5/1.625) {
		t.Errorf("the null model has error %v, %v", got, err)
	}
	for _, models := range [][]model{nil, {{}, {}}, {{step: 1}}, {{intercept: math.NaN()}}} {
		if _, err := p.worstError(models); err == nil {
			t.Errorf("%v was accepted", models)
		}
	}
}

// pretend is a solver whose time grows with its rung, and that first reaches the target at rung needs.
func pretend(name string, needs int, seconds float64, runs *int) *entrant {
	return &entrant{solver: name, hint: searchHint{1e-4, 2}, solve: func(_ context.Context, tol float64, e effort) (result, error) {
		*runs++
		rung := math.Round(-rungsPerDecade * math.Log10(tol))
		cpu := seconds * rung / float64(needs)
		if cpu > e.limit {
			return result{}, errCutOff
		}
		excess := 0.9 * fitTarget * math.Pow(2, float64(needs)-rung)
		return result{seconds: cpu, models: []model{offBy(excess)}}, nil
	}}
}

func TestCalibrationFindsTheFastestAndBoundsTheRest(t *testing.T) {
	p := solvedProblem(t)
	random := rand.New(rand.NewPCG(2, 2))
	for round := range 500 {
		f, runs := field{timeCap: 18}, 0
		needs, seconds, least := map[*entrant]int{}, map[*entrant]float64{}, math.Inf(1)
		for _, name := range []string{"a", "a", "b", "c"} {
			rung, time := 1+random.IntN(30), math.Pow(10, -2+4*random.Float64())
			e := pretend(name, rung, time, &runs)
			f.entrants, needs[e], seconds[e], least = append(f.entrants, e), rung, time, min(least, time)
		}
		keepGoing := func(*entrant) error { return nil }
		if err := f.calibrate(t.Context(), p, keepGoing); err != nil {
			t.Fatal(err)
		}
		for _, e := range f.entrants {
			b, _ := f.standing(e, f.timeCap)
			c := e.outcome(b)
			if seconds[e] == least && least < f.timeCap/2 && c.Tol != tolerance(needs[e]) {
				t.Fatalf("round %d: the fastest needs %g, but got %+v", round, tolerance(needs[e]), c)
			}
			if c.AtLeast && c.Seconds > seconds[e] || c.timed() && (c.Seconds < 0.999*seconds[e] || c.Seconds > 1.25*seconds[e]) {
				t.Fatalf("round %d: a solver that takes %g s is shown as %v", round, seconds[e], c)
			}
		}
		before := runs
		if err := f.calibrate(t.Context(), p, keepGoing); err != nil || runs != before {
			t.Fatalf("round %d: resuming a finished calibration made %d runs: %v", round, runs-before, err)
		}
	}
}

func TestAnExactSolverRunsOnce(t *testing.T) {
	p := solvedProblem(t)
	for needs, want := range map[int]string{loosestRung: "(10.0 ms)", loosestRung + 1: "inexact"} {
		runs := 0
		e := pretend("exact", needs, 0.01, &runs)
		e.hint = exact
		f := field{entrants: []*entrant{e}, timeCap: 18}
		if err := f.calibrate(t.Context(), p, func(*entrant) error { return nil }); err != nil {
			t.Fatal(err)
		}
		if got := e.outcome(e.bracket(f.timeCap)); got.String() != want || runs != 1 {
			t.Errorf("got %v after %d runs, want %s after one", got, runs, want)
		}
	}
}

func TestOnlyContendersRunInARace(t *testing.T) {
	p, runs := solvedProblem(t), map[string]*int{}
	f := field{timeCap: 18}
	for name, seconds := range map[string]float64{"fastest": 0.01, "close": 0.012, "behind": 0.05, "crawling": 1000} {
		runs[name] = new(int)
		f.entrants = append(f.entrants, pretend(name, 12, seconds, runs[name]))
	}
	if err := f.calibrate(t.Context(), p, func(*entrant) error { return nil }); err != nil {
		t.Fatal(err)
	}
	for _, count := range runs {
		*count = 0
	}
	cells := f.race(t.Context(), p)
	for name, want := range map[string]struct {
		shown string
		runs  int
	}{"fastest": {"10.0 ms", 1}, "close": {"12.0 ms", 1}, "behind": {"(50.0 ms)", 0}, "crawling": {"> 100 ms", 0}} {
		if cells[name].String() != want.shown || *runs[name] != want.runs {
			t.Errorf("%s is shown as %v after %d runs, want %v", name, cells[name], *runs[name], want)
		}
	}
}

func TestGridsAreJudgedMoreLooselyThanFits(t *testing.T) {
	p := solvedProblem(t)
	answer := []model{offBy(1e-5)}
	if p.accept(answer) == nil {
		t.Error("a fit was accepted at 1e-5")
	}
	p.Kind = workload.Path
	if err := p.accept(answer); err != nil || p.accept([]model{offBy(2e-4)}) == nil {
		t.Errorf("a path must pass at 1e-5 and fail at 2e-4: %v", err)
	}
}

func TestTuningKeepsAwayFromRacesSetAside(t *testing.T) {
	for _, args := range [][]string{{"-tune"}, {"-cpuprofile", "cpu.prof"}} {
		if s, err := parse(args); err != nil || len(s.races) == 0 || races.CheckTunable(s.races) != nil {
			t.Errorf("%v chose %v, %v", args, s.races, err)
		}
		if _, err := parse(append(args, "-race", "cv-aside")); err == nil {
			t.Errorf("%v took a race that is set aside", args)
		}
	}
	if s, err := parse(nil); err != nil || races.CheckTunable(s.races) == nil {
		t.Errorf("a whole run chose %v, %v", s.races, err)
	}
}

func TestSummaryShowsBoundsAndOmissions(t *testing.T) {
	got := standings{"Lasso", []row{
		{name: "one", lariat: cell{Seconds: 1}, peers: map[string]cell{"celer": {Seconds: 2}, "skglm": {Seconds: 5, AtLeast: true}, "glmnet": {Note: "failed"}}},
		{name: "two", lariat: cell{Seconds: 1}, peers: map[string]cell{"celer": {Seconds: 9, AtLeast: true}, "skglm": {Seconds: 8, AtLeast: true}}},
		{name: "three", lariat: cell{Note: "failed"}, peers: map[string]cell{"celer": {Seconds: 1}}},
	}}.summaryLine()
	if want := []string{"Lasso", "2 of 3", "> 4.00×", "2.00×", "one"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
