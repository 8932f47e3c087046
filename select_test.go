package lariat

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/csc"
)

// leastSquares returns the intercept and every coefficient of a fit of some columns, and its squared errors.
func leastSquares(rows [][]float64, y []float64, columns []int) (all []float64, squares float64) {
	a := mat.NewDense(len(rows), 1+len(columns), nil)
	for i, row := range rows {
		a.Set(i, 0, 1)
		for k, j := range columns {
			a.Set(i, 1+k, row[j])
		}
	}
	var solution, fitted mat.VecDense
	if err := solution.SolveVec(a, mat.NewVecDense(len(y), y)); err != nil {
		panic(err)
	}
	all = make([]float64, 1+len(rows[0]))
	all[0] = solution.AtVec(0)
	for k, j := range columns {
		all[1+j] = solution.AtVec(1 + k)
	}
	fitted.MulVec(a, &solution)
	return all, math.Pow(floats.Distance(fitted.RawVector().Data, y, 2), 2)
}

func TestCriteriaMatchTheirClosedForms(t *testing.T) {
	for _, cols := range []int{6, 50} {
		rows, y := randomRows(30, cols, Squared)
		for criterion, price := range map[Criterion]float64{AIC: 2, BIC: math.Log(30), EBIC: math.Log(30 * float64(cols))} {
			r := must(Select(t.Context(), dense(rows), y, SelectOptions{Criterion: criterion, PathOptions: PathOptions{Lambdas: 20}}))
			var want []float64
			for _, m := range r.Models {
				squares := math.Pow(floats.Distance(must(m.Predict(dense(rows))), y, 2), 2)
				variance := squares / 30
				if cols == 6 {
					_, least := leastSquares(rows, y, []int{0, 1, 2, 3, 4, 5})
					variance = least / (30 - 6 - 1)
				}
				want = append(want, 30*math.Log(2*math.Pi*variance)+squares/variance+price*float64(len(m.Coefficients.Index)))
			}
			wantClose(t, string(criterion), r.Scores, want, 1e-6)
			if r.Model != r.Models[floats.MinIdx(want)] || slices.Max(r.DegreesOfFreedom) > 15 || (len(want) == 20) != (cols == 6) {
				t.Errorf("%s on %d columns: %+v", criterion, cols, r)
			}
		}
	}
}

func TestCriteriaOfOtherLossesAreTwiceTheLoss(t *testing.T) {
	for name, n := range map[string]float64{"logistic": 60, "poisson": 60, "multinomial": 60, "efron": 45} {
		f := families()[name]
		r := must(Select(t.Context(), dense(f.rows), f.y, SelectOptions{PathOptions: PathOptions{Options: f.Options, Lambdas: 3, MinRatio: 0.1}}))
		for k, m := range r.Models {
			count := 0
			for _, output := range m.outputs() {
				count += len(output.Coefficients.Index)
			}
			wantClose(t, name, r.Scores[k:k+1], []float64{2*f.plainLoss(m, slices.Repeat([]float64{1}, 60)) + math.Log(n)*float64(count)}, 1e-9)
		}
	}
}

// Stein's degrees of freedom are the sum of each fitted value's derivative by its own response.
func TestDegreesOfFreedomAreTheDivergenceOfTheFit(t *testing.T) {
	rows, y := randomRows(16, 6, Squared)
	x, groups := dense(rows), []int{4, 2, 4, 2, 9, 4}
	for name, o := range map[string]Options{
		"elastic net": {L1Ratio: new(0.3), Standardize: true, Weights: slices.Repeat([]float64{1, 2, 0, 3}, 4)},
		"ridge":       {L1Ratio: new(0.0), NoIntercept: true, PenaltyFactors: []float64{0, 1, 2, 1, 1, 3}},
		"groups":      {Groups: groups, Within: 0.3, L1Ratio: new(0.8), Standardize: true},
		"joint":       {Outputs: 2, Joint: true},
		"each output": {Outputs: 2, Groups: groups},
		"bounds":      {Upper: slices.Repeat([]float64{0.2}, 6), L1Ratio: new(0.5)},
	} {
		responses := slices.Concat(y, y[5:], y[:5])[:16*max(o.Outputs, 1)]
		o.Tol = 1e-13
		r := must(Select(t.Context(), x, responses, SelectOptions{PathOptions: PathOptions{Options: o, Grid: []float64{0.3}}}))
		o.Lambda = new(0.3)
		divergence := 0.0
		if !o.NoIntercept {
			divergence -= float64(max(o.Outputs, 1))
		}
		const step = 1e-3
		for i := range responses {
			moved := slices.Clone(responses)
			moved[i] += step
			m, err := Fit(t.Context(), x, moved, o)
			if m == nil {
				t.Fatal(err)
			}
			divergence += (must(m.Predict(x))[i] - must(r.Model.Predict(x))[i]) / step
		}
		wantClose(t, name, r.DegreesOfFreedom, []float64{divergence}, 0.01)
	}
}

func TestDegreesOfFreedomOfManyUncorrelatedColumns(t *testing.T) {
	const n = largestTrace + 10
	identity := csc.NewBuilder(n, n)
	for i := range n {
		identity.Add(i, i, 1)
	}
	o := SelectOptions{PathOptions: PathOptions{Grid: []float64{3.0 / n}, Options: Options{L1Ratio: new(0.0), NoIntercept: true}}}
	r := must(Select(t.Context(), must(identity.Build()), slices.Repeat([]float64{1}, n), o))
	wantClose(t, "the degrees of freedom", r.DegreesOfFreedom, []float64{n / 4.0}, 1e-9)
}

