package dataset

import (
	"archive/zip"
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/npy"
)

// fixtures returns the contents of the files that match a pattern under testdata.
func fixtures(t testing.TB, pattern string) (contents []string) {
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	if len(paths) == 0 {
		t.Fatalf("no fixture matches %s", pattern)
	}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		must(t, err)
		contents = append(contents, string(content))
	}
	return contents
}

// npyOf encodes a value with a library that shares no code with the reader.
func npyOf(t testing.TB, value any) string {
	var b strings.Builder
	must(t, npyio.Write(&b, value))
	return b.String()
}

// zipOf stores name, content, name, content and so on.
func zipOf(t testing.TB, members ...string) string {
	var b strings.Builder
	archive := zip.NewWriter(&b)
	for member := range slices.Chunk(members, 2) {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: member[0]})
		must(t, err)
		_, err = w.Write([]byte(member[1]))
		must(t, err)
	}
	must(t, archive.Close())
	return b.String()
}

// npzOf takes the arrays in save_npz's order: first is indptr or row, and second is indices or col.
func npzOf(t testing.TB, format, shape, first, second, data string) string {
	names := []string{"indptr.npy", "indices.npy"}
	if format == "coo" {
		names = []string{"row.npy", "col.npy"}
	}
	return zipOf(t, "format.npy", string(npy.Header("|S3"))+format, "shape.npy", shape, names[0], first, names[1], second, "data.npy", data)
}

var bare = Options{Response: OptionalResponse}

func TestFilesFromNumPyAndSciPy(t *testing.T) {
	for _, content := range fixtures(t, "arrays/*") {
		wantRead(t, "data", []example{{content, "[[1 0 2] [0 100 3]] []", bare}})
		for size := range len(content) {
			if _, err := read("data", []byte(content[:size]), bare); err == nil {
				t.Fatalf("%d of the %d bytes of %.40q were accepted", size, len(content), content)
			}
		}
	}
}

func TestNPY(t *testing.T) {
	wantRead(t, "data", []example{
		{npyOf(t, []int8{-128, 127}), "[[-128] [127]] []", bare},
		{npyOf(t, []int32{-5}), "[[-5]] []", bare},
		{npyOf(t, []uint64{1 << 63}), "[[9.223372036854776e+18]] []", bare},
		{npyOf(t, []bool{true, false}), "[[1] [0]] []", bare},
		{string(npy.Header("<f2", 2)) + "\x01\x00\x00\xbe", "[[5.960464477539063e-08] [-1.5]] []", bare},
	})
	wantRefused(t, "data.npy", []example{
		{content: npyOf(t, mat.NewDense(2, 2, []float64{1, 2, math.NaN(), 4})), want: "row 2, column 1 (counting from 1): NaN"},
		{content: npyOf(t, []complex128{1}), want: "complex"},
		{content: npyOf(t, []float64{1}) + "x", want: "more data follows"},
		{content: string(npy.Header("|O", 1)), want: "pickled"},
		{content: string(npy.Header("<U1", 1)) + "a\x00\x00\x00", want: "strings"},
		{content: string(npy.Header("<f8", 1, 1, 1)), want: "3 dimensions"},
		{content: string(npy.Header("<f8", 5, 0)), want: "empty"},
		{content: string(npy.Header("<f8", 1<<30, 1<<30)), want: "impossible shape"},
		{content: string(npy.Header("<f8", 1, 1<<30)), want: "--max-cols"},
		{content: string(npy.Header("<f8", 1<<20, 1<<20)), want: "truncated"},
		{content: "\x93NUMPY\x02\x00\xff\xff\xff\xff", want: "claims 4294967295 bytes"},
	})
	_, err := Open(tempFile(t, "huge.npy", string(npy.Header("<f8", 1000, 1000))))
	wantError(t, err, "takes 8000000 bytes, and the file has 128")
}

func TestNPZErrors(t *testing.T) {
	ints := func(v ...int64) string { return npyOf(t, v) }
	shape, values := ints(2, 2), npyOf(t, []float64{1, 2})
	good := npzOf(t, "csr", shape, ints(0, 1, 2), ints(1, 0), values)
	wantRead(t, "data", []example{{good, "[[0 1] [2 0]] []", bare}})
	wantRefused(t, "data", []example{
		{content: npzOf(t, "csr", shape, ints(0, 2), ints(1, 0), values), want: "indptr.npy: there are 2 elements, and should be 3"},
		{content: npzOf(t, "csr", shape, ints(0, 2, 1), ints(1, 0), values), want: "indptr.npy: 1 is out of range"},
		{content: npzOf(t, "csc", shape, ints(0, 1, 2), ints(1, 2), values), want: "indices.npy: 2 is out of range"},
		{content: npzOf(t, "coo", shape, ints(0, -1), ints(1, 0), values), want: "row.npy: -1 is out of range"},
		{content: npzOf(t, "coo", shape, values, ints(1, 0), values), want: "not an integer"},
		{content: npzOf(t, "coo", shape, ints(0), ints(1), npyOf(t, []float64{math.Inf(1)})), want: "row 1, column 2 (counting from 1): +Inf"},
		{content: npzOf(t, "coo", ints(2, 1<<40), ints(0), ints(0), values), want: "--max-cols"},
		{content: npzOf(t, "bsr", shape, "", "", ""), want: `"bsr" format is not supported`},
		{content: strings.Replace(good, "\xf0\x3f", "\xf1\x3f", 1), want: "data.npy: the zip data is damaged"},
		{content: zipOf(t, "X.npy", values, "notes.txt", ""), want: `"X.npy", "notes.txt"`},
		{content: zipOf(t, "xl/workbook.xml", ""), want: "the workbook is damaged"},
		{good, "--max-decompressed-bytes", Options{Limits: Limits{DecompressedBytes: 100}}},
	})
}

func TestAnotherLibraryReadsSavedNPY(t *testing.T) {
	data, path := sampleData(t), tempFile(t, "data.npy", "")
	must(t, Save(t.Context(), path, data))
	content, err := os.ReadFile(path)
	must(t, err)
	var got mat.Dense
	must(t, npyio.Read(bytes.NewReader(content), &got))
	if !mat.Equal(&got, data.X) {
		t.Errorf("got\n%v", mat.Formatted(&got))
	}
}

func FuzzNPY(f *testing.F) { fuzzFormat(f, NPY, fixtures(f, "arrays/*.npy")...) }

// FuzzNPZ varies the members, since few changes to an archive pass its checksums.
func FuzzNPZ(f *testing.F) {
	ints := func(v ...int32) string { return npyOf(f, v) }
	for _, format := range []string{"csr", "csc", "coo"} {
		f.Add(format, ints(2, 2), ints(0, 1, 3), ints(1, 0, 0), ints(4, 5, 6))
		f.Add(format, ints(2, 2), ints(0, 1, 1), ints(1, 0, 0), ints(4, 5, 6))
	}
	for _, archive := range fixtures(f, "arrays/*.npz") {
		f.Add("", "", "", "", archive)
	}
	f.Fuzz(func(t *testing.T, format, shape, first, second, data string) {
		if format != "" {
			data = npzOf(t, format, shape, first, second, data)
		}
		checkFuzzed(t, []byte(data), Options{Format: NPZ})
	})
}
