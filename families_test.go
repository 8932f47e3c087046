package lariat

import (
	"math"
	"slices"
	"testing"
)

type family struct {
	rows [][]float64
	y    []float64
	Options
}

// families returns a seeded problem of 60 rows and 5 columns for each kind of model.
func families() map[string]family {
	rows, y := randomRows(60, 5, Squared)
	each := func(f func(i int) float64) (values []float64) {
		for i := range y {
			values = append(values, f(i))
		}
		return values
	}
	offsets, second := each(func(i int) float64 { return math.Sin(float64(i)) / 2 }), each(func(i int) float64 { return rows[i][3] + math.Cos(float64(i)) })
	classes := each(func(i int) float64 { return 10 * min(max(math.Round(y[i]/2+2*offsets[i]), -1), 1) })
	times, events := each(func(i int) float64 { return math.Ceil(5 * math.Exp(-y[i]/4)) }), each(func(i int) float64 { return float64(min(i%4, 1)) })
	return map[string]family{
		"groups":      {rows, y, Options{Groups: []int{7, 3, 7, 3, 1}, Within: 0.25}},
		"logistic":    {rows, each(func(i int) float64 { return min(classes[i], 0) }), Options{Loss: Logistic}},
		"huber":       {rows, y, Options{Loss: Huber, HuberDelta: 1, Offsets: offsets}},
		"poisson":     {rows, each(func(i int) float64 { return max(y[i], 0) }), Options{Loss: Poisson, Offsets: offsets}},
		"multinomial": {rows, classes, Options{Loss: Multinomial, Offsets: slices.Concat(offsets, make([]float64, 60), offsets)}},
		"breslow":     {rows, times, Options{Loss: Cox, Events: events, Offsets: offsets}},
		"efron":       {rows, times, Options{Loss: Cox, Events: events, Ties: Efron}},
		"joint":       {rows, slices.Concat(y, second), Options{Outputs: 2, Joint: true, Offsets: offsets}},
	}
}

// plainLoss is the weighted sum of the held-out loss, transcribed from its definition.
func (f family) plainLoss(m *Model, weights []float64) (sum float64) {
	t, n := must(m.WithOffsets(f.Offsets).Decision(dense(f.rows))), len(f.rows)
	for i, w := range weights {
		y, r := f.y[i], math.Abs(f.y[i]-t[i])
		switch {
		case w == 0:
		case f.Loss == Logistic:
			sum += w * math.Log(1+math.Exp(-math.Copysign(1, y+5)*t[i]))
		case f.Loss == Huber && r > 1:
			sum += w * (r - 0.5)
		case f.Loss == Huber:
			sum += w * r * r / 2
		case f.Loss == Poisson:
			sum += w * (math.Log(math.Pow(y, y)) - y*t[i] - y + math.Exp(t[i]))
		case f.Loss == Multinomial:
			sum += w * (math.Log(math.Exp(t[i])+math.Exp(t[n+i])+math.Exp(t[2*n+i])) - t[slices.Index(m.Classes, y)*n+i])
		case f.Loss == Cox:
			var risk, tiedRisk, tiedWeight, tied, before float64
			for k, v := range weights {
				if f.y[k] >= y {
					risk += v * math.Exp(t[k])
				}
				if f.Ties == Efron && f.y[k] == y && f.Events[k]*v > 0 {
					tiedRisk, tiedWeight, tied, before = tiedRisk+v*math.Exp(t[k]), tiedWeight+v, tied+1, before+float64(min(max(i-k, 0), 1))
				}
			}
			if tied > 0 {
				sum += f.Events[i] * (tiedWeight/tied*math.Log(risk-before/tied*tiedRisk) - w*t[i])
			} else {
				sum += f.Events[i] * w * (math.Log(risk) - t[i])
			}
		case f.Outputs == 2:
			sum += w * (r*r + (f.y[n+i]-t[n+i])*(f.y[n+i]-t[n+i])) / 2
		default:
			sum += w * r * r
		}
	}
	return sum
}

