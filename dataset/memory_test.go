package dataset

import (
	"math"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/lariat-go/lariat/internal/npy"
)

func TestEveryFormatKeepsToTheMemoryLimit(t *testing.T) {
	const count, limit = 80_000, 1 << 20
	ones := func(shape ...int) string { return string(npy.Header("|u1", shape...)) + strings.Repeat("\x01", count) }
	small := func(v ...int32) string { return npyOf(t, v) }
	mapped := tempFile(t, "data.csc", "")
	_, err := Convert(t.Context(), tempFile(t, "data.svm", strings.Repeat("1 1:1\n", count)), mapped, Options{})
	must(t, err)

	for name, content := range map[string]string{
		"LIBSVM rows":    "1 1:1\n" + strings.Repeat("1\n", count),
		"LIBSVM entries": strings.Repeat("1 1:1 2:1 3:1 4:1 5:1 6:1 7:1 8:1\n", count/8),
		"LIBSVM line":    "1 1:1" + strings.Repeat(" ", 20*count) + "\n",
		"table":          "a,y\n" + strings.Repeat("1,2\n", count),
		"market rows":    marketBanner + "\n80000 1 0\n",
		"market entries": marketBanner + "\n1 1 80000\n" + strings.Repeat("1 1 1\n", count),
		"npy by columns": ones(count/4, 4),
		"npy by rows":    strings.Replace(ones(count/4, 4), "True, ", "False,", 1),
		"savez":          zipOf(t, "X.npy", ones(count)),
		"npz":            npzOf(t, "coo", small(2, 2), ones(count), ones(count), ones(count)),
		"zip":            zipOf(t, "a.csv", "a,y\n1,2\n"+strings.Repeat("\n", 10*count)),
		"csc":            contentOf(t, mapped),
	} {
		options := Options{Response: OptionalResponse, Limits: Limits{MemoryBytes: limit}}
		if _, err := read(name, []byte(content), options); err == nil || !strings.Contains(err.Error(), "1048576 bytes; raise it with --max-memory-bytes") {
			t.Errorf("%s: got %v", name, err)
		}
		options.Limits.MemoryBytes = math.MaxInt64
		if _, err := read(name, []byte(content), options); err != nil {
			t.Errorf("%s, with the limit raised: %v", name, err)
		}
	}
}

func TestTheDefaultMemoryLimit(t *testing.T) {
	wantRefused(t, "data", []example{{marketBanner + "\n268000000 1 0\n", "--max-memory-bytes", bare}})
	// Whoever allows that much text expects it to be read.
	_, err := read("data", []byte(marketBanner+"\n268000000 1 0\n"), Options{Response: OptionalResponse, Limits: Limits{DecompressedBytes: math.MaxInt64}})
	must(t, err)
}

func TestAWindowCountsAsMemory(t *testing.T) {
	var b strings.Builder
	w, err := zstd.NewWriter(&b, zstd.WithWindowSize(4<<20), zstd.WithEncoderConcurrency(1))
	must(t, err)
	_, err = w.Write([]byte("1 1:1\n"))
	must(t, err)
	must(t, w.Flush()) // so that the frame cannot know its length
	must(t, w.Close())
	limit := func(bytes int64) Options { return Options{Limits: Limits{MemoryBytes: bytes}} }
	wantRead(t, "data", []example{{b.String(), "[[1]] [1]", limit(4 << 20)}})
	wantRefused(t, "data", []example{
		{b.String(), "the zstd data needs a window over the limit of 1048576 bytes", limit(1 << 20)},
		{fixtures(t, "compressed/*.xz")[0], "the xz data needs a window over the limit", limit(1 << 20)},
	})
}
