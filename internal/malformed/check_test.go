package malformed

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The branch-free check must accept exactly what the entry-by-entry one does.
func TestQuickCheckMatchesThePlainOne(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const rows = 4
	for range 20000 {
		c := &Storage[float64]{Rows: rows, Offsets: []int64{0}, Indices: []int32{}}
		for range 1 + random.IntN(5) {
			for row := range int32(rows) {
				if random.IntN(3) == 0 {
					c.Indices, c.Values = append(c.Indices, row), append(c.Values, -math.MaxFloat64)
				}
			}
			c.Offsets = append(c.Offsets, int64(len(c.Indices)))
		}
		if n := len(c.Indices); n > 0 {
			c.Indices[random.IntN(n)] = random.Int32N(rows+2) - 1
			c.Values[random.IntN(n)] = []float64{0, 1, 5e-324, -1, math.NaN(), math.Inf(1)}[random.IntN(6)]
		}
		first := random.IntN(len(c.Offsets) - 1)
		valid := true
		for j := first; j < len(c.Offsets)-1; j++ {
			valid = valid && c.checkEntries(j) == nil
		}
		if quick := allFinite(c.Values[c.Offsets[first]:]) && c.indicesValid(c.Offsets[first:]); quick != valid {
			t.Fatalf("from column %d of %+v: the quick check says %v", first, c, quick)
		}
	}
}
