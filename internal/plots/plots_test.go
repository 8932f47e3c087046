package plots

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat"
)

// texts renders f as SVG, and returns the text that it shows.
func texts(t *testing.T, f *Figure) []string {
	t.Helper()
	var svg bytes.Buffer
	if err := f.Write(&svg, SVG); err != nil {
		t.Fatal(err)
	}
	var parsed struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(svg.Bytes(), &parsed); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(svg.Bytes(), []byte("NaN")) || bytes.Contains(svg.Bytes(), []byte("Inf")) {
		t.Errorf("%q has a coordinate that is not finite", parsed.Texts)
	}
	return parsed.Texts
}

func model(lambda float64, values ...float64) *lariat.Model {
	return &lariat.Model{Lambda: lambda, Coefficients: lariat.Coefficients{Index: []int{0, 1}[:len(values)], Value: values}}
}

func TestFiguresShowTheirText(t *testing.T) {
	markup := func(int, int) string { return "<script>&$x^2$" }
	curve := func(lambdas, mean, stdErr []float64) *Figure {
		return CrossValidation("d", "loss", &lariat.CVResult{Lambdas: lambdas, Mean: mean, StdErr: stdErr, LambdaMin: lambdas[0], Lambda1SE: lambdas[0]})
	}
	for _, c := range []struct {
		figure *Figure
		want   string
	}{
		{Convergence("d", []lariat.Progress{{Objective: 2, Gap: new(1.0)}, {Epochs: 3, Objective: 1, Gap: new(0.0)}}), "duality gap"},
		{Convergence("d", []lariat.Progress{{Objective: 2}, {Epochs: 3, Objective: 1}}), "objective − final"},
		{Convergence("d", []lariat.Progress{{Objective: 2, Gap: new(0.0)}}), "Convergence on d: optimal from the start"},
		{Path("d", []*lariat.Model{model(1), model(0.1, 2, -1)}, markup), markup(0, 0)},
		{Path("d", []*lariat.Model{model(1e24), model(0.99e24, 2e-30)}, markup), "2e-30"},
		{Path("d", []*lariat.Model{model(1, 1), model(0, 2, 3)}, markup), "0.4"},
		{Path("d", []*lariat.Model{model(1e24, 1e20)}, markup), markup(0, 0)},
		{Path("d", []*lariat.Model{model(0), model(0)}, markup), "all zero"},
		{Path("d", []*lariat.Model{{Lambda: 1, Outputs: []lariat.Output{{}, {Coefficients: model(1, 2).Coefficients}}}},
			func(output, column int) string { return fmt.Sprint(output, " ", column) }), "1 0"},
		{CrossValidation("d", "loss", &lariat.CVResult{
			Lambdas: []float64{1, 0.1}, Mean: []float64{1, 2}, StdErr: []float64{0, 0}, NonZeros: []float64{0, 36.8}, LambdaMin: 1, Lambda1SE: 1,
		}), "37"},
		{curve([]float64{1, 0.1}, []float64{1, 2}, []float64{0.1, 0.2}), "λ 1se = 1"},
		{curve([]float64{0, 0}, []float64{0, 0}, []float64{0, 0}), "λ min = 0"},
		{curve([]float64{2}, []float64{1e30}, []float64{0}), "λ min = 2"},
	} {
		if got := texts(t, c.figure); !slices.Contains(got, c.want) {
			t.Errorf("%q lacks %q", got, c.want)
		}
	}
}

func TestPNG(t *testing.T) {
	var file bytes.Buffer
	if err := Path("d", []*lariat.Model{model(1), model(0.1, 2)}, func(int, int) string { return "a" }).Write(&file, PNG); err != nil {
		t.Fatal(err)
	}
	if config, err := png.DecodeConfig(&file); err != nil || config.Width != 1152 || config.Height != 720 {
		t.Errorf("%+v, %v", config, err)
	}
}

func TestLogTicksSitAtTheirLogarithms(t *testing.T) {
	var labels []string
	for _, tick := range logTicks(-3.1, 0.2) {
		if tick.Label != "" && tick.Value >= -3.1 {
			if labels = append(labels, tick.Label); tick.Value != math.Round(tick.Value) {
				t.Errorf("%s is at %v", tick.Label, tick.Value)
			}
		}
	}
	if want := []string{"0.001", "0.01", "0.1", "1"}; !slices.Equal(labels, want) {
		t.Errorf("the labels are %q, want %q", labels, want)
	}
}
