package lariat

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
)

func lambdasOf(models []*Model) (lambdas []float64) {
	for _, m := range models {
		lambdas = append(lambdas, m.Lambda)
	}
	return lambdas
}

func TestPathEqualsSeparateFits(t *testing.T) {
	for _, options := range []Options{{}, {Loss: Logistic}, {L1Ratio: new(0.0)}, {Standardize: true, L1Ratio: new(0.5), Positive: true}} {
		rows, y := randomRows(60, 12, options.Loss)
		x := dense(rows)
		options.Tol = 1e-12
		var seen []*Model
		models := must(Path(t.Context(), x, y, PathOptions{Options: options, Lambdas: 8, OnModel: func(m *Model) { seen = append(seen, m) }}))
		if len(models) != 8 || !slices.Equal(seen, models) {
			t.Fatalf("%d models, of which %d were announced", len(models), len(seen))
		}
		for _, m := range models {
			options.Lambda = &m.Lambda
			wantClose(t, "a model on the path", parameters(m), parameters(must(Fit(t.Context(), x, y, options))), 1e-4)
		}
	}
}

func TestAutomaticGrid(t *testing.T) {
	tall, tallY := randomRows(12, 8, Squared)
	wide, wideY := randomRows(8, 12, Squared)
	for name, c := range map[string]struct {
		rows    [][]float64
		y       []float64
		options PathOptions
		ratios  []float64
	}{
		"one":  {tall, tallY, PathOptions{Lambdas: 1}, []float64{1}},
		"two":  {tall, tallY, PathOptions{Lambdas: 2, MinRatio: 0.5}, []float64{1, 0.5}},
		"tall": {tall, tallY, PathOptions{Lambdas: 3}, []float64{1, 1e-2, 1e-4}},
		"wide": {wide, wideY, PathOptions{Lambdas: 3}, []float64{1, 0.1, 0.01}},
		"wide once rows are dropped": {
			tall, tallY, PathOptions{Lambdas: 2, Options: Options{Weights: slices.Repeat([]float64{0, 1}, 6)}}, []float64{1, 0.01},
		},
	} {
		models := must(Path(t.Context(), dense(c.rows), c.y, c.options))
		ratios, lambdaMax := lambdasOf(models), must(LambdaMax(t.Context(), dense(c.rows), c.y, c.options.Options))
		wantClose(t, name+": Grid", must(Grid(t.Context(), dense(c.rows), c.y, c.options)), ratios, 1e-14)
		for k := range ratios {
			ratios[k] /= lambdaMax
		}
		wantClose(t, name, ratios, c.ratios, 1e-14)
		if support := models[0].Coefficients.Index; len(support) != 0 {
			t.Errorf("%s: the first model has the support %v", name, support)
		}
	}
}

func TestRidgeLambdaMaxIsAThousandTimesTheLassos(t *testing.T) {
	rows, y := randomRows(30, 4, Squared)
	x, options := dense(rows), Options{L1Ratio: new(0.0)}
	models := must(Path(t.Context(), x, y, PathOptions{Options: options}))
	options.LambdaRatio = 1
	got := []float64{must(LambdaMax(t.Context(), x, y, options)), models[0].Fit.LambdaMax, must(Fit(t.Context(), x, y, options)).Lambda}
	wantClose(t, "λmax", got, slices.Repeat([]float64{1000 * must(LambdaMax(t.Context(), x, y, Options{}))}, 3), 1e-9)
	if len(models) != 100 {
		t.Errorf("%d models", len(models))
	}
}

func TestOwnGridIsSorted(t *testing.T) {
	rows, y := randomRows(30, 4, Squared)
	models := must(Path(t.Context(), dense(rows), y, PathOptions{Grid: []float64{0.1, 0, 100, 0.1}}))
	wantClose(t, "the grid", lambdasOf(models), []float64{100, 0.1, 0.1, 0}, 0)
}

func TestConstantResponse(t *testing.T) {
	rows, _ := randomRows(20, 3, Squared)
	x, y := dense(rows), slices.Repeat([]float64{0.1}, 20)
	models := must(Path(t.Context(), x, y, PathOptions{Lambdas: 3}))
	result := must(CrossValidate(t.Context(), x, y, CVOptions{PathOptions: PathOptions{Lambdas: 3}}))
	for _, m := range append(models, result.Model) {
		wantClose(t, "the model", parameters(m), []float64{0.1, 0, 0, 0}, 1e-16)
	}
	wantClose(t, "the scores", result.Mean, []float64{0, 0, 0}, 1e-30)
}

func TestPathRefuses(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}}), []float64{1, 2}
	for _, options := range []PathOptions{
		{Lambdas: -1}, {Lambdas: math.MaxInt}, {MinRatio: 1}, {MinRatio: -0.1}, {MinRatio: math.NaN()},
		{Grid: []float64{1, -1}}, {Grid: []float64{math.NaN()}}, {Grid: []float64{1}, Lambdas: 1},
		{Options: Options{LambdaRatio: 0.1}}, {Options: Options{Constraint: &Constraint{Shape: "simplex", Radius: 1}}},
	} {
		if models, err := Path(t.Context(), x, y, options); models != nil || !errors.As(err, new(*OptionError)) {
			t.Errorf("%+v gave %v, %v", options, models, err)
		}
	}
}

func TestStoppedPathKeepsItsModels(t *testing.T) {
	rows, y := randomRows(40, 80, Squared)
	models, err := Path(t.Context(), dense(rows), y, PathOptions{Lambdas: 4, Options: Options{Solver: "cd", MaxEpochs: 1}})
	if len(models) != 4 || !errors.Is(err, ErrStoppedShort) {
		t.Errorf("at the epoch limit: %d models, %v", len(models), err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	models, err = Path(ctx, dense(rows), y, PathOptions{OnModel: func(m *Model) {
		if len(m.Coefficients.Index) > 3 {
			cancel()
		}
	}})
	if len(models) < 2 || len(models) > 90 || !errors.Is(err, ErrStoppedShort) || !errors.Is(err, context.Canceled) {
		t.Errorf("once cancelled: %d models, %v", len(models), err)
	}
}

func TestAnErrorPartwayComesWithTheModelsBeforeIt(t *testing.T) {
	x, y := dense([][]float64{{-2}, {-1}, {1}, {2}}), []float64{0, 0, 1, 1}
	options := PathOptions{Options: Options{Loss: Logistic}, Grid: []float64{0.5, 0.1, 0}}
	models, err := Path(t.Context(), x, y, options)
	if !errors.Is(err, ErrSeparable) || errors.Is(err, ErrStoppedShort) || len(models) != 2 {
		t.Fatalf("%d models, %v", len(models), err)
	}
	options.Grid = options.Grid[:2]
	for k, want := range must(Path(t.Context(), x, y, options)) {
		wantClose(t, "a model before the error", parameters(models[k]), parameters(want), 1e-3)
	}
}
