package rowblock

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRowsUndoTranspose(t *testing.T) {
	const rows, cols = 40, 7
	for _, density := range []float64{0, 0.1, 0.6, 1} {
		random := rand.New(rand.NewPCG(1, 2))
		var list List
		want := make([][]float64, rows)
		for i := range want {
			want[i] = make([]float64, cols)
			for j := range cols {
				if random.Float64() < density {
					want[i][j] = 1 + random.Float64()
				}
			}
			list.AddDense(want[i])
		}
		var c Columns
		if list.Transpose(&c, cols, 0, 1); density == 1 {
			c.Indices = nil
		}
		for _, runEntries := range []int{1, 10, 1000} {
			got := make([][]float64, rows)
			for i, row := range c.Rows(rows, runEntries) {
				got[i] = make([]float64, cols)
				for k, j := range row.Columns {
					got[i][j] = row.Values[k]
				}
			}
			if !slices.EqualFunc(got, want, slices.Equal) {
				t.Errorf("density %v in bands of %d: got %v", density, runEntries, got)
			}
		}
	}
}
