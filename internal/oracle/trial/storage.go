package trial

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-go/lariat/internal/oracle"
)

// drawStorage leaves half the cases in float64 CSC, and gives the others any layout and
// precision. It has its own generator, so that a seed's other draws do not depend on it.
func drawStorage(c *oracle.Case, seed uint64) {
	r := rand.New(rand.NewPCG(seed, 0x6c61796f7574))
	if r.IntN(2) == 0 {
		return
	}
	c.ByRows, c.Dense = r.IntN(3) > 0, r.IntN(3) == 0
	if r.IntN(3) == 0 && !slices.ContainsFunc(c.Columns, exceedsFloat32) {
		narrow(c)
	}
}

func exceedsFloat32(column []float64) bool {
	return slices.ContainsFunc(column, func(a float64) bool { return math.Abs(a) > math.MaxFloat32 })
}

// narrow rounds the matrix to float32.
func narrow(c *oracle.Case) {
	c.Float32 = true
	for _, column := range c.Columns {
		for i, a := range column {
			column[i] = float64(float32(a))
		}
	}
}
