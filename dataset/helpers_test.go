package dataset

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/metrics"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// inMemory opens content as if it came down a pipe with that name.
func inMemory(name string, content []byte, options Options) (*input, error) {
	o, err := options.resolved()
	if err != nil {
		return nil, err
	}
	in := &input{ctx: context.Background(), options: o, name: name, size: -1}
	if err := in.start(bytes.NewReader(content)); err != nil {
		return nil, in.explain(err)
	}
	return in, nil
}

func read(name string, content []byte, options Options) (*Data, error) {
	in, err := inMemory(name, content, options)
	if err != nil {
		return nil, err
	}
	defer in.close()
	return in.load()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tempFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// show writes small data as "[[1 0] [0 2]] [5 6]", then any names.
func show(data *Data) string {
	rows, _ := data.X.Dims()
	dense := make([][]float64, rows)
	for i := range dense {
		dense[i] = mat.Row(nil, i, data.X)
	}
	text := fmt.Sprint(dense, data.Y)
	for _, names := range [][]string{data.ColumnNames, data.ClassNames} {
		if names != nil {
			text += fmt.Sprint(" ", names)
		}
	}
	return text
}

// example is a file, and either what show makes of it or part of its error.
type example struct {
	content, want string
	options       Options
}

func wantRead(t *testing.T, name string, examples []example) {
	t.Helper()
	for _, e := range examples {
		if data, err := read(name, []byte(e.content), e.options); err != nil {
			t.Errorf("%.80q: %v", e.content, err)
		} else if got := show(data); got != e.want {
			t.Errorf("%.80q:\n got %s\nwant %s", e.content, got, e.want)
		}
	}
}

func wantRefused(t *testing.T, name string, examples []example) {
	t.Helper()
	for _, e := range examples {
		_, err := read(name, []byte(e.content), e.options)
		if err == nil || !strings.Contains(err.Error(), e.want) || !strings.HasPrefix(err.Error(), name+": ") {
			t.Errorf("%.80q:\n got error %v\nwant one with %s", e.content, err, e.want)
		}
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

// fuzzLimits keep what a fuzzer may rightly ask for small.
var fuzzLimits = Limits{Rows: 1 << 12, Cols: 1 << 12, LineBytes: 1 << 16, DecompressedBytes: 1 << 20, MemoryBytes: 64 << 20}

// fuzzFormat checks that whatever is accepted as the format is consistent, and
// that reading it allocates little.
func fuzzFormat(f *testing.F, format Format, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		checkFuzzed(t, content, Options{Format: format})
	})
}

func checkFuzzed(t *testing.T, content []byte, options Options) {
	options.Limits, options.Response, options.Threads = fuzzLimits, OptionalResponse, 1
	checkReading(t, len(content), func() (*Data, error) { return read("fuzz", content, options) })
}

func checkReading(t *testing.T, size int, read func() (*Data, error)) {
	before := allocatedBytes()
	data, err := read()
	// An xz or zstd header may ask for a window as large as the limit on memory.
	if used := allocatedBytes() - before; used > 300<<20+1000*uint64(size) {
		t.Fatalf("%d bytes of input allocated %d", size, used)
	}
	if err == nil {
		must(t, data.check())
	}
}

func allocatedBytes() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
