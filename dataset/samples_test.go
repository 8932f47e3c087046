package dataset

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// realData returns a path relative to LARIAT_DATA.
func realData(t *testing.T, name string) string {
	root := os.Getenv("LARIAT_DATA")
	if root == "" {
		t.Skip("LARIAT_DATA is not set, so only generated files are read")
	}
	return filepath.Join(root, name)
}

func TestOtherProjectsSamples(t *testing.T) {
	for name, want := range map[string]string{
		"diabetes.tsv":                                   "442 × 10, 4420 non-zeros",
		"a9a.svm.xz":                                     "32561 × 123, 451592 non-zeros",
		"../formats/liblinear/heart_scale":               "270 × 13, 3378 non-zeros",
		"../formats/scipy/csc_py2.npz":                   "1 × 1, 0 non-zeros",
		"../formats/scipy/csc_py3.npz":                   "1 × 1, 0 non-zeros",
		"../formats/sklearn/svmlight_classification.txt": "6 × 21, 7 non-zeros",
		"../formats/sklearn/svmlight_invalid_order.txt":  "1 × 15, 3 non-zeros",
		"../formats/sklearn/svmlight_invalid.txt":        `line 1: label "python" is not a number`,
		"../formats/sklearn/svmlight_multilabel.txt":     `line 2: label "1,0" has a comma: multilabel`,
	} {
		data, err := OpenWith(t.Context(), realData(t, name), bare)
		got := fmt.Sprint(err)
		if err == nil {
			rows, cols := data.X.Dims()
			got = fmt.Sprintf("%d × %d, %d non-zeros", rows, cols, data.X.NonZeros())
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestMatrixMarketSamples(t *testing.T) {
	must(t, filepath.WalkDir(realData(t, "../formats/matrix-market"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.Contains(path, ".mtx") {
			return err
		}
		content, _ := os.ReadFile(path)
		data, err := OpenWith(t.Context(), path, bare)
		switch {
		case strings.Contains(string(content), " complex "):
			wantError(t, err, `"complex" files are not supported`)
		case strings.Contains(path, "longdouble"):
			wantError(t, err, `line 4: "1E310" is beyond the range`)
		case err != nil:
			t.Error(err)
		default:
			// Symmetric files come with a twin that spells out both triangles.
			twin, err := OpenWith(t.Context(), strings.Replace(path, ".mtx", "_general.mtx", 1), bare)
			if err == nil && !mat.Equal(data.X, twin.X) {
				t.Errorf("%s: got %s, want %s", path, show(data), show(twin))
			}
		}
		return nil
	}))
}
