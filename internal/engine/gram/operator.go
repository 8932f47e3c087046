package gram

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// Under makes g the columns' products under a Hessian that is known by what it does to a vector,
// and is at most a diagonal bound. Rounding and damping are relative to that bound, since the
// Hessian may have cancelled to nothing. It reports false if the fit was cancelled.
func (g *Matrix) Under(columns []design.Column, hessian func(change, out []float64), bound []float64, damping float64, b *effort.Budget) bool {
	g.size = 0
	g.reserve(len(columns))
	spread, image := make([]float64, len(bound)), make([]float64, len(bound))
	for k, c := range columns {
		if b.Cancelled() {
			return false
		}
		clear(spread)
		kernels.Axpy(1, c.Vector, spread)
		hessian(spread, image)
		row := g.lowerRow(k)
		g.design.Products(columns[:k+1], image, row)
		vec.Multiply(spread, bound, image)
		row[k] = max(row[k], 0) + (singularMargin+damping)*kernels.Dot(c.Vector, image)
		for j := range k {
			g.entries[j*g.stride+k] = row[j]
		}
	}
	g.size = len(columns)
	return true
}
