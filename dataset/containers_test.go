package dataset

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/npy"
)

func gzipOf(t testing.TB, content string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	_, err := w.Write([]byte(content))
	must(t, err)
	must(t, w.Close())
	return b.String()
}

// wordsOf encodes a vector of one-character strings as NumPy's UTF-32 does.
func wordsOf(characters string) string {
	array := npy.Header("<U1", len([]rune(characters)))
	for _, c := range characters {
		array = append(array, byte(c), byte(c>>8), 0, 0)
	}
	return string(array)
}

func TestZipOfOneFile(t *testing.T) {
	const table, want = "a,y\n1,2\n", "[[1]] [2] [a]"
	one := zipOf(t, "one.csv", table)
	wantRead(t, "data", []example{
		{content: one, want: want},
		{one, want, Options{Format: CSV}},
		{content: zipOf(t, "d/", "", "d/one.csv", table, "__MACOSX/d/._one.csv", "x", "d/.DS_Store", "x"), want: want},
		{content: zipOf(t, "one.csv.gz", gzipOf(t, table)), want: want},
		{content: gzipOf(t, zipOf(t, "inner.zip", one)), want: want},
		{content: zipOf(t, "one", "2 1:1\n"), want: "[[1]] [2]"},
	})
	wantRefused(t, "data", []example{
		{content: zipOf(t), want: "the zip archive is empty"},
		{content: zipOf(t, "one.csv", "a,y\n1,2\n3,4,5\n6,7\n"), want: "one.csv: line 3"},
		{content: zipOf(t, "a.csv", table, "b.csv", table), want: `holds 2 files: unzip it, and pass one of them ("a.csv", "b.csv")`},
		{content: strings.Replace(one, "1,2", "1,3", 1), want: "the zip data is damaged"},
		{content: strings.ReplaceAll(one, "\x14\x00\x08\x00", "\x14\x00\x09\x00"), want: "encrypted"},
		{content: strings.ReplaceAll(one, "\x14\x00\x08\x00\x00", "\x14\x00\x08\x00\x09"), want: "method 9, which is not supported"},
		{content: zipOf(t, "z", zipOf(t, "z", zipOf(t, "z", one))), want: "nested"},
		{zipOf(t, "X.npy", ""), "the format is npz, not csv", Options{Format: CSV}},
	})
}

func TestSavez(t *testing.T) {
	x, y, w := npyOf(t, mat.NewDense(2, 2, []float64{1, 2, 3, 4})), npyOf(t, []int8{5, 6}), npyOf(t, []int8{7, 8})
	const matrix = "[[1 2] [3 4]] "
	splits := zipOf(t, "X_train.npy", x, "y_train.npy", y, "X_test.npy", x, "y_test.npy", w)
	wantRead(t, "data", []example{
		{content: zipOf(t, "y.npy", y, "w.npy", w, "x.npy", x), want: matrix + "[5 6]"},
		{content: zipOf(t, "data.npy", x, "target.npy", y, "names.npy", string(npy.Header("|O", 2))), want: matrix + "[5 6]"},
		{content: zipOf(t, "arr_0.npy", x, "arr_1.npy", y), want: matrix + "[5 6]"},
		{content: zipOf(t, "X.npy", x, "y.npy", wordsOf("是a")), want: matrix + "[1 0] [a 是]"},
		{zipOf(t, "X.npy", x, "y.npy", y, "w.npy", w), matrix + "[7 8]", Options{Target: "w"}},
		{zipOf(t, "arr_0.npy", x), matrix + "[]", bare},
		{splits, matrix + "[7 8]", Options{Target: "y_test", Ignore: []string{"X_train"}}},
	})
	wantRefused(t, "data", []example{
		{content: splits, want: "not clear which of the arrays"},
		{splits, `--target "z" is not one of the arrays`, Options{Target: "z"}},
		{content: zipOf(t, "X.npy", x, "a.npy", y, "b.npy", w), want: "no array is named y"},
		{content: zipOf(t, "X.npy", x, "y.npy", x), want: "y.npy: the response has the shape [2 2]"},
		{content: zipOf(t, "data.npy", y, "indices.npy", y, "indptr.npy", y), want: "save it with scipy.sparse.save_npz"},
	})
	wantNote(t, zipOf(t, "arr_0.npy", x, "arr_1.npy", y), Options{}, `taken to be the array "arr_1"`)
	wantNote(t, zipOf(t, "X.npy", x, "y.npy", y, "w.npy", w), Options{}, `left out: "w"`)
}

