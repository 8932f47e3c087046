package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/fixture"
)

func spreadOut(c Coefficients, cols int) []float64 {
	x := make([]float64, cols)
	for k, j := range c.Index {
		x[j] = c.Value[k]
	}
	return x
}

// A penalised solution also solves the problem constrained to its own norm.
func TestAConstrainedFitFindsThePenalisedSolution(t *testing.T) {
	const cols = 9
	for seed := range uint64(12) {
		rows := []int{3, 10, 23}[seed%3]
		for _, shape := range []Shape{L1Ball, L2Ball, Simplex} {
			problem, power := problemOf(t, fixture.Draw(seed, rows, cols, []float64{0.2, 1}[seed/6]), seed%2 == 0), 1.0
			switch seed % 4 {
			case 1:
				weighRows(&problem)
			case 2:
				classify(&problem)
			}
			penalised, ratio := problem, 0.25
			switch shape {
			case L2Ball:
				penalised.L1Ratio, power, ratio = new(0.0), 2, 1e-3
			case Simplex:
				penalised.Lower = make([]float64, cols)
			}
			want := solveEach(t, penalised, atRatios(ratio), Settings{Tol: 1e-13})[0]
			x := spreadOut(want.Coefficients, cols)
			radius := floats.Norm(x, power)
			best := want.Report.Objective - want.Lambda*math.Pow(radius, power)/power
			problem.Constraint = &Constraint{Shape: shape, Radius: radius}
			for _, settings := range []Settings{{}, {Solver: SAGA}, {Tuning: Tuning{Batch: 4}}, {Solver: SAGA, Tuning: Tuning{Batch: 99}}} {
				settings.Seed, settings.Tol, settings.MaxEpochs = seed, 1e-8, 1_000_000
				name := fmt.Sprint(shape, " seed ", seed, " ", settings.Solver, settings.Tuning)
				r := solveEach(t, problem, Lambdas{}, settings)[0]
				requireOptimum(t, name, r, best)
				got := spreadOut(r.Coefficients, cols)
				if floats.Norm(got, power) > radius*(1+1e-14) || floats.Distance(got, x, 2) > 1e-3*radius || (r.Report.Solver == Auto) != (settings.Solver == "" && settings.Tuning == Tuning{}) {
					t.Errorf("%s: %s found %v, want %v", name, r.Report.Solver, got, x)
				}
			}
		}
	}
}

func TestBoxAndCustomSetsAgreeWithBounds(t *testing.T) {
	const cols = 7
	bounded := problemOf(t, fixture.Draw(8, 30, cols, 0.4), true)
	boundColumns(&bounded)
	want := solveEach(t, bounded, Lambdas{Values: []float64{0}}, Settings{Tol: 1e-12})[0]

	box := bounded
	box.Constraint = &Constraint{Shape: Box}
	requireOptimum(t, "box", solveEach(t, box, Lambdas{}, Settings{Solver: SAGA})[0], want.Report.Objective)

	custom := bounded
	custom.Lower, custom.Upper = nil, nil
	custom.Constraint = &Constraint{Shape: Custom, Project: func(x []float64) {
		for j := range x {
			x[j] = min(max(x[j], bounded.Lower[j]), bounded.Upper[j])
		}
	}}
	// A warm start must not change the order in which the projection sees the columns.
	for _, start := range []Coefficients{{}, {Index: []int{3, 6}, Value: []float64{-0.1, 0.1}}} {
		r := solveEach(t, custom, Lambdas{}, Settings{Tol: 1e-9, Start: start})[0]
		distance := floats.Distance(spreadOut(r.Coefficients, cols), spreadOut(want.Coefficients, cols), 2)
		if r.Report.Status != Converged || r.Report.Gap != nil || distance > 1e-7 {
			t.Errorf("got %+v, want %+v and no gap", r, want)
		}
	}

	box.Lower, box.Upper = make([]float64, cols), nil
	bounded.Lower, bounded.Upper = box.Lower, nil
	open, best := solveEach(t, box, Lambdas{}, Settings{Solver: SAGA})[0].Report, solveEach(t, bounded, Lambdas{Values: []float64{0}}, Settings{})[0].Report
	if open.Status != Converged || open.Gap != nil || math.Abs(open.Objective-best.Objective) > 1e-9 {
		t.Errorf("an open box gave %+v, want %+v", open, best)
	}
}

