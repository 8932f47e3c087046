package trial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/oracle"
)

// storeAs returns the case's matrix in its layout, and the slices that the matrix borrows.
func storeAs[V float32 | float64](c oracle.Case) (x *csc.Matrix, borrowed any, err error) {
	rows, cols := len(c.Y), len(c.Columns)
	wrap, lines, length, at := csc.WrapByColumns[V], cols, rows, func(j, i int) float64 { return c.Columns[j][i] }
	if c.ByRows {
		wrap, lines, length, at = csc.WrapByRows[V], rows, cols, func(i, j int) float64 { return c.Columns[j][i] }
	}
	offsets, indices, values := []int64{0}, []int32{}, []V{}
	for line := range lines {
		for k := range length {
			a := at(line, k)
			if c.Float32 && float64(V(a)) != a {
				return nil, nil, fmt.Errorf("%v is not a float32", a)
			}
			if a != 0 || c.Dense {
				indices, values = append(indices, int32(k)), append(values, V(a))
			}
		}
		if c.ByRows && !c.Dense && line%2 == 1 { // a row's entries may come in any order
			slices.Reverse(indices[offsets[line]:])
			slices.Reverse(values[offsets[line]:])
		}
		offsets = append(offsets, int64(len(values)))
	}
	if c.Dense || !c.ByRows && len(values) == rows*cols {
		offsets, indices = nil, nil
	}
	x, err = wrap(rows, cols, offsets, indices, values)
	return x, []any{offsets, indices, values}, err
}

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
