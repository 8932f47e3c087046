package lariat

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"
)

func TestFitSoftThresholdsOrthogonalColumns(t *testing.T) {
	x := dense([][]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}})
	y := []float64{11, 15, 5, 9} // 10 + 3·first − 2·second
	for name, c := range map[string]struct {
		options Options
		want    []float64
	}{
		"default":  {Options{}, []float64{10, 2.97, -1.97}},
		"lambda":   {Options{Lambda: new(2.5)}, []float64{10, 0.5, 0}},
		"zero":     {Options{Lambda: new(0.0)}, []float64{10, 3, -2}},
		"ratio":    {Options{LambdaRatio: 0.5}, []float64{10, 1.5, -0.5}},
		"ridge":    {Options{Lambda: new(1.0), L1Ratio: new(0.0)}, []float64{10, 1.5, -1}},
		"positive": {Options{Lambda: new(1.0), Positive: true, Lower: []float64{-5, -5}}, []float64{10, 2, 0}},
	} {
		c.options.Tol = 1e-12
		wantClose(t, name, parameters(must(Fit(t.Context(), x, y, c.options))), c.want, 1e-5)
	}
}

func TestAnyTwoLabelsGiveOneModel(t *testing.T) {
	rows, y := randomRows(60, 5, Logistic)
	x, options := dense(rows), Options{Loss: Logistic, LambdaRatio: 0.1}
	signs := slices.Clone(y)
	for i := range signs {
		signs[i] = math.Copysign(1, y[i]-4.5)
	}
	got, want := must(Fit(t.Context(), x, y, options)), must(Fit(t.Context(), x, signs, options))
	wantClose(t, "parameters", parameters(got), parameters(want), 0)
	wantClose(t, "classes", got.Classes, []float64{2, 7}, 0)

	// With a free intercept, the probabilities add up to the number of positives.
	excess := 0.0
	for i, p := range must(got.Probabilities(x)) {
		excess += p - max(signs[i], 0)
	}
	wantClose(t, "the excess probability", []float64{excess}, []float64{0}, 1e-4)
}

func TestBadLabels(t *testing.T) {
	x := dense([][]float64{{1}, {2}, {3}, {4}})
	for _, c := range []struct {
		y, weights []float64
		want       string
	}{
		{[]float64{1, 1, 1, 1}, nil, "every row has the label 1"},
		{[]float64{1, 2, 1, 3}, nil, "row 3 has a third label: 3"},
		{[]float64{1, 2, math.NaN(), 1}, nil, "row 2 is NaN"},
		{[]float64{1, 2, 1, 2}, []float64{1, 0, 1, 0}, "every row of positive weight has the label 1"},
		{[]float64{1, 2, 1, 2}, []float64{0, 0, 0, 0}, "every weight is zero"},
		{[]float64{1, 2, 1, 2}, []float64{1}, "1 values for 4 rows"},
		{[]float64{1, 2}, nil, "2 values for 4 rows"},
		{nil, nil, "empty"},
	} {
		_, err := Fit(t.Context(), x, c.y, Options{Loss: Logistic, Weights: c.weights})
		wantError(t, err, c.want)
	}
	m := must(Fit(t.Context(), x, []float64{9, 2, 1, 2}, Options{Loss: Logistic, Weights: []float64{0, 1, 1, 1}}))
	wantClose(t, "the classes without the dropped row", m.Classes, []float64{1, 2}, 0)
}

func TestFitRefuses(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}}), []float64{1, 2}
	for _, options := range []Options{{Lambda: new(1.0), LambdaRatio: 0.5}, {Lambda: new(-1.0)}, {Loss: "hinge"}, {Solver: "magic"}} {
		if m, err := Fit(t.Context(), x, y, options); m != nil || !errors.As(err, new(*OptionError)) {
			t.Errorf("%+v gave %v, %v", options, m, err)
		}
	}
	_, err := Fit(t.Context(), nil, y, Options{})
	wantError(t, err, "matrix is nil")
	_, err = Fit(t.Context(), x, y, Options{WarmStart: &Model{Features: 3}})
	wantError(t, err, "warm start has 3 features")
}

func TestStoppedFitsKeepATruthfulModel(t *testing.T) {
	rows, y := randomRows(40, 80, Squared)
	x := dense(rows)
	optimum := must(Fit(t.Context(), x, y, Options{Tol: 1e-10})).Fit.Objective
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for status, c := range map[string]struct {
		ctx     context.Context
		options Options
	}{
		"max_epochs":  {t.Context(), Options{MaxEpochs: 1, Solver: "cd"}},
		"timeout":     {t.Context(), Options{Timeout: time.Nanosecond}},
		"interrupted": {cancelled, Options{}},
	} {
		m, err := Fit(c.ctx, x, y, c.options)
		if !errors.Is(err, ErrStoppedShort) || errors.Is(err, context.Canceled) != (status == "interrupted") {
			t.Fatalf("%s: the error is %v", status, err)
		}
		if string(m.Fit.Status) != status || *m.Fit.Gap < m.Fit.Objective-optimum {
			t.Errorf("%s: %+v with the gap %v, against the optimum %v", status, m.Fit, *m.Fit.Gap, optimum)
		}
	}
}

func TestLambdaMaxIsWhereTheFirstCoefficientEnters(t *testing.T) {
	for _, loss := range []Loss{Squared, Logistic} {
		rows, y := randomRows(50, 6, loss)
		for _, options := range []Options{{}, {NoIntercept: true}, {Standardize: true, L1Ratio: new(0.3)}, {Positive: true}} {
			options.Loss, options.Tol = loss, 1e-12
			lambdaMax := must(LambdaMax(t.Context(), dense(rows), y, options))
			for factor, want := range map[float64]int{1.001: 0, 0.999: 1} {
				options.Lambda = new(factor * lambdaMax)
				if got := must(Fit(t.Context(), dense(rows), y, options)).Coefficients.Index; len(got) != want {
					t.Errorf("%+v: at %v·λmax the support is %v", options, factor, got)
				}
			}
		}
	}
}

func TestConcurrentCallsLeaveTheCallersSlicesAlone(t *testing.T) {
	type inputs struct {
		y       []float64
		options CVOptions
	}
	rows, _ := randomRows(30, 3, Logistic)
	build := func() (in inputs) {
		_, in.y = randomRows(30, 3, Logistic)
		in.options.Options = Options{
			Loss: Logistic, Positive: true, Standardize: true, Weights: slices.Repeat([]float64{1, 2, 3}, 10),
			PenaltyFactors: []float64{1, 2, 3}, Lower: []float64{-1, -1, -1}, Upper: []float64{5, 5, 5},
			WarmStart: &Model{Features: 3, Coefficients: Coefficients{Index: []int{1}, Value: []float64{-9}}},
		}
		in.options.Grid, in.options.FoldOf = []float64{0.01, 0.1}, slices.Repeat([]int{1, 0}, 15)
		return in
	}
	x, in := dense(rows), build()
	var calls sync.WaitGroup
	calls.Go(func() { must(Fit(t.Context(), x, in.y, in.options.Options)) })
	calls.Go(func() { must(Path(t.Context(), x, in.y, in.options.PathOptions)) })
	calls.Go(func() { must(CrossValidate(t.Context(), x, in.y, in.options)) })
	calls.Wait()
	if !reflect.DeepEqual(in, build()) || !reflect.DeepEqual(x, dense(rows)) {
		t.Errorf("the inputs changed to %+v", in)
	}
}