func TestRelaxIsLeastSquaresOnTheSupport(t *testing.T) {
	rows, y := randomRows(40, 8, Squared)
	o := PathOptions{Lambdas: 15, MinRatio: 0.01, Options: Options{Tol: 1e-12}}
	penalised := must(Path(t.Context(), dense(rows), y, o))
	o.Relax = true
	for l, m := range must(Path(t.Context(), dense(rows), y, o)) {
		want, squares := leastSquares(rows, y, penalised[l].Coefficients.Index)
		wantClose(t, "the refit", parameters(m), want, 1e-6)
		wantClose(t, "λ, objective and gap", []float64{m.Lambda, m.Fit.Objective, *m.Fit.Gap}, []float64{penalised[l].Lambda, squares / 80, 0}, 1e-9)
		if !m.Relaxed {
			t.Errorf("model %d is not marked", l)
		}
	}
}

func TestRelaxSurvivesSeparableAndDependentColumns(t *testing.T) {
	x := dense([][]float64{{1, 1}, {2, 2}, {3, 3}, {4, 4}})
	o := Options{Relax: true, L1Ratio: new(0.5)}
	wantClose(t, "the fit of twins", must(must(Fit(t.Context(), x, []float64{1, 3, 2, 6}, o)).Predict(x)), []float64{0.9, 2.3, 3.7, 5.1}, 1e-6)
	for _, o.Loss = range []Loss{Logistic, Multinomial} {
		if m := must(Fit(t.Context(), x, []float64{0, 0, 1, 1}, o)); m.Relaxed || len(m.support()) != 2 {
			t.Errorf("separable classes gave %+v", m)
		}
	}
}

func TestMaxFeaturesEndsTheGrid(t *testing.T) {
	for name, f := range families() {
		x := dense(f.rows)
		f.Tol = 1e-10
		o := PathOptions{Options: f.Options, Lambdas: 12, MinRatio: 0.001}
		whole := must(Path(t.Context(), x, f.y, o))
		want := slices.IndexFunc(whole, func(m *Model) bool { return len(m.support()) > 3 })
		least := math.Inf(1)
		o.MaxFeatures, o.Progress = 3, func(p Progress) { least = min(least, p.Lambda) }
		if got := must(Path(t.Context(), x, f.y, o)); len(got) != want || least != whole[want].Lambda {
			t.Errorf("%s: %d models, want %d; the solve went on to λ = %v", name, len(got), want, least)
		}
		if r := must(CrossValidate(t.Context(), x, f.y, CVOptions{PathOptions: o})); len(r.Lambdas) != want || len(r.Model.support()) > 3 {
			t.Errorf("%s: cross-validation has %d values of λ, want %d", name, len(r.Lambdas), want)
		}
	}
	rows, y := randomRows(30, 6, Squared)
	_, err := Path(t.Context(), dense(rows), y, PathOptions{Grid: []float64{1e-6}, MaxFeatures: 2})
	wantError(t, err, "the first model already has 6")
}

func TestChoosingOutOfTimeStillGivesAModel(t *testing.T) {
	rows, y := randomRows(60, 20, Squared)
	o := PathOptions{MaxFeatures: 15, Options: Options{Relax: true, Timeout: time.Nanosecond}}
	if r, err := Select(t.Context(), dense(rows), y, SelectOptions{PathOptions: o}); !errors.Is(err, ErrStoppedShort) || r.Model == nil {
		t.Errorf("Select gave %+v, %v", r, err)
	}
	if r, err := CrossValidate(t.Context(), dense(rows), y, CVOptions{PathOptions: o}); !errors.Is(err, ErrStoppedShort) || r.Model == nil {
		t.Errorf("CrossValidate gave %+v, %v", r, err)
	}
}

func TestIndicatorsCountByTheirRank(t *testing.T) {
	x := dense([][]float64{{1, 0, 0, 2}, {1, 0, 0, 3}, {0, 1, 0, 5}, {0, 1, 0, 1}, {0, 0, 1, 4}, {0, 0, 1, 7}})
	all := Output{Coefficients: Coefficients{Index: []int{0, 1, 2, 3}, Value: []float64{1, 2, 3, 4}}}
	for _, c := range []struct {
		options Options
		outputs []Output
		want    float64
	}{
		{Options{}, nil, 3},
		{Options{NoIntercept: true}, nil, 4},
		{Options{Weights: []float64{0, 0, 1, 2, 3, 4}}, nil, 2},
		{Options{Loss: Multinomial}, []Output{all, all, {}}, 6},
		{Options{Loss: Multinomial}, []Output{all, all, all}, 6},
	} {
		s, _, err := newPathSetup(t.Context(), x, []float64{0, 1, 2, 0, 1, 2}, &PathOptions{Options: c.options})
		if err != nil {
			t.Fatal(err)
		}
		m := &Model{Lambda: 1, L1Ratio: 1, Coefficients: all.Coefficients, Outputs: c.outputs}
		if got := newFreedom(&s.problem).of(m); got != c.want {
			t.Errorf("%+v has %v degrees of freedom, not %v", c, got, c.want)
		}
	}
}
