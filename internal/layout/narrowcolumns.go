package layout

import (
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/malformed"
)

// narrowColumns reads float32 CSC, and float32 arrays in Fortran order.
type narrowColumns struct {
	malformed.Storage[float32]
}

// column returns a column's entries. A full one has no indices.
func (c *narrowColumns) column(j int) ([]int32, []float32) {
	lo, hi := c.Offsets[j], c.Offsets[j+1]
	if int(hi-lo) == c.Rows {
		return nil, c.Values[lo:hi]
	}
	return c.Indices[lo:hi], c.Values[lo:hi]
}

func (c *narrowColumns) Before(j int) int { return int(c.Offsets[j]) }

func (c *narrowColumns) Norms(first int, abs, squares []float64) {
	offsets := c.Offsets[first:][:len(abs)+1]
	for k := range abs {
		values := c.Values[offsets[k]:offsets[k+1]]
		_, own := moments(values)
		abs[k], squares[k] = bounds(own, float64(len(values)))
	}
}

func (c *narrowColumns) Sum(j int) (sum float64, known bool) {
	_, values := c.column(j)
	sum, _ = moments(values)
	return sum, true
}

// Underflows is false, since the square of any float32 is a normal float64.
func (c *narrowColumns) Underflows() bool { return false }

func (c *narrowColumns) product(j int, v []float64) float64 {
	indices, values := c.column(j)
	if indices == nil {
		return dot(values, v)
	}
	return dotSparse(indices, values, v)
}

func (c *narrowColumns) scan(list []int32, v, out []float64) {
	v = v[:c.Rows:len(v)]
	for k, j := range list {
		out[k] = c.product(int(j), v)
	}
}

func (c *narrowColumns) Products(v, out []float64, _ int) {
	v = v[:c.Rows:len(v)]
	for j := range out {
		out[j] = c.product(j, v)
	}
}

func (c *narrowColumns) accumulate(list []int, x, out []float64) {
	for k, j := range list {
		indices, values := c.column(j)
		for i, a := range values {
			if indices != nil {
				i = int(indices[i])
			}
			out[i] += x[k] * float64(a)
		}
	}
}

func (c *narrowColumns) fill(list []int32, offsets []int64) (indices []int32, values []float64) {
	entries := int(offsets[len(list)])
	values = hugepage.Make[float64](entries)
	if len(list) == len(c.Offsets)-1 {
		widen(values, c.Values)
		return c.Indices, values // a conversion shares them
	}
	if c.Indices != nil {
		indices = hugepage.Make[int32](entries)
	}
	for k, j := range list {
		lo, hi := c.Offsets[j], c.Offsets[j+1]
		widen(values[offsets[k]:], c.Values[lo:hi])
		if indices != nil {
			copy(indices[offsets[k]:], c.Indices[lo:hi])
		}
	}
	return indices, values
}

func widen(to []float64, from []float32) {
	to = to[:len(from)]
	for k, a := range from {
		to[k] = float64(a)
	}
}
