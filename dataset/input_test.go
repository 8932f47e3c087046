package dataset

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCompressionIsRecognisedByContent(t *testing.T) {
	for _, content := range fixtures(t, "compressed/*") {
		const rows = "[[1.5 0 -2] [0 3 0]]"
		wantRead(t, "data", []example{
			{content: content, want: rows + " [1 -1]"},
			{content: content + content, want: "[[1.5 0 -2] [0 3 0] [1.5 0 -2] [0 3 0]] [1 -1 1 -1]"},
		})
		wantRefused(t, "data", []example{{content, "--max-decompressed-bytes", Options{Limits: Limits{DecompressedBytes: 10}}}})
		for size := 8; size < len(content); size++ {
			wantRefused(t, "data", []example{{content: content[:size], want: "truncated"}})
		}
	}
}

func TestStandardInput(t *testing.T) {
	defer func(original *os.File) { os.Stdin = original }(os.Stdin)
	pipe := func(content string) *os.File {
		r, w, err := os.Pipe()
		must(t, err)
		t.Cleanup(func() { w.Close(); r.Close() })
		os.Stdin = r
		_, err = w.WriteString(content)
		must(t, err)
		return w
	}

	pipe(fixtures(t, "version1.csc")[0]).Close()
	data, err := Open("-")
	if err != nil || data.X.NonZeros() != 4 {
		t.Errorf("got %v, %v", data, err)
	}

	// The pipe stays open, so only cancellation can end this.
	pipe("1 1:1\n")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = OpenWith(ctx, "-", Options{Progress: func(int64, int64) { go cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestProgressReachesTheSize(t *testing.T) {
	for _, path := range []string{tempFile(t, "a.svm", strings.Repeat("1 1:1\n", 99_999)), version1, "testdata/arrays/csr.npz"} {
		var last, size int64
		data, err := OpenWith(t.Context(), path, Options{Response: OptionalResponse, Progress: func(read, total int64) {
			if read <= last {
				t.Errorf("%s: progress went from %d to %d", path, last, read)
			}
			last, size = read, total
		}})
		must(t, err)
		must(t, data.Close())
		if info, _ := os.Stat(path); last != info.Size() || size != last {
			t.Errorf("%s: progress ended at %d of %d", path, last, size)
		}
	}
}

func TestOpenErrors(t *testing.T) {
	if _, err := Open("absent.svm"); !errors.Is(err, fs.ErrNotExist) || !strings.HasPrefix(err.Error(), "absent.svm: ") {
		t.Errorf("got %v", err)
	}
	_, err := Open(t.TempDir())
	wantError(t, err, "is a directory")
	for want, options := range map[string]Options{
		"unknown format": {Format: "xls"}, "0 or 1": {IndexBase: new(2)}, "use one": {Target: "a", Labels: "b"},
		"negative": {Limits: Limits{Rows: -1}}, "inconsistent": {Model: &Schema{Features: -1}},
	} {
		_, err := OpenWith(t.Context(), version1, options)
		wantError(t, err, want)
	}
}

func TestNilIsAnError(t *testing.T) {
	var none context.Context
	from, dir := tempFile(t, "a.svm", "1 1:1\n"), t.TempDir()
	to := filepath.Join(dir, "b.svm")
	data, err := Open(from)
	must(t, err)

	_, openErr := OpenWith(none, from, Options{})
	_, numbersErr := ReadNumbers(none, from, Options{})
	_, convertErr := Convert(none, from, to, Options{})
	for _, err := range []error{openErr, numbersErr, convertErr, Save(none, to, data)} {
		wantError(t, err, "the context is nil")
	}
	wantError(t, Save(t.Context(), to, nil), "no data")
	wantError(t, Save(t.Context(), to, &Data{}), "empty")
	if left, err := os.ReadDir(dir); len(left) != 0 || err != nil {
		t.Errorf("%v was left behind: %v", left, err)
	}
}

func TestAPanicInProgressReachesTheCallerAndClosesTheFile(t *testing.T) {
	const descriptors = "/proc/self/fd"
	path := tempFile(t, "a.svm", "1 1:1\n")
	defer func() {
		if cause := recover(); cause != "thrown" {
			t.Errorf("the panic is %v", cause)
		}
		open, _ := os.ReadDir(descriptors) // only Linux has it
		for _, entry := range open {
			if target, _ := os.Readlink(filepath.Join(descriptors, entry.Name())); target == path {
				t.Error("the file is still open")
			}
		}
	}()
	_, _ = OpenWith(t.Context(), path, Options{Progress: func(int64, int64) { panic("thrown") }})
}
