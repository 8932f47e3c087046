package lariat

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func ridge(options Options) PathOptions {
	options.L1Ratio = new(0.0)
	return PathOptions{Options: options}
}

func scaled(values []float64, factor float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}

// inUnits returns the rows with each column times its unit.
func inUnits(rows [][]float64, units []float64) (changed [][]float64) {
	for _, row := range rows {
		changed = append(changed, floats.MulTo(make([]float64, len(row)), row, units))
	}
	return changed
}

func wantRelative(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }) {
		t.Errorf("%s is\n%v, want\n%v", name, got, want)
	}
}

// eachRidgeProblem runs a test on every combination of what the grid depends on.
func eachRidgeProblem(t *testing.T, test func(t *testing.T, rows [][]float64, y []float64, o PathOptions)) {
	for choice := range 1 << 6 {
		has := func(bit int) bool { return choice>>bit&1 == 1 }
		n, d, o := 60, 6, Options{Loss: Squared, Standardize: has(0), NoIntercept: has(1)}
		if has(2) {
			o.Loss = Logistic
		}
		if has(3) {
			n, d = 24, 60
		}
		if has(4) {
			o.Weights = slices.Repeat([]float64{1, 0, 30}, n/3)
		}
		if has(5) {
			o.PenaltyFactors = slices.Repeat([]float64{1e-3, math.Inf(1), 50}, d/3)
		}
		name := fmt.Sprintf("%s %dx%d standardize=%t no-intercept=%t weights=%t factors=%t", o.Loss, n, d, has(0), has(1), has(4), has(5))
		rows, y := randomRows(n, d, o.Loss)
		t.Run(name, func(t *testing.T) { test(t, rows, y, ridge(o)) })
	}
}

func TestRidgeGridFollowsTheUnitsOfXAndNotOfY(t *testing.T) {
	eachRidgeProblem(t, func(t *testing.T, rows [][]float64, y []float64, o PathOptions) {
		grid := must(Grid(t.Context(), dense(rows), y, o))
		for _, c := range []float64{1e-7, 3e5} {
			wantRelative(t, "with y scaled, the grid", must(Grid(t.Context(), dense(rows), scaled(y, c), o)), grid, 0)
			want := scaled(grid, c*c)
			if o.Standardize {
				want = grid
			}
			x := dense(inUnits(rows, slices.Repeat([]float64{c}, len(rows[0]))))
			wantRelative(t, "with X scaled, the grid", must(Grid(t.Context(), x, y, o)), want, 1e-12)
		}
	})
}

func TestRidgePathRunsFromNearlyNullToNearlyUnpenalised(t *testing.T) {
	eachRidgeProblem(t, func(t *testing.T, rows [][]float64, y []float64, o PathOptions) {
		x := dense(rows)
		o.Lambdas = 20
		grid, models := must(Grid(t.Context(), x, y, o)), must(Path(t.Context(), x, y, o))
		wantRelative(t, "the path's λ", lambdasOf(models), grid, 0)
		objective := func(lambda float64) float64 {
			o.Lambda = &lambda
			return must(Fit(t.Context(), x, y, o.Options)).Fit.Objective
		}
		first, last := models[0].Fit.Objective, models[len(models)-1].Fit.Objective
		null, free := objective(1e6*grid[0]), objective(grid[len(grid)-1]/100)
		if span := null - free; null-first > 0.01*span || last-free > 0.01*span {
			t.Errorf("the objective falls from %v to %v, of a possible %v to %v", first, last, null, free)
		}
	})
}

func TestRidgeGridEnds(t *testing.T) {
	// The variances are 1, 4, none but for rounding, and none.
	x := dense([][]float64{{1, 5, 1, 0}, {-1, 5, 1 + 0x1p-50, 0}, {1, 1, 1, 0}, {-1, 1, 1, 0}})
	y := []float64{1, 0, 0, 0}
	for name, c := range map[string]struct {
		options     Options
		first, last float64
	}{
		"plain":                 {Options{}, 500, 1e-4},
		"standardised":          {Options{Standardize: true}, 200, 1e-4},
		"no intercept":          {Options{NoIntercept: true}, 100 * (1 + 13 + 1), 1e-4},
		"logistic":              {Options{Loss: Logistic}, 500 * 3.0 / 16, 1e-5 * 3 / 16},
		"logistic no intercept": {Options{Loss: Logistic, NoIntercept: true}, 1500 / 4, 1e-5 / 4},
		"unpenalised":           {Options{PenaltyFactors: []float64{0, 2, 1, 1}}, 200, 2e-4},
		"dropped rows":          {Options{Weights: []float64{7, 7, 0, 0}}, 100, 1e-4},
		"bounded span":          {Options{PenaltyFactors: []float64{1e40, 4, 1, 1}}, 100, 1e-22},
	} {
		o := ridge(c.options)
		o.Lambdas = 2
		wantRelative(t, name, must(Grid(t.Context(), x, y, o)), []float64{c.first, c.last}, 1e-12)
		o.MinRatio = 0.5
		wantRelative(t, name+", with a ratio", must(Grid(t.Context(), x, y, o)), []float64{c.first, c.first / 2}, 1e-12)
	}
}

