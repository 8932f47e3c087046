package lariat

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

const version1 = "testdata/model_v1.json"

func version1Model() *Model {
	return &Model{
		Loss: Logistic, Lambda: 0.01, L1Ratio: 0.5, Features: 3, Intercept: 0.12,
		Coefficients: Coefficients{Index: []int{0, 2}, Value: []float64{0.5, -1.25}},
		Classes:      []float64{0, 1}, ClassNames: []string{"ham", "spam"},
		IndexBase: new(1), ColumnNames: []string{"größe", "b", "<c>"}, Target: "kind",
		Fit: Report{
			Solver: "auto", Status: "converged", Objective: 0.084, Gap: new(3.1e-8),
			LambdaMax: 0.047, Epochs: 12.5, Seconds: 0.02, Kernels: "avx512",
		},
	}
}

func TestVersion1IsReadAndWritten(t *testing.T) {
	if got := must(Load(version1)); !reflect.DeepEqual(got, version1Model()) {
		t.Errorf("loaded %+v", got)
	}
	path := filepath.Join(t.TempDir(), "model.json")
	if err := version1Model().Save(path); err != nil {
		t.Fatal(err)
	}
	if got, want := must(os.ReadFile(path)), must(os.ReadFile(version1)); string(got) != string(want) {
		t.Errorf("saved\n%s\nwant\n%s", got, want)
	}
}

func TestVersion1PredictsTheSame(t *testing.T) {
	model, x := must(Load(version1)), dense([][]float64{{2, 9, 0}, {0, 9, 2}})
	wantClose(t, "log-odds", must(model.Decision(x)), []float64{1.12, -2.38}, 1e-15)
	wantClose(t, "probabilities", must(model.Probabilities(x)), []float64{1 / (1 + math.Exp(-1.12)), 1 / (1 + math.Exp(2.38))}, 1e-15)
	wantClose(t, "classes", must(model.Predict(x)), []float64{1, 0}, 0)
}

func TestModelsSurviveJSON(t *testing.T) {
	exact := Model{
		Loss: Squared, L1Ratio: 1, Features: 9, Intercept: math.Pi,
		Constraint:   &Constraint{Shape: "l1-ball", Radius: 2},
		Target:       `}": "\`,
		Coefficients: Coefficients{Index: []int{1, 4, 8}, Value: []float64{1.0 / 3, math.SmallestNonzeroFloat64, -math.MaxFloat64}},
	}
	var got Model
	if err := json.Unmarshal(must(json.Marshal(exact)), &got); err != nil || !reflect.DeepEqual(got, exact) {
		t.Errorf("read back %+v, %v", got, err)
	}
	empty := string(must(json.Marshal(Model{Loss: Squared, Fit: Report{Gap: new(math.Inf(1))}})))
	if !strings.Contains(empty, `{"index":[],"value":[]}`) || !strings.Contains(empty, `"gap":null`) {
		t.Errorf("an empty model with no certificate is %s", empty)
	}
}

func TestLoadReadsWindowsEncodings(t *testing.T) {
	text := must(os.ReadFile(version1))
	utf16 := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(text))
	for _, encoded := range [][]byte{utf16, append([]byte("\ufeff"), text...)} {
		path := filepath.Join(t.TempDir(), "model.json")
		if err := os.WriteFile(path, encoded, 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := Load(path); err != nil || !reflect.DeepEqual(got, version1Model()) {
			t.Errorf("loaded %+v, %v", got, err)
		}
	}
}

func TestDamagedModelsAreRefused(t *testing.T) {
	text := string(must(os.ReadFile(version1)))
	for _, c := range []struct{ old, damaged, want string }{
		{text, "", "is empty"},
		{text, "1 1:2", "not a Lariat model"},
		{text, `{"models":[]}`, "a whole path"},
		{text, `{"model":{}}`, "cross-validation report"},
		{text, text[:100], "line 1, byte 100: unexpected end"},
		{text, text + text, "line 2"},
		{"lariat-model", "other", "not a Lariat model"},
		{`"version":1`, `"version":3,"loss":7,"new":1`, "version 3, but this Lariat reads up to version 2"},
		{`"version":1,`, "", "version is missing"},
		{`"intercept":0.12,`, "", "intercept is missing"},
		{"0.12", "null", "intercept is null"},
		{"0.12", `"0.12"`, "intercept cannot hold a JSON string"},
		{"0.12", "1e999", "1e999 is out of range"},
		{"-1.25", "null", "coefficients.value[1] is null"},
		{`"index":[0,2],"value":[0.5,-1.25]`, "", "needs both index and value"},
		{"[0,2]", "[0]", "1 indices but 2 values"},
		{"[0,2]", "[0,3]", "index[1] is 3, outside"},
		{"[0,2]", "[-1,2]", "index[0] is -1, outside"},
		{"[0,2]", "[2,2]", "must increase"},
		{"[0,2]", "[0,1.5]", "coefficients.index cannot hold"},
		{"logistic", "hinge", `loss is "hinge"`},
		{"logistic", "squared", "only a logistic model has classes"},
		{`"lambda":0.01`, `"lambda":-1`, "lambda is -1"},
		{`"l1_ratio":0.5`, `"l1_ratio":2`, "l1_ratio is 2"},
		{"[0,1]", "[1]", "two different labels"},
		{"spam", "ham", "two different names"},
		{`"index_base":1`, `"index_base":2`, "index_base is 2"},
		{`"b",`, "", "2 names for 3 features"},
		{"column_names", "column_nmes", `unknown field "column_nmes"`},
		{"ö", "\xf6", "not UTF-8"},
		{"converged", "x", `fit.status is "x"`},
		{"converged", "", `fit.status is ""`},
		{`"status":"converged",`, "", "fit.status is missing"},
		{`"gap":3.1e-8,`, "", "fit.gap is missing"},
		{"3.1e-8", "-1", "fit.gap is -1"},
		{"12.5", "-1", "fit.epochs is -1"},
		{`"intercept":0.12`, `"intercept":0.12,"intercept" :5`, "intercept is given twice"},
		{`"intercept":0.12`, `"intercept":0.12,"\u0069ntercept":5`, "intercept is given twice"},
		{`"intercept":0.12`, `"intercept":0.12,"Intercept":5`, `unknown field "Intercept"`},
		{`"index":[0,2]`, `"index":[0,1],"index":[0,2]`, "index is given twice"},
		{`"features"`, `"constraint":{"shape":"cube"},"features"`, `constraint.shape is "cube"`},
		{`"features"`, `"constraint":{"shape":"simplex","radius":-1},"features"`, "constraint.radius is -1"},
	} {
		m := version1Model()
		wantError(t, m.UnmarshalJSON([]byte(strings.Replace(text, c.old, c.damaged, 1))), c.want)
		if !reflect.DeepEqual(m, version1Model()) {
			t.Errorf("%s: the model changed", c.want)
		}
	}
}

func FuzzModelJSON(f *testing.F) {
	f.Add(must(os.ReadFile(version1)))
	f.Add(must(os.ReadFile(version2)))
	x := dense([][]float64{{1, 0}, {0, 2}})
	f.Fuzz(func(t *testing.T, text []byte) {
		var m, again Model
		if m.UnmarshalJSON(text) != nil {
			return
		}
		if _, err := m.WithOffsets(make([]float64, 2*len(m.outputs()))).Predict(x); err != nil && !strings.Contains(err.Error(), "overflows") {
			t.Fatal(err)
		}
		if err := again.UnmarshalJSON(must(m.MarshalJSON())); err != nil {
			t.Fatal(err)
		}
	})
}
