package design

import (
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/wide"
)

// A centred copy is rounded, so these go back to the matrix's own entries.

// AddExactly adds alpha times a column to out, all but its shift, which goes into constant.
func (m *Matrix) AddExactly(alpha float64, c *Column, out wide.Vector, constant *wide.Sum) {
	if alpha != 0 && c.Norm > 0 {
		out.Axpy(alpha, m.Column(c.Index))
		constant.AddScaled(-alpha, c.Shift)
	}
}

// ExactSum returns the sum of one value for each row.
func (m *Matrix) ExactSum(v []float64) wide.Sum { return wide.Dot(kernels.Dense(m.Ones), v).Rounded() }

// ExactProduct returns a column's dot product with v, whose entries add up to sum.
func (m *Matrix) ExactProduct(c *Column, v []float64, sum wide.Sum) wide.Sum {
	if c.Norm == 0 {
		return wide.Sum{}
	}
	product := wide.Dot(m.Column(c.Index), v)
	product.AddScaled(-sum.High, c.Shift)
	product.Low -= sum.Low * c.Shift.High
	return product
}
