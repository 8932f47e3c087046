package design

import (
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// A centred copy is rounded, so these go back to the matrix's own entries.

// AddExactly adds alpha times a column to its output's rows in out, all but its shift, which goes into constant.
func (m *Matrix) AddExactly(alpha float64, c *Column, out wide.Vector, constant *wide.Sum) {
	if alpha != 0 && c.Norm > 0 {
		out.Axpy(alpha, m.own(c))
		constant.AddScaled(-alpha, c.Shift)
		if m.derived != nil {
			kernels.Axpy(alpha, m.derived.lows.Column(c.Index), out.Low)
		}
	}
}

// ExactSum returns the sum of one value for each row.
func (m *Matrix) ExactSum(v []float64) wide.Sum { return wide.Dot(kernels.Dense(m.Ones), v).Rounded() }

// ExactSums returns each output's.
func (m *Matrix) ExactSums(v []float64) (sums []wide.Sum) {
	for k := range m.Outputs {
		sums = append(sums, m.ExactSum(m.Section(v, k)))
	}
	return sums
}

// ExactProduct returns a column's dot product with v, which has the given sums.
func (m *Matrix) ExactProduct(c *Column, v []float64, sums []wide.Sum) wide.Sum {
	if c.Norm == 0 {
		return wide.Sum{}
	}
	product, sum := wide.Dot(m.own(c), v[c.First:]), sums[m.Output(c)]
	product.AddScaled(-sum.High, c.Shift)
	product.Low -= sum.Low * c.Shift.High
	if m.derived != nil {
		product.Low += kernels.Dot(m.derived.lows.Column(c.Index), v)
	}
	return product
}