func TestEveryFamilyIsScoredByItsDefinition(t *testing.T) {
	for name, f := range families() {
		for _, relax := range []bool{false, true} {
			f.Tol, f.Weights, f.Relax = 1e-11, slices.Repeat([]float64{1, 2, 0, 1.5, 3}, 12), relax
			o := CVOptions{PathOptions: PathOptions{Options: f.Options, Lambdas: 3, MinRatio: 0.05}, FoldOf: slices.Repeat([]int{0, 1, 2}, 20)}
			r := must(CrossValidate(t.Context(), dense(f.rows), f.y, o))
			for fold := range 3 {
				training, held := f.Options, 0.0
				training.Weights = slices.Clone(f.Weights)
				for i := fold; i < 60; i += 3 {
					held, training.Weights[i] = held+f.Weights[i], 0
				}
				for l := range r.Lambdas {
					training.Lambda = &r.Lambdas[l]
					m := must(Fit(t.Context(), dense(f.rows), f.y, training))
					want := (f.plainLoss(m, f.Weights) - f.plainLoss(m, training.Weights)) / held
					wantClose(t, name, r.FoldScores[fold][l:l+1], []float64{want}, 1e-4)
				}
			}
		}
	}
}

func TestEveryFamilyStartsWarmAndHasARidgeGrid(t *testing.T) {
	for name, f := range families() {
		x := dense(f.rows)
		cold := f.Options
		cold.Tol = 1e-12
		f.WarmStart = must(Fit(t.Context(), x, f.y, cold))
		if f.Tol = 1e-4; must(Fit(t.Context(), x, f.y, f.Options)).Fit.Epochs != 0 {
			t.Errorf("%s does not start at its optimum", name)
		}
		ridge := PathOptions{Options: cold, Lambdas: 2}
		ridge.L1Ratio, ridge.Tol = new(0.0), 1e-8
		ends := must(Path(t.Context(), x, f.y, ridge))
		cold.Lambda = new(1e9)
		null := must(Fit(t.Context(), x, f.y, cold)).Fit.Objective
		cold.Lambda, cold.Tol = new(1e-7), 1e-4
		best := must(Fit(t.Context(), x, f.y, cold)).Fit.Objective
		if first, last := (null-ends[0].Fit.Objective)/(null-best), (ends[1].Fit.Objective-best)/(null-best); first > 0.02 || last > 0.002 {
			t.Errorf("%s: the ridge grid starts %v from the null model, and ends %v from the full one", name, first, last)
		}
	}
}

func TestDefaultHuberDelta(t *testing.T) {
	const robust, plain = 1.345 * 1.482602218505602, 1.345 * 1.2533141373155003
	for _, c := range []struct {
		y, offsets, weights []float64
		want                float64
	}{
		{[]float64{1, 2, 4, 8, 1000}, nil, nil, 3 * robust},
		{[]float64{1, 2, 4, 8, 1000}, []float64{0, 0, 0, 0, 995}, nil, 2 * robust},
		{[]float64{1, 2, 4, 8, 1000}, nil, []float64{0.1, 0.2, 0.1, 0.2, 0}, 1.5 * robust},
		{[]float64{5, 5, 5, 5, 15}, nil, nil, 2 * plain},
		{[]float64{5, 5, 5, 5, 5}, nil, nil, 1},
	} {
		m := must(Fit(t.Context(), dense([][]float64{{1}, {0}, {3}, {2}, {1}}), c.y, Options{Loss: Huber, Offsets: c.offsets, Weights: c.weights}))
		wantClose(t, "δ", []float64{m.HuberDelta}, []float64{c.want}, 1e-12)
	}
	f := families()["huber"]
	f.HuberDelta = 0
	deltas := map[float64]bool{}
	must(CrossValidate(t.Context(), dense(f.rows), f.y, CVOptions{PathOptions: PathOptions{Options: f.Options, Lambdas: 2, OnModel: func(m *Model) { deltas[m.HuberDelta] = true }}}))
	if len(deltas) != 1 {
		t.Errorf("the folds' δ are %v", deltas)
	}
}

