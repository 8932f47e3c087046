package lariat

import (
	"context"
	"encoding/json"
	"path/filepath"
	"testing"
)

func TestANilContextIsAnError(t *testing.T) {
	var none context.Context
	rows, y := randomRows(20, 3, Squared)
	x := dense(rows)
	_, fitErr := Fit(none, x, y, Options{})
	_, maxErr := LambdaMax(none, x, y, Options{})
	_, pathErr := Path(none, x, y, PathOptions{})
	_, gridErr := Grid(none, x, y, PathOptions{})
	_, cvErr := CrossValidate(none, x, y, CVOptions{})
	for _, err := range []error{fitErr, maxErr, pathErr, gridErr, cvErr} {
		wantError(t, err, "the context is nil")
	}
}

func TestANilModelIsAnError(t *testing.T) {
	var none *Model
	x := dense([][]float64{{1}, {2}})
	text := must(must(Fit(t.Context(), x, []float64{1, 2}, Options{})).MarshalJSON())
	_, predictErr := none.Predict(x)
	_, decisionErr := none.Decision(x)
	_, probabilitiesErr := none.Probabilities(x)
	saveErr := none.Save(filepath.Join(t.TempDir(), "model.json"))
	for _, err := range []error{predictErr, decisionErr, probabilitiesErr, saveErr, none.UnmarshalJSON(text)} {
		wantError(t, err, "the model is nil")
	}
	if got := string(must(json.Marshal(none))); got != "null" {
		t.Errorf("a nil model is written as %s", got)
	}
}
