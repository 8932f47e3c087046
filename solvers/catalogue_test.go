package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/fixture"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// paperSolvers are the named algorithms, in each of their forms.
var paperSolvers = []Settings{
	{Solver: APCGAdaptive}, {Solver: APCG}, {Solver: APCG0}, {Solver: CD},
	{Solver: APCGTwoStage}, {Solver: APCGTwoStage, Tuning: Tuning{Restart: true}},
	{Solver: APCGTwoStagePlus}, {Solver: APCGTwoStagePlus, Tuning: Tuning{Restart: true}},
	{Solver: SAGA}, {Solver: SAGA, Tuning: Tuning{Batch: 2}}, {Solver: SVRG}, {Solver: Katyusha},
}

var rowSolvers = []Solver{SAGA, SVRG, Katyusha}

func problemOf(t *testing.T, data fixture.Regression, intercept bool) Problem {
	return Problem{X: data.Matrix(t), Y: data.Y, NoIntercept: !intercept}
}

var variants = map[string]func(p *Problem){
	"lasso":        func(*Problem) {},
	"elastic net":  func(p *Problem) { p.L1Ratio = new(0.5) },
	"slight ridge": func(p *Problem) { p.L1Ratio = new(0.99) },
	"ridge":        func(p *Problem) { p.L1Ratio = new(0.0) },
	"bounds":       func(p *Problem) { boundColumns(p); p.L1Ratio = new(0.9) },
	"weights":      weighRows,
	"logistic":     classify,
}

func boundColumns(p *Problem) {
	_, cols := p.X.Dims()
	p.Lower, p.Upper = fixture.Bounds(cols)
}

func weighRows(p *Problem) { p.Weights = fixture.Weights(len(p.Y)) }

func classify(p *Problem) { p.Loss, p.Y = Logistic, fixture.Classes(p.Y) }

func atRatios(ratios ...float64) Lambdas { return Lambdas{Values: ratios, Relative: true} }

func solveEach(t *testing.T, problem Problem, lambdas Lambdas, settings Settings) (results []Result) {
	t.Helper()
	if err := Solve(t.Context(), problem, lambdas, settings, func(r Result) { results = append(results, r) }); err != nil {
		t.Fatal(err)
	}
	return results
}

// requireOptimum checks that r has converged, and that its gap covers its distance from best.
func requireOptimum(t *testing.T, name string, r Result, best float64) {
	t.Helper()
	report := r.Report
	if report.Status != Converged {
		t.Fatalf("%s: %s after %v epochs, %v above the optimum", name, report.Status, report.Epochs, report.Objective-best)
	}
	excess, rounding := report.Objective-best, 1e-11*best
	if excess < -rounding || excess > *report.Gap+rounding || *report.Gap > certify.DefaultTolerance*report.Objective {
		t.Fatalf("%s: %v above the optimum %v, with the gap %v", name, excess, best, *report.Gap)
	}
}

func TestPaperSolversReachTheOptimumOfAuto(t *testing.T) {
	for seed := range uint64(24) {
		rows := []int{3, 4, 9, 25}[seed%4]
		data := fixture.Draw(seed, rows, []int{1, 5, 14}[seed%3], []float64{0.2, 1}[seed/12])
		for _, intercept := range []bool{false, true} {
			problem := problemOf(t, data, intercept)
			best := solveEach(t, problem, atRatios(0.1), Settings{Tol: 1e-12})[0].Report.Objective
			for _, settings := range paperSolvers {
				settings.Seed = seed
				name := fmt.Sprint(settings.Solver, settings.Tuning, " seed ", seed, " intercept ", intercept)
				requireOptimum(t, name, solveEach(t, problem, atRatios(0.1), settings)[0], best)
			}
		}
	}
}

func TestPaperSolversHonourOptionsAlongAPath(t *testing.T) {
	// Columns that are far from centred, or of very different sizes, must cost no extra epochs.
	awkward := func(scale float64) Problem {
		data := fixture.Draw(1, 40, 8, 0.3)
		for _, row := range data.A {
			row[0], row[1], row[3], row[6] = row[0]+1e4, row[1]+3, row[3]*scale, row[6]/scale
		}
		return problemOf(t, data, true)
	}
	for name, vary := range map[string]func(*Problem){
		"uncentred":   func(*Problem) {},
		"elastic net": variants["elastic net"],
		"ridge":       variants["ridge"],
		"bounds":      boundColumns,
		"weights":     weighRows,
		"logistic":    classify,
		"factors":     func(p *Problem) { p.PenaltyFactors = []float64{1, 0, 2, 0.5, vec.Inf, 1, 0, 1} },
		"standardize": func(p *Problem) { *p = awkward(1e6); p.Standardize = true },
	} {
		problem, lambdas := awkward(1), atRatios(2, 0.3, 0.02)
		vary(&problem)
		best := solveEach(t, problem, lambdas, Settings{Tol: 1e-12})
		for _, settings := range paperSolvers {
			if problem.Loss == Logistic && !slices.Contains(rowSolvers, settings.Solver) {
				continue
			}
			settings.MaxEpochs = 20_000
			for _, settings.Start = range []Coefficients{{}, best[1].Coefficients} {
				for k, r := range solveEach(t, problem, lambdas, settings) {
					requireOptimum(t, fmt.Sprint(name, " ", settings.Solver, settings.Tuning, k), r, best[k].Report.Objective)
				}
			}
		}
	}
}

