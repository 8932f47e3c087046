package races

import (
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestTablesSurviveTheCache(t *testing.T) {
	for _, set := range []*Set{textSet(30, 80, 200), gaussianSet(7, 5, 0.5)} {
		x, y, err := set.build()
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		got, err := set.Load(dir)
		if err != nil {
			t.Fatal(err)
		}
		if !mat.Equal(got.X, x) || !slices.Equal(got.Y, y) || got.Dense() != strings.HasPrefix(set.Name, "dense") {
			t.Errorf("%s has changed", set.Name)
		}
		if err := os.Truncate(got.Path, 100); err != nil {
			t.Fatal(err)
		}
		if _, err := set.Load(dir); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("a truncated %s gave %v", set.Name, err)
		}
	}
}
