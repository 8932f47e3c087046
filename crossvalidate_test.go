package lariat

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// scoreByCopying fits on a copy of the training rows, and scores in plain loops.
func scoreByCopying(t *testing.T, rows [][]float64, y []float64, o CVOptions, fold int, lambda float64) (score, weight float64) {
	var train [][]float64
	var trainY []float64
	options := o.Options
	options.Lambda, options.Weights = &lambda, nil
	for i := range rows {
		if o.FoldOf[i] != fold {
			train, trainY, options.Weights = append(train, rows[i]), append(trainY, y[i]), append(options.Weights, o.Weights[i])
		}
	}
	p := parameters(must(Fit(t.Context(), dense(train), trainY, options)))
	for i, row := range rows {
		if o.FoldOf[i] != fold {
			continue
		}
		prediction := p[0]
		for j, v := range row {
			prediction += v * p[1+j]
		}
		loss := (y[i] - prediction) * (y[i] - prediction)
		if o.Loss == Logistic {
			loss = math.Log(1 + math.Exp(-math.Copysign(1, y[i]-4.5)*prediction))
		}
		score, weight = score+o.Weights[i]*loss, weight+o.Weights[i]
	}
	return score / weight, weight
}

func TestCrossValidateEqualsFitsOnCopiedRows(t *testing.T) {
	for _, options := range []Options{{}, {Standardize: true}, {Loss: Logistic, Standardize: true, L1Ratio: new(0.5)}, {NoIntercept: true}} {
		rows, y := randomRows(90, 10, options.Loss)
		o := CVOptions{PathOptions: PathOptions{Options: options, Lambdas: 9, MinRatio: 0.01}, Rule: Rule1SE}
		o.Tol, o.Weights, o.FoldOf = 1e-12, slices.Repeat([]float64{1, 2, 0, 0.5, 3}, 18), slices.Repeat([]int{4, 1, 9, 1, 4, 1}, 15)
		for i, row := range rows {
			row[7], row[8], row[9] = 2, 0, 3 // constant; empty without fold 9; constant without fold 9
			if o.FoldOf[i] == 9 {
				row[8], row[9] = y[i], row[1]
			}
		}
		r := must(CrossValidate(t.Context(), dense(rows), y, o))

		var means, errs []float64
		for l, lambda := range r.Lambdas {
			var sum, squares, total float64
			for k, fold := range []int{1, 4, 9} {
				score, weight := scoreByCopying(t, rows, y, o, fold, lambda)
				wantClose(t, "a fold's score", r.FoldScores[k][l:l+1], []float64{score}, 1e-4)
				sum, squares, total = sum+weight*score, squares+weight*score*score, total+weight
			}
			means, errs = append(means, sum/total), append(errs, math.Sqrt((squares/total-sum*sum/total/total)/2))
		}
		wantClose(t, "mean", r.Mean, means, 1e-4)
		wantClose(t, "standard error", r.StdErr, errs, 1e-4)
		best := slices.Index(means, slices.Min(means))
		within := slices.IndexFunc(means, func(m float64) bool { return m <= means[best]+errs[best] })
		wantClose(t, "the rules' λ", []float64{r.LambdaMin, r.Lambda1SE}, []float64{r.Lambdas[best], r.Lambdas[within]}, 0)
		o.Lambda = &r.Lambda1SE
		wantClose(t, "the refit", parameters(r.Model), parameters(must(Fit(t.Context(), dense(rows), y, o.Options))), 0)
	}
}

func TestCrossValidateGivesTheSameBitsOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	rows, y := randomRows(80, 30, Logistic)
	run := func(threads int, seed uint64) *CVResult {
		calls := 0 // a race here would mean that callbacks overlap
		o := CVOptions{PathOptions: PathOptions{Lambdas: 10, MinRatio: 0.05, OnModel: func(*Model) { calls++ }}}
		o.Options = Options{Loss: Logistic, Threads: threads, Seed: seed, Progress: func(Progress) { calls += 100 }}
		r := must(CrossValidate(t.Context(), dense(rows), y, o))
		if calls%100 != 5*10+1 || calls < 100 {
			t.Errorf("%d models and %d certificates", calls%100, calls/100)
		}
		r.Model.Fit.Seconds = 0
		return r
	}
	want := run(1, 1)
	for threads := 2; threads <= 4; threads++ {
		if !reflect.DeepEqual(run(threads, 1), want) {
			t.Errorf("%d threads change the result", threads)
		}
	}
	if slices.Equal(run(1, 2).Mean, want.Mean) {
		t.Error("the seed does not change the folds")
	}
}