func TestSimplexUsesAnEmptyColumn(t *testing.T) {
	data := fixture.Regression{A: [][]float64{{1, 0}, {2, 0}, {0, 0}}, Y: []float64{0.25, 0.5, 1}}
	problem := problemOf(t, data, false)
	problem.Constraint = &Constraint{Shape: Simplex, Radius: 1}
	r := solveEach(t, problem, Lambdas{}, Settings{Tol: 1e-10})[0]
	if !floats.EqualApprox(r.Coefficients.Value, []float64{0.25, 0.75}, 1e-8) {
		t.Errorf("got %+v", r)
	}
}

func TestRowMethodsReportSeparableClasses(t *testing.T) {
	problem := problemOf(t, fixture.Regression{A: [][]float64{{1}, {2}, {-1}}, Y: []float64{1, 1, -1}}, false)
	problem.Loss, problem.Lower, problem.Constraint = Logistic, []float64{0}, &Constraint{Shape: Box}
	if err := Solve(t.Context(), problem, Lambdas{}, Settings{Solver: SAGA}, func(Result) {}); !errors.Is(err, ErrSeparable) {
		t.Errorf("an open box gave %v", err)
	}
	problem.Lower, problem.Constraint = nil, &Constraint{Shape: L2Ball, Radius: 3}
	if r := solveEach(t, problem, Lambdas{}, Settings{})[0]; math.Abs(r.Coefficients.Value[0]-3) > 1e-5 {
		t.Errorf("a ball gave %+v", r)
	}
}

func TestCancellationEndsALongEpoch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	problem, projections := problemOf(t, fixture.Draw(1, 2000, 3, 1), true), 0
	problem.Constraint = &Constraint{Shape: Custom, Project: func([]float64) {
		if projections++; projections == 100 {
			cancel()
		}
	}}
	var status Status
	err := Solve(ctx, problem, Lambdas{}, Settings{Solver: SAGA}, func(r Result) { status = r.Report.Status })
	if err != nil || status != Interrupted || projections > 150 {
		t.Errorf("%s and %v after %d projections", status, err, projections)
	}
}

func TestBadConstraintsAreRefusedByName(t *testing.T) {
	ball := Constraint{Shape: L1Ball, Radius: 1}
	failsAt := func(call int) Constraint {
		return Constraint{Shape: Custom, Project: func(x []float64) {
			if call--; call == 0 {
				x[1] = math.NaN()
			}
		}}
	}
	ones := slices.Repeat([]float64{1}, 3)
	base := problemOf(t, fixture.Draw(1, 6, 3, 1), true)
	for _, c := range []struct {
		constraint      Constraint
		problem         Problem
		option, mention string
	}{
		{Constraint{Shape: "cone"}, Problem{}, "constraint", "l1-ball"},
		{Constraint{Shape: L1Ball}, Problem{}, "radius", "positive"},
		{Constraint{Shape: L2Ball, Radius: -1}, Problem{}, "radius", "positive"},
		{Constraint{Shape: Simplex, Radius: math.NaN()}, Problem{}, "radius", "NaN"},
		{Constraint{Shape: L2Ball, Radius: math.Inf(1)}, Problem{}, "radius", "Inf"},
		{Constraint{Shape: Box, Radius: 1}, Problem{Upper: ones}, "radius", "box"},
		{Constraint{Shape: Box}, Problem{}, "constraint", "bounds"},
		{Constraint{Shape: Custom}, Problem{}, "constraint", "Project"},
		{Constraint{Shape: L1Ball, Radius: 1, Project: func([]float64) {}}, Problem{}, "constraint", "Project"},
		{failsAt(1), Problem{}, "constraint", "column 1 to NaN"},
		{failsAt(9), Problem{}, "constraint", "column 1 to NaN"},
		{ball, Problem{Upper: ones}, "bounds", "box"},
		{ball, Problem{L1Ratio: new(0.5)}, "l1 ratio", "auto"},
		{ball, Problem{PenaltyFactors: ones}, "penalty factors", "auto"},
		{ball, Problem{Standardize: true}, "standardize", "auto"},
	} {
		c.problem.X, c.problem.Y, c.problem.Constraint = base.X, base.Y, &c.constraint
		requireRefusal(t, c.problem, Lambdas{}, Settings{}, c.option, c.mention)
	}
	base.Constraint = &ball
	requireRefusal(t, base, Lambdas{Values: []float64{1}}, Settings{}, "lambda", "constraint")
	requireRefusal(t, base, Lambdas{}, Settings{Solver: Katyusha}, "constraint", "use auto, saga")
}