func wantNote(t *testing.T, content string, options Options, want string) {
	t.Helper()
	data, err := read("data", []byte(content), options)
	must(t, err)
	if notes := strings.Join(data.Notes, "\n"); !strings.Contains(notes, want) {
		t.Errorf("got the notes %q, want one with %q", notes, want)
	}
}

func TestSparseVectorsAndRepeats(t *testing.T) {
	ints := func(v ...int64) string { return npyOf(t, v) }
	const vector = "[[5] [0] [6]] []"
	coo := string(npy.Header("|S3")) + "coo"
	wantRead(t, "data", []example{
		{npzOf(t, "csr", ints(3), ints(0, 2), ints(0, 2), ints(5, 6)), vector, bare},
		{npzOf(t, "coo", ints(3), ints(0, 0), ints(0, 2), ints(5, 6)), vector, bare},
		{zipOf(t, "format.npy", coo, "shape.npy", ints(3), "coords.npy", ints(0, 2), "data.npy", ints(5, 6)), vector, bare},
		{npzOf(t, "csr", ints(1, 2), ints(0, 3), ints(1, 1, 0), npyOf(t, []bool{true, true, false})), "[[0 1]] []", bare},
	})
	wantRefused(t, "data", []example{
		{content: npzOf(t, "coo", ints(2, 2, 2), "", "", ""), want: "3 dimensions"},
		{content: npzOf(t, "coo", ints(2, 2), ints(1, 1), ints(0, 0), npyOf(t, []float64{1e308, 1e308})), want: "row 2, column 1 (counting from 1): the repeated"},
	})
}

func TestForeignFormatsAreNamed(t *testing.T) {
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	must(t, w.WriteHeader(&tar.Header{Name: "one.csv"}))
	must(t, w.Close())
	wantRefused(t, "data.csv", []example{
		{content: gzipOf(t, archive.String()), want: "a tar archive: extract it"},
		{content: gzipOf(t, "X\n\x00\x00\x00\x03\x00\x04"), want: "an R .rds file: save it with write.csv"},
		{content: gzipOf(t, "RDX3\nX\n\x00\x00\x00\x03"), want: ".RData"},
		{content: "MATLAB 5.0 MAT-file Platform: posix\x00", want: "MATLAB"},
		{content: "<stata_dta><header><release>118\x00", want: "Stata"},
		{content: "r\x02\x01\x00\x03\x00", want: "Stata"},
		{content: "\x80\x04\x95", want: "pickle"},
		{content: zipOf(t, "mimetype", "", "content.xml", ""), want: "OpenDocument"},
		{content: "[{\"a\":1,\"y\":2},\n{\"a\":4,\"y\":8}]", want: "JSON"},
		{content: "\ufeff{\n  \"a\": [" + strings.Repeat("1, ", headBytes), want: "JSON"},
		{content: "<!DOCTYPE html>\n<html>", want: "HTML"},
	})
	wantRead(t, "data", []example{
		{content: "ORCID,y\n1,2\n", want: "[[1]] [2] [ORCID]"},
		{content: "[a],y\n1,2\n", want: "[[1]] [2] [[a]]"},
		{content: "\"[1,2]\",y\n1,2\n", want: "[[1]] [2] [[1,2]]"},
		{content: "[2024]\na,b,y\n1,2,3\n", want: "[[1 2]] [3] [a b]"},
	})
}