// The matrix is large enough for the folds to share passes, and there are two groups of them.
func TestFoldsThatSharePassesReportInOrderAndRepeat(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	const folds, lambdas = 10, 12
	rows, y := randomRows(60, 1500, Squared)
	var models []*Model
	o := CVOptions{PathOptions: PathOptions{Lambdas: lambdas, MinRatio: 0.2, Options: Options{Threads: 1, Tol: 1e-9}}, FoldOf: make([]int, len(y))}
	for i := range y {
		o.FoldOf[i] = i % folds
	}
	o.OnModel = func(m *Model) { models = append(models, m) }
	r := must(CrossValidate(t.Context(), dense(rows), y, o))
	for fold := range folds {
		alone := PathOptions{Grid: r.Lambdas, Options: Options{Tol: o.Tol, Weights: make([]float64, len(y))}}
		for i := range y {
			if i%folds != fold {
				alone.Weights[i] = 1
			}
		}
		for l, want := range must(Path(t.Context(), dense(rows), y, alone)) {
			wantClose(t, "the objective", []float64{models[fold*lambdas+l].Fit.Objective}, []float64{want.Fit.Objective}, 2*o.Tol)
		}
	}
	o.Threads = 3
	if again := must(CrossValidate(t.Context(), dense(rows), y, o)); !reflect.DeepEqual(again.FoldScores, r.FoldScores) {
		t.Error("three threads change the scores")
	}
}

func TestAFoldWhoseWeightIsTooSmallToCount(t *testing.T) {
	rows, y := randomRows(600, 5, Squared)
	o := CVOptions{FoldOf: make([]int, len(y))}
	o.Weights = make([]float64, len(y))
	for i := range y {
		o.FoldOf[i], o.Weights[i] = i%4, []float64{1e-200, 1e200, 1e200, 1e200}[i%4]
	}
	r := must(CrossValidate(t.Context(), dense(rows), y, o))
	if last := len(r.Lambdas) - 1; len(r.FoldScores) != 4 || !(r.FoldScores[0][last] < r.FoldScores[0][0]) {
		t.Errorf("the scores are %v", r.FoldScores)
	}
}

func TestCrossValidateFollowsScaleAndIgnoresDroppedRows(t *testing.T) {
	rows, y := randomRows(40, 5, Squared)
	o := CVOptions{PathOptions: PathOptions{Lambdas: 6, Options: Options{Tol: 1e-12}}}
	want := must(CrossValidate(t.Context(), dense(rows), y, o))
	for _, scale := range []float64{1e-12, 1e12} {
		scaledRows, scaledY := [][]float64{{9, 9, 9, 9, 9}}, []float64{1e6}
		for i, row := range rows {
			row = slices.Clone(row)
			for j := range row {
				row[j] *= scale
			}
			scaledRows, scaledY = append(scaledRows, row), append(scaledY, y[i]*scale)
		}
		o.Weights = append([]float64{0}, slices.Repeat([]float64{scale}, 40)...)
		got := must(CrossValidate(t.Context(), dense(scaledRows), scaledY, o))
		for l := range got.Mean {
			got.Mean[l] /= scale * scale
		}
		wantClose(t, "mean", got.Mean, want.Mean, 1e-4)
		wantClose(t, "coefficients", got.Model.Coefficients.Value, want.Model.Coefficients.Value, 1e-4)
	}
}

func TestShuffledFoldsSpreadARareClass(t *testing.T) {
	y := slices.Repeat([]float64{-1}, 703)
	for i := range 7 {
		y[i] = 1
	}
	var all []int32
	for _, f := range must(shuffledFolds(&setup{problem: solvers.Problem{X: must(csc.WrapDense(len(y), 1, y)), Y: y}, classes: []float64{0, 1}}, 5, 3)) {
		positives, _ := slices.BinarySearch(f.rows, 7)
		if len(f.rows) < 140 || len(f.rows) > 141 || positives < 1 || positives > 2 {
			t.Errorf("a fold has %d rows and %d positives", len(f.rows), positives)
		}
		all = append(all, f.rows...)
	}
	if slices.Sort(all); len(all) != 703 || len(slices.Compact(all)) != 703 {
		t.Error("the folds do not partition the rows")
	}
}

