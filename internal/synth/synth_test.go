package synth

import (
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/dataset"
)

func TestSavedFileHoldsTheGeneratedProblem(t *testing.T) {
	for _, spec := range []Spec{{1, 1, 1, 0}, {7, 5, 35, 1}, {50, 1000, 20, 2}, {100, 400, 3001, 3}} {
		x, y, err := Generate(spec)
		if err != nil {
			t.Fatal(err)
		}
		if rows, cols := x.Dims(); rows != spec.Rows || cols != spec.Cols || x.NonZeros() != spec.NonZeros {
			t.Errorf("%+v gave %d × %d with %d non-zeros", spec, rows, cols, x.NonZeros())
		}
		for _, name := range []string{"streamed.svm", "whole.svm.gz"} {
			path := filepath.Join(t.TempDir(), name)
			if err := Save(t.Context(), path, spec); err != nil {
				t.Fatal(err)
			}
			read, err := dataset.Open(path)
			if err != nil {
				t.Fatal(err)
			}
			if !mat.Equal(read.X, x) || !slices.Equal(read.Y, y) {
				t.Errorf("%+v: %s holds another problem", spec, name)
			}
		}
	}
}

func TestSpillingChangesNoByte(t *testing.T) {
	for _, spec := range []Spec{{7, 5, 35, 1}, {50, 1000, 20, 2}, {100, 400, 3001, 3}} {
		x, y, err := Generate(spec)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range []string{"a.csc", "a.svm.gz", "a.csv", "a.mtx", "a.npy", "a.npz"} {
			whole, spilled := t.TempDir(), t.TempDir()
			err := errors.Join(
				dataset.Save(t.Context(), filepath.Join(whole, name), &dataset.Data{X: x, Y: y, IndexBase: 1}),
				save(t.Context(), filepath.Join(spilled, name), spec, 16),
			)
			if err != nil || !maps.Equal(contents(t, whole), contents(t, spilled)) {
				t.Errorf("%+v: %s differs, or left a file behind: %v", spec, name, err)
			}
		}
	}
}

func contents(t *testing.T, folder string) map[string]string {
	files := map[string]string{}
	paths, _ := filepath.Glob(filepath.Join(folder, "*"))
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(content)
	}
	return files
}

func TestColumnLengthsAreSkewed(t *testing.T) {
	x, _, err := Generate(Spec{Rows: 2000, Cols: 20_000, NonZeros: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	lengths := make([]int, 20_000)
	for j := range lengths {
		lengths[j] = x.Columns().Column(j).Len()
	}
	slices.Sort(lengths)
	if median, longest := lengths[10_000], lengths[19_999]; median > 2 || longest < 500 {
		t.Errorf("median length %d, longest %d", median, longest)
	}
}

func TestImpossibleSpecsAreRefused(t *testing.T) {
	for _, spec := range []Spec{{}, {-1, 2, 1, 0}, {2, 2, 5, 0}, {2, 2, 0, 0}} {
		if _, _, err := Generate(spec); err == nil {
			t.Errorf("%+v was accepted", spec)
		}
	}
}