func TestAClassWithOneRowOrNoWeight(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}, {3}, {4}, {5}, {6}}), []float64{9, 9, -3, 4, 4, 77}
	o := CVOptions{Folds: 5, PathOptions: PathOptions{Grid: []float64{100}}}
	o.Options = Options{Loss: Multinomial, Weights: []float64{1, 1, 1, 1, 1, 0}, Offsets: make([]float64, 18), Tol: 1e-12}
	o.WarmStart = must(Fit(t.Context(), x, y, Options{Loss: Multinomial, LambdaRatio: 0.5}))
	r := must(CrossValidate(t.Context(), x, y, o))
	wantClose(t, "the classes", r.Model.Classes, []float64{-3, 4, 9}, 0)
	wantClose(t, "the loss of the rows whose class is known", r.Mean, []float64{math.Log(4)}, 1e-6)
	o.Metric = MetricError
	if r = must(CrossValidate(t.Context(), x, y, o)); len(r.FoldScores) != 5 || r.Mean[0] != 1 {
		t.Errorf("the errors are %v", r.FoldScores)
	}
}

func TestLogisticLeaveOneOut(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}, {3}, {4}, {5}}), []float64{0, 1, 0, 1, 0}
	o := CVOptions{Folds: 5, PathOptions: PathOptions{Grid: []float64{100}, Options: Options{Loss: Logistic}}}
	wantClose(t, "the loss", must(CrossValidate(t.Context(), x, y, o)).Mean, []float64{(3*math.Log(2) + 2*math.Log(4)) / 5}, 1e-6)
	o.Metric = MetricAUC
	_, err := CrossValidate(t.Context(), x, y, o)
	wantError(t, err, "only 0 of the 5 folds have such a pair")
	o.Folds = 3
	if r := must(CrossValidate(t.Context(), x, y, o)); len(r.FoldScores) != 2 || r.Mean[0] != 0.5 {
		t.Errorf("the AUCs are %v", r.FoldScores)
	}
}

func TestBothRulesPreferAGreaterRanking(t *testing.T) {
	for name, metric := range map[string]Metric{"logistic": MetricAUC, "efron": MetricCIndex} {
		f := families()[name]
		r := must(CrossValidate(t.Context(), dense(f.rows), f.y, CVOptions{Metric: metric, PathOptions: PathOptions{Options: f.Options, Lambdas: 12, MinRatio: 0.01}}))
		best := slices.Index(r.Mean, slices.Max(r.Mean))
		within := slices.IndexFunc(r.Mean, func(mean float64) bool { return mean >= r.Mean[best]-r.StdErr[best] })
		if r.LambdaMin != r.Lambdas[best] || r.Lambda1SE != r.Lambdas[within] || within == 0 || r.Mean[best] < 0.7 {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestFoldsSpreadEvents(t *testing.T) {
	f := families()["efron"]
	for _, fold := range must(shuffledFolds(must(newSetup(t.Context(), dense(f.rows), f.y, &f.Options)), 5, 1)) {
		if censored := slices.DeleteFunc(fold.rows, func(i int32) bool { return f.Events[i] == 1 }); len(censored) != 3 {
			t.Errorf("a fold has %d of the 15 censored rows", len(censored))
		}
	}
}

func TestFamiliesRefuse(t *testing.T) {
	x, y := dense([][]float64{{1}, {2}, {3}}), []float64{0, 1, 2}
	for want, o := range map[string]Options{
		"would cancel":                 {Loss: Multinomial, Offsets: y},
		"the response has 3 classes":   {Loss: Multinomial, Outputs: 2},
		"multinomial loss needs two":   {Loss: Multinomial, Weights: []float64{0, 1, 0}},
		"offsets: 1 values for 3 rows": {Loss: Huber, Offsets: []float64{1}},
		"offsets: row 1 is NaN":        {Loss: Huber, Offsets: []float64{1, math.NaN(), 1}},
		"events: 1 values for 3 rows":  {Loss: Cox, Events: []float64{1}},
		"in each of 2 outputs":         {Outputs: 2},
		"warm start: it has 2 outputs": {WarmStart: &Model{Features: 1, Outputs: make([]Output, 2)}},
	} {
		o.L1Ratio = new(0.0) // whose grid reads the vectors before the solvers check them
		_, err := Select(t.Context(), x, y, SelectOptions{PathOptions: PathOptions{Options: o}})
		wantError(t, err, want)
	}
	_, err := CrossValidate(t.Context(), x, y, CVOptions{Metric: MetricAUC})
	wantError(t, err, `"auc" does not suit squared loss`)
	rows, measured := randomRows(150, 3, Squared)
	_, err = Fit(t.Context(), dense(rows), measured, Options{Loss: Multinomial})
	wantError(t, err, "150 different values in 150 rows")
}
