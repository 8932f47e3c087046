//go:build reference

package solvers_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/solvers"
)

func TestReferenceFamilies(t *testing.T) {
	dir := os.Getenv("LARIAT_DATA")
	if dir == "" {
		t.Skip("LARIAT_DATA is not set, so there are no reference optima")
	}
	for _, row := range readRecords(t, filepath.Join(dir, "families.tsv"), '\t')[1:] {
		t.Run(strings.Join([]string{row[0], row[1], row[2], row[5]}, "_"), func(t *testing.T) {
			ratio, lambdaMax, optimum := parse(t, row[5]), parse(t, row[6]), parse(t, row[8])
			problem := familyProblem(t, filepath.Join(dir, row[0]), row)
			results, err := collectResults(t.Context(), problem, ratiosOf(ratio), solvers.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			const listed = 2e-11 // the table has twelve digits
			r := results[0].Report
			excess := r.Objective - optimum
			if r.Status != solvers.Converged || *r.Gap > 1e-6*r.Objective || excess > *r.Gap+listed*optimum || excess < -5*listed*optimum {
				t.Errorf("%s at %v with the gap %v, but the optimum is %v", r.Status, r.Objective, *r.Gap, optimum)
			}
			if math.Abs(r.LambdaMax-lambdaMax) > 1e-10*lambdaMax {
				t.Errorf("λmax is %v, want %v", r.LambdaMax, lambdaMax)
			}
		})
	}
}

// This has too many members for a whole Hessian, and the diagonal alone crawls on rare words.
func TestReferenceTitlesUnderAWeakPenalty(t *testing.T) {
	dir := os.Getenv("LARIAT_DATA")
	if dir == "" {
		t.Skip("LARIAT_DATA is not set, so there are no titles")
	}
	problem := familyProblem(t, filepath.Join(dir, "stackoverflow"), []string{"", "multinomial", "l1", "", "0"})
	results, err := collectResults(t.Context(), problem, ratiosOf(0.00126), solvers.Settings{Tol: 1e-4, MaxEpochs: 1500})
	if err != nil {
		t.Fatal(err)
	}
	if report := results[0].Report; report.Status != solvers.Converged {
		t.Errorf("%s, with the gap %v", report.Status, *report.Gap)
	}
}

func familyProblem(t *testing.T, stem string, row []string) solvers.Problem {
	p := solvers.Problem{Loss: solvers.Loss(row[1]), Joint: row[2] == "joint"}
	open := func(path string, options dataset.Options) *dataset.Data {
		data, err := dataset.OpenWith(t.Context(), path, options)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	var data *dataset.Data
	if p.Loss == solvers.Cox {
		data = open(stem+".csv.xz", dataset.Options{Target: "time", Ignore: []string{"status"}})
		p.Events = open(stem+".csv.xz", dataset.Options{Target: "status"}).Y
	} else {
		data = open(stem+".svm.xz", dataset.Options{})
	}
	p.X, p.Y = data.X, data.Y
	switch {
	case p.Loss == solvers.Huber:
		p.HuberDelta = parse(t, row[3])
	case p.Loss == solvers.Multinomial:
		p.Outputs = 1 + int(slices.Max(p.Y))
	case p.Joint:
		records := readRecords(t, stem+".outputs.csv", ',')[1:]
		p.Y, p.Outputs = nil, len(records[0])
		for k := range p.Outputs {
			p.Y = append(p.Y, field(t, records, k)...)
		}
	}
	if row[4] == "1" {
		p.Offsets = field(t, readRecords(t, stem+".offsets", ','), 0)
	}
	if strings.HasSuffix(row[2], "group") {
		for _, label := range field(t, readRecords(t, stem+".groups", ','), 0) {
			p.Groups = append(p.Groups, int(label))
		}
	}
	if row[2] == "sparse-group" {
		p.Within = 0.5
	}
	return p
}

func readRecords(t *testing.T, path string, separator rune) [][]string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = separator
	records, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func field(t *testing.T, records [][]string, k int) (values []float64) {
	for _, record := range records {
		values = append(values, parse(t, record[k]))
	}
	return values
}

func parse(t *testing.T, text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}
