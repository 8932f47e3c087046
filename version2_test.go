package lariat

import (
	"encoding/json"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
)

const version2 = "testdata/model_v2.json"

func TestVersion2IsReadAndWritten(t *testing.T) {
	m := must(Load(version2))
	if got, want := string(must(m.MarshalJSON()))+"\n", string(must(os.ReadFile(version2))); got != want {
		t.Errorf("saved\n%s\nwant\n%s", got, want)
	}
	x := dense([][]float64{{1, 0, 0}, {0, 1200, 0}})
	_, err := m.Predict(x)
	wantError(t, err, "fitted with offsets")
	_, err = m.WithOffsets([]float64{1, 2}).Predict(x)
	wantError(t, err, "would cancel")
	_, err = m.WithOffsets([]float64{1, 2, 3}).Predict(x)
	wantError(t, err, "3 values for 2 rows")
	_, err = m.WithOffsets([]float64{0, 0, 0, math.NaN(), 0, 0}).Predict(x)
	wantError(t, err, "row 1 is NaN")

	m = m.WithOffsets([]float64{0, 0, 2, 0, 0, 0})
	wantClose(t, "logits", must(m.Decision(x)), []float64{1.5, 0.5, 1.75, -0.25, -0.25, 899.75}, 0)
	wantClose(t, "classes", must(m.Predict(x)), []float64{1, 2}, 0)
	a, b, c := math.Exp(1.5), math.Exp(1.75), math.Exp(-0.25)
	wantClose(t, "probabilities", must(m.Probabilities(x)), []float64{a / (a + b + c), 0, b / (a + b + c), 0, c / (a + b + c), 1}, 1e-15)
}

func TestModelsGetTheLeastVersion(t *testing.T) {
	for name, f := range families() {
		m := must(Fit(t.Context(), dense(f.rows), f.y, f.Options))
		text, want := must(m.MarshalJSON()), `"version":2`
		if name == "groups" || name == "logistic" {
			want = `"version":1`
		}
		var again Model
		if err := json.Unmarshal(text, &again); err != nil || !strings.Contains(string(text), want) {
			t.Fatalf("%s: %v, in %s", name, err, text)
		}
		x := dense(f.rows)
		if !reflect.DeepEqual(must(again.WithOffsets(f.Offsets).Predict(x)), must(m.WithOffsets(f.Offsets).Predict(x))) ||
			again.HuberDelta != m.HuberDelta || again.Ties != m.Ties {
			t.Errorf("%s changed in the file", name)
		}
	}
}

func TestDamagedVersion2IsRefused(t *testing.T) {
	text := string(must(os.ReadFile(version2)))
	for _, c := range []struct{ old, damaged, want string }{
		{`"version":2`, `"version":1`, "need version 2"},
		{`"intercept":0.5,`, "", "outputs[0].intercept is missing"},
		{`"index":[1]`, `"index":[3]`, "outputs[2].coefficients.index[0] is 3, outside"},
		{`"outputs"`, `"intercept":1,"coefficients":{"index":[],"value":[]},"outputs"`, "has both"},
		{"[0,1,2]", "[0,2,1]", "increasing label"},
		{"[0,1,2]", "[0,1]", "each of the 3 outputs"},
		{"eel", "cat", "3 different names"},
		{"multinomial", "poisson", "only a squared or multinomial model has outputs"},
		{`"relaxed":true`, `"huber_delta":1`, "only a huber model"},
		{`"relaxed":true`, `"relaxed":1`, ": relaxed cannot hold"},
	} {
		wantError(t, new(Model).UnmarshalJSON([]byte(strings.Replace(text, c.old, c.damaged, 1))), c.want)
	}
}

func TestReadingIsKeptAndChecked(t *testing.T) {
	const text = `{"format":"lariat-model","version":2,"loss":"squared","lambda":1,"l1_ratio":1,"features":3,"intercept":0,` +
		`"coefficients":{"index":[],"value":[]},"reading":{"width":3,"header":false,"missing":"mean","response":1,` +
		`"columns":[{"position":2,"levels":["a",""]},{"position":3,"mean":0.1}]},` +
		`"fit":{"solver":"auto","status":"converged","objective":1,"gap":0,"lambda_max":1,"epochs":1,"seconds":1,"kernels":"avx2"}}`
	var m Model
	if err := m.UnmarshalJSON([]byte(text)); err != nil {
		t.Fatal(err)
	}
	if again, err := m.MarshalJSON(); err != nil || string(again) != text {
		t.Errorf("it is written as %s, %v", again, err)
	}
	for _, c := range [][3]string{
		{`"version":2`, `"version":1`, "need version 2"},
		{`["a",""]`, `["a"]`, "give 2 features, but there are 3"},
		{`["a",""]`, `["a","a"]`, "levels that differ"},
		{`,"mean":0.1`, ``, "must have a mean"},
		{`"position":3`, `"position":4`, "not from 1 to its width"},
		{`"response":1`, `"response":2`, "positions that repeat"},
		{`"header":false`, `"header":true`, "must have a name"},
		{`"missing":"mean"`, `"missing":"zero"`, "reading.missing"},
	} {
		if err := m.UnmarshalJSON([]byte(strings.Replace(text, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %q", c[1], err, c[2])
		}
	}
}
