package quadratic

import (
	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/solvers/internal/effort"
)

// FactorFace factorises the Hessian of the coordinates that are free to move either way.
// The factor is nil if the fit was cancelled first.
func (m *Model) FactorFace(e Expansion, x []float64, b *effort.Budget) (face []int, factor *cholesky.Factor) {
	var g gram
	if !g.extend(m, planGram(e.Columns, 0, m.matrix.Rows), b) {
		return nil, nil
	}
	for k := range x {
		if e.Terms[k].Smooth(x[k]) && e.Columns[k].Norm > 0 {
			face = append(face, k)
		}
	}
	factor = new(cholesky.Factor)
	factor.Append(len(face), func(n int, row []float64) {
		for i := range row {
			row[i] = g.row(face[n])[face[i]]
		}
		row[n] += e.Terms[face[n]].L2
	})
	return face, factor
}