func TestLeaveOneOut(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}, {4}}), []float64{0, 3, 6}
	r := must(CrossValidate(t.Context(), x, y, CVOptions{Folds: 3, PathOptions: PathOptions{Grid: []float64{100}}}))
	wantClose(t, "the error of the others' mean", r.Mean, []float64{(4.5*4.5 + 0 + 4.5*4.5) / 3}, 1e-12)
}

func TestHeldOutScoresAlikeWhenOutOfRoom(t *testing.T) {
	rows, y := randomRows(30, 6, Squared)
	problem, held := &solvers.Problem{X: dense(rows), Y: y}, []int32{0, 3, 4, 17, 29}
	roomy, cramped := newHeldOut(problem, held, MetricLoss), newHeldOut(problem, held, MetricLoss)
	cramped.room = 6
	for _, index := range [][]int{{0}, {0, 2, 4}, {1, 2, 3, 5}, {}} {
		m := &Model{Intercept: 1, Coefficients: Coefficients{Index: index, Value: []float64{1, -2, 3, 0.5}[:len(index)]}}
		wantClose(t, "the score", []float64{cramped.score(m)}, []float64{roomy.score(m)}, 1e-12)
	}
	if len(cramped.compacted) >= len(roomy.compacted) {
		t.Error("the room set no limit")
	}
}

func TestCrossValidateRefuses(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}, {3}, {4}}), []float64{5, 5, 8, 5}
	with := func(o Options) PathOptions { return PathOptions{Options: o} }
	for want, options := range map[string]CVOptions{
		"at least 2, not 1":            {Folds: 1},
		`"best" is not one of`:         {Rule: "best"},
		"5 folds need as many rows":    {},
		"but the data has 3":           {Folds: 4, PathOptions: with(Options{Weights: []float64{1, 0, 1, 1}})},
		"the label 8 has 1":            {Folds: 2, PathOptions: with(Options{Loss: Logistic})},
		"2 fold numbers for 4 rows":    {FoldOf: []int{0, 1}},
		"row 1 has the negative":       {FoldOf: []int{0, -1, 1, 1}},
		"the fold numbers make 1":      {FoldOf: []int{3, 3, 3, 3}},
		"3 were asked for":             {FoldOf: []int{0, 0, 1, 1}, Folds: 3},
		"fold 1 holds every row":       {FoldOf: []int{0, 0, 1, 1}, PathOptions: with(Options{Loss: Logistic})},
		"weights: row 2 is -1":         {Folds: 2, PathOptions: with(Options{Weights: []float64{1, 1, -1, 1}})},
		"weights: row 0 is NaN":        {Folds: 2, PathOptions: with(Options{Weights: []float64{math.NaN(), 1, 1, 1}})},
		"timeout: must be positive":    {Folds: 2, PathOptions: with(Options{Timeout: -1})},
		"threads: must be positive":    {Folds: 2, PathOptions: with(Options{Threads: -1})},
		"above its upper bound":        {Folds: 2, PathOptions: with(Options{Lower: []float64{1}, Upper: []float64{0}})},
		"weights: 1 values for 4 rows": {Folds: 2, PathOptions: with(Options{Weights: []float64{1}})},
	} {
		_, err := CrossValidate(t.Context(), x, y, options)
		wantError(t, err, want)
	}
}

func TestStoppedCrossValidationUsesTheFoldsThatGotFurthest(t *testing.T) {
	rows, y := randomRows(60, 20, Squared)
	o := CVOptions{PathOptions: PathOptions{Lambdas: 10, Options: Options{Threads: 1}}}
	whole := must(CrossValidate(t.Context(), dense(rows), y, o))

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	models := 0
	o.OnModel = func(*Model) {
		if models++; models == 23 {
			cancel()
		}
	}
	r, err := CrossValidate(ctx, dense(rows), y, o)
	if !errors.Is(err, ErrStoppedShort) || !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(r.FoldScores, whole.FoldScores[:2]) || len(r.Model.Coefficients.Index) == 0 || r.Model.Fit.Gap == nil {
		t.Errorf("%+v, with %+v", r, r.Model)
	}

	o.Timeout = time.Nanosecond
	r, err = CrossValidate(t.Context(), dense(rows), y, o)
	wantError(t, err, "timeout")
	if !errors.Is(err, ErrStoppedShort) || len(r.Lambdas) == 0 || len(r.Lambdas) == 10 || r.Model == nil {
		t.Errorf("after a timeout: %+v, %v", r, err)
	}
}