// closedFormError returns ridge's mean squared error over equal folds, by the normal equations.
func closedFormError(rows [][]float64, y []float64, foldOf []int, lambda float64) (mean float64) {
	d := len(rows[0])
	withOne := func(i int) *mat.VecDense { return mat.NewVecDense(d+1, append(slices.Clone(rows[i]), 1)) }
	for fold := range slices.Max(foldOf) + 1 {
		gram, right := mat.NewSymDense(d+1, nil), mat.NewVecDense(d+1, nil)
		for i := range rows {
			if foldOf[i] == fold {
				continue
			}
			gram.SymRankOne(gram, 1, withOne(i))
			right.AddScaledVec(right, y[i], withOne(i))
			for j := range d {
				gram.SetSym(j, j, gram.At(j, j)+lambda)
			}
		}
		var factor mat.Cholesky
		factor.Factorize(gram)
		_ = factor.SolveVecTo(right, right) // it warns of the columns' units, which Cholesky does not mind
		for i := range rows {
			if foldOf[i] == fold {
				mean += math.Pow(y[i]-mat.Dot(withOne(i), right), 2) / float64(len(rows))
			}
		}
	}
	return mean
}

func TestRidgeValidationFindsTheBestLambda(t *testing.T) {
	for name, c := range map[string]struct {
		n, d         int
		yUnit, xUnit float64 // of y, and of the last column, which is noise
	}{
		"tall": {60, 20, 1, 1}, "large y": {60, 20, 1e6, 1}, "small y": {60, 20, 1e-6, 1},
		"a large column": {60, 20, 1, 1e5}, "a small column": {60, 20, 1, 1e-5}, "wide": {50, 60, 1e3, 1},
	} {
		rows, y := randomRows(c.n, c.d, Squared)
		rows, y = inUnits(rows, append(slices.Repeat([]float64{1}, c.d-1), c.xUnit)), scaled(y, c.yUnit)
		o := CVOptions{PathOptions: ridge(Options{Tol: 1e-10}), FoldOf: slices.Repeat([]int{0, 1, 2, 3, 4}, c.n/5)}
		result := must(CrossValidate(t.Context(), dense(rows), y, o))
		chosen := slices.Index(result.Lambdas, result.LambdaMin)
		if chosen == 0 || chosen == len(result.Lambdas)-1 {
			t.Errorf("%s: the best λ is at step %d", name, chosen)
		}
		best := math.Inf(1)
		for _, lambda := range floats.LogSpan(make([]float64, 100), 1e-4, 1e4) {
			best = min(best, closedFormError(rows, y, o.FoldOf, lambda))
		}
		got := result.Mean[chosen : chosen+1]
		wantRelative(t, name+": the error", got, []float64{closedFormError(rows, y, o.FoldOf, result.LambdaMin)}, 1e-4)
		wantRelative(t, name+": against any λ, the error", got, []float64{best}, 0.005)
	}
}

func TestRidgeGridLeavesBadProblemsToTheSolvers(t *testing.T) {
	x, y := dense([][]float64{{1, 2}, {2, 1}, {4, 4}}), []float64{1, 2, 3}
	for want, options := range map[string]Options{
		"1 values for 3 rows":    {Weights: []float64{1}},
		"all are zero":           {Weights: []float64{0, 0, 0}},
		"row 1 is NaN":           {Weights: []float64{1, math.NaN(), 1}},
		"row 1 is -1":            {Weights: []float64{1, -1, 0}},
		"row 2 is -3":            {Weights: []float64{0, 0, -3}},
		"1 values for 2 columns": {PenaltyFactors: []float64{1}},
		"column 0 is -1":         {PenaltyFactors: []float64{-1, 1}},
		"column 1 is NaN":        {PenaltyFactors: []float64{1, math.NaN()}},
	} {
		_, err := Path(t.Context(), x, y, ridge(options))
		wantError(t, err, want)
		_, err = Grid(t.Context(), x, y, ridge(options))
		wantError(t, err, want)
	}
}

func TestRidgePathWithNothingToPenalise(t *testing.T) {
	for _, m := range must(Path(t.Context(), dense([][]float64{{5}, {5}}), []float64{1, 3}, ridge(Options{}))) {
		wantClose(t, "the model", parameters(m), []float64{2, 0}, 1e-15)
	}
}
