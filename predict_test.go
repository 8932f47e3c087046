package lariat

import (
	"math"
	"testing"
)

func TestPredictWithAnyNumberOfColumns(t *testing.T) {
	m := &Model{Loss: Squared, Features: 3, Intercept: 1, Coefficients: Coefficients{Index: []int{0, 2}, Value: []float64{2, -3}}}
	wantClose(t, "the same", must(m.Predict(dense([][]float64{{1, 5, 2}, {0, 0, 0}}))), []float64{-3, 1}, 0)
	wantClose(t, "fewer", must(m.Predict(dense([][]float64{{1, 5}, {4, 0}}))), []float64{3, 9}, 0)
	wantClose(t, "more", must(m.Predict(dense([][]float64{{1, 5, 2, 9}, {0, 0, 1, 9}}))), []float64{-3, -2}, 0)
}

func TestPredictClassesAndProbabilities(t *testing.T) {
	m := &Model{Loss: Logistic, Features: 1, Classes: []float64{2, 7}, Coefficients: Coefficients{Index: []int{0}, Value: []float64{1}}}
	x := dense([][]float64{{math.Log(3)}, {0}, {-1e4}, {1e4}})
	wantClose(t, "classes", must(m.Predict(x)), []float64{7, 2, 2, 7}, 0)
	wantClose(t, "probabilities", must(m.Probabilities(x)), []float64{0.75, 0.5, 0, 1}, 1e-15)
}

func TestPredictRefuses(t *testing.T) {
	x := dense([][]float64{{1}, {1e300}})
	m := &Model{Loss: Squared, Features: 1, Coefficients: Coefficients{Index: []int{0}, Value: []float64{1e300}}}
	_, err := m.Predict(x)
	wantError(t, err, "row 1 overflows")
	_, err = m.Predict(nil)
	wantError(t, err, "matrix is nil")
	_, err = m.Probabilities(x)
	wantError(t, err, "only a logistic model")
	m.Coefficients.Index[0] = -1
	_, err = m.Predict(x)
	wantError(t, err, "invalid model")
}
