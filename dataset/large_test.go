//go:build large

package dataset

import "testing"

// The offsets alone take 440 MB, which is too slow for every run.
func TestFiftyFiveMillionColumns(t *testing.T) {
	data, err := read("data", []byte("1 1:2 55000000:3\n"), Options{})
	must(t, err)
	if _, cols := data.X.Dims(); cols != 55_000_000 || data.X.At(0, cols-1) != 3 {
		t.Errorf("got %d columns", cols)
	}
}
