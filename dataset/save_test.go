package dataset

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func sampleData(t testing.TB) *Data {
	data, err := read("sample", []byte("a,b,c,y\n0.1,0,0,3\n0,0,0,-1e-300\n-7e20,0.30000000000000004,0,0\n"), Options{})
	must(t, err)
	return data
}

// reopen reads what Save wrote, with the labels beside it if there are any.
func reopen(t *testing.T, path string) *Data {
	t.Helper()
	var options Options
	if _, err := os.Stat(path + ".labels"); err == nil {
		options.Labels = path + ".labels"
	}
	data, err := OpenWith(t.Context(), path, options)
	must(t, err)
	t.Cleanup(func() { must(t, data.Close()) })
	return data
}

func TestEveryFormatHoldsTheSameProblem(t *testing.T) {
	full, err := read("full", []byte("1 1:2 2:3\n4 1:5 2:6\n"), Options{})
	must(t, err)
	for _, want := range []*Data{sampleData(t), full} {
		for _, extension := range []string{"svm", "svm.gz", "csv", "CSV.XZ", "tsv", "mtx", "mtx.zst", "npy", "npy.gz", "npz", "csc"} {
			path := filepath.Join(t.TempDir(), "data."+extension)
			must(t, Save(t.Context(), path, want))
			if got := reopen(t, path); !sameStorage(got.X, want.X) || !slices.Equal(got.Y, want.Y) || got.IndexBase != 1 {
				t.Errorf(".%s: got %s, want %s", extension, show(got), show(want))
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	data := sampleData(t)
	data.ColumnNames, data.ClassNames, data.Y = []string{"=1+1", "'@x", `a,"b"`}, []string{"-no", "yes; or so"}, []float64{1, 0, 1}
	for _, name := range []string{"data.csc", "data.tsv", "data.csv"} {
		path := tempFile(t, name, "")
		must(t, Save(t.Context(), path, data))
		if got := reopen(t, path); show(got) != show(data) {
			t.Errorf("%s: got %s, want %s", name, show(got), show(data))
		}
		const header = `'=1+1,''@x,"a,""b""",y` + "\n"
		if text, _ := os.ReadFile(path); name == "data.csv" && string(text[:len(header)]) != header {
			t.Errorf("a spreadsheet would evaluate %s", text)
		}
	}
}

func TestFailureLeavesTheEarlierFile(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, name := range []string{"out.svm", "out.npz", "out.csc"} {
		path := tempFile(t, name, "earlier")
		if err := Save(cancelled, path, sampleData(t)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
		_, err := Convert(t.Context(), tempFile(t, "broken.svm", "1 1:1\n1 x\n"), path, Options{})
		wantError(t, err, "broken.svm: line 2")
		text, _ := os.ReadFile(path)
		if left, _ := os.ReadDir(filepath.Dir(path)); string(text) != "earlier" || len(left) != 1 {
			t.Errorf("%s holds %q, among %v", name, text, left)
		}
	}
}

func TestSaveErrors(t *testing.T) {
	directory, x := t.TempDir(), sampleData(t).X
	for _, c := range []struct {
		name string
		data *Data
		want string
	}{
		{"a.xlsx", sampleData(t), "end the name in"},
		{"a.svm.bz2", sampleData(t), "only read"},
		{"a.csc.gz", sampleData(t), "no further compression"},
		{"a.svm", nil, "no data"},
		{"a.svm", &Data{}, "empty"},
		{"a.svm", &Data{X: x}, "needs a response"},
		{"a.csc", &Data{X: x, Y: []float64{1}}, "3 rows but 1 responses"},
		{"a.csv", &Data{X: x, Y: []float64{1, math.NaN(), 1}}, "row 2 is NaN"},
	} {
		wantError(t, Save(t.Context(), filepath.Join(directory, c.name), c.data), c.want)
	}
	_, err := Convert(t.Context(), "absent.svm", filepath.Join(directory, "absent", "a.csc"), Options{})
	wantError(t, err, "cannot write")
}