func TestPaperSolversStopShortWithATrueGap(t *testing.T) {
	problem := problemOf(t, fixture.Draw(2, 30, 50, 0.5), true)
	best := solveEach(t, problem, atRatios(0.01), Settings{Tol: 1e-12})[0].Report.Objective
	for _, settings := range paperSolvers {
		settings.MaxEpochs = 7
		report := solveEach(t, problem, atRatios(0.01), settings)[0].Report
		if report.Status != MaxEpochs || report.Epochs != 7 || *report.Gap < report.Objective-best {
			t.Errorf("%s: %+v with the gap %v, where the optimum is %v", settings.Solver, report, *report.Gap, best)
		}
	}
}

func TestDivergenceLeavesAUsableModel(t *testing.T) {
	for _, solver := range rowSolvers {
		for _, scale := range []float64{100, 1e6} {
			for name, vary := range variants {
				problem := problemOf(t, fixture.Draw(3, 200, 10, 0.2), true)
				vary(&problem)
				r := solveEach(t, problem, atRatios(0.01), Settings{Solver: solver, MaxEpochs: 100, Tuning: Tuning{StepScale: scale}})[0]
				numbers := append(r.Coefficients.Value, r.Intercept, r.Report.Objective, *r.Report.Gap)
				overflows := scale > 100 && problem.Loss != Logistic && problem.Lower == nil && problem.L1Ratio == nil
				if vec.FirstNonFinite(numbers) >= 0 || r.Report.Objective > 10 || overflows && r.Report.Status != Stalled {
					t.Errorf("%s at %v times its step, %s: %+v", solver, scale, name, r)
				}
			}
		}
	}
}

func requireRefusal(t *testing.T, problem Problem, lambdas Lambdas, settings Settings, option, mention string) {
	t.Helper()
	err := Solve(context.Background(), problem, lambdas, settings, func(Result) {})
	if refusal, ok := errors.AsType[*OptionError](err); !ok || refusal.Option != option || !strings.Contains(refusal.Cause, mention) {
		t.Errorf("got %v, want a refusal of %s that mentions %q", err, option, mention)
	}
}

func TestTuningIsCheckedAndRefusedByName(t *testing.T) {
	problem := problemOf(t, fixture.Draw(1, 6, 3, 1), true)
	for _, c := range []struct {
		solver          Solver
		tuning          Tuning
		option, mention string
	}{
		{"newton", Tuning{}, "solver", "katyusha"},
		{APCG, Tuning{Mu: 1.5}, "mu", "at most 1"},
		{APCG, Tuning{Mu: -1}, "mu", "above 0"},
		{APCG, Tuning{Mu: math.NaN()}, "mu", "NaN"},
		{APCGTwoStagePlus, Tuning{Mu0: 2}, "mu0", "at most 1"},
		{APCGTwoStage, Tuning{FirstStage: -1}, "first stage", "at least 1"},
		{APCGTwoStage, Tuning{Restart: true, RestartEvery: -1}, "restart every", "at least 1"},
		{APCGTwoStage, Tuning{RestartEvery: 5}, "restart every", "restart too"},
		{SAGA, Tuning{Batch: -1}, "batch", "at least 1"},
		{SAGA, Tuning{StepScale: math.Inf(1)}, "step scale", "at most"},
		{APCG0, Tuning{Mu: 0.1}, "mu", "use apcg-adaptive, apcg, apcg-two-stage, apcg-two-stage-plus"},
		{APCGTwoStage, Tuning{Mu0: 0.1}, "mu0", "use apcg-two-stage-plus"},
		{APCG, Tuning{FirstStage: 3}, "first stage", "use apcg-adaptive"},
		{APCGAdaptive, Tuning{Restart: true}, "restart", "use apcg-two-stage"},
		{Auto, Tuning{Batch: 2}, "batch", "use saga"},
		{SVRG, Tuning{Batch: 2}, "batch", "use saga"},
		{CD, Tuning{StepScale: 2}, "step scale", "use saga, svrg, katyusha"},
	} {
		requireRefusal(t, problem, atRatios(0.1), Settings{Solver: c.solver, Tuning: c.tuning}, c.option, c.mention)
	}
	classify(&problem)
	requireRefusal(t, problem, atRatios(0.1), Settings{Solver: APCG}, "logistic loss", "use auto, saga")
}

func TestExtremeTuningEnds(t *testing.T) {
	problem := problemOf(t, fixture.Draw(1, 6, 3, 1), true)
	const tiny = math.SmallestNonzeroFloat64
	for _, settings := range []Settings{
		{Solver: APCG, Tuning: Tuning{Mu: tiny}},
		{Solver: APCGAdaptive, Tuning: Tuning{Mu: tiny, FirstStage: 1}},
		{Solver: APCGTwoStagePlus, Tuning: Tuning{Mu: 1, Mu0: tiny, FirstStage: math.MaxInt, Restart: true}},
		{Solver: APCGTwoStage, Tuning: Tuning{Mu: tiny, Restart: true, RestartEvery: math.MaxInt}},
		{Solver: SAGA, Tuning: Tuning{Batch: math.MaxInt, StepScale: tiny}},
	} {
		settings.MaxEpochs = 200
		r := solveEach(t, problem, atRatios(0.1), settings)[0]
		if vec.FirstNonFinite(append(r.Coefficients.Value, r.Intercept, r.Report.Objective, *r.Report.Gap)) >= 0 {
			t.Errorf("%+v gave %+v", settings, r)
		}
	}
}
