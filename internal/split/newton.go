package split

import (
	"math"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/solvers"
)

// newtonModel is the loss to second order in the working set. If L·Lᵀ is the centred Hessian, that
// is ½‖Lᵀ(x − x₀) + L⁻¹g‖² and a constant: a square Lasso, which the engine solves.
//
// The gradient g is always measured afresh, so the Hessian's rounding only slows the rounds.
type newtonModel struct {
	*task
	frame
	columns []int
	factor  cholesky.Factor
	square  *csc.Matrix
}

// newNewtonModel raises the diagonal until it outweighs the rounding of the sums, which leaves
// the Gram matrix of dependent columns indefinite.
func (b *byRows) newNewtonModel(m *measurement, a *answer) *newtonModel {
	const growth = 100
	n := &newtonModel{task: b.task, frame: b.newFrame(m, a.sums), columns: m.columns, factor: cholesky.Factor{Ridge: vec.Epsilon}}
	for damping := gram.Margin; !n.factorise(a.gram, m.Curvature, damping) && damping < gram.Limit; {
		damping *= growth
	}
	return n
}

// factorise adds a share of each column's squares to the diagonal. It reports whether every pivot
// kept half of that, as it would keep all without rounding.
func (n *newtonModel) factorise(products []float64, total, damping float64) bool {
	added := func(k int) float64 { return damping * products[triangle(k)+k] }
	n.factor.Truncate(0)
	for k := 0; k < len(n.columns) && n.ctx.Err() == nil; k++ {
		if k == n.factor.Len() {
			n.factor.Append(min(quadratic.FactorStretch, len(n.columns)-k), func(k int, row []float64) {
				copy(row, products[triangle(k):])
				vec.Axpy(-n.centres[k]*total, n.centres[:k], row)
				row[k] = diagonal(row[k], n.centres[k], total) + added(k)
			})
		}
		if pivot := n.factor.Row(k)[k]; !(pivot*pivot >= added(k)/2) {
			return false
		}
	}
	return true
}

// diagonal returns a centred column's curvature, which is never zero.
func diagonal(squares, centre, total float64) float64 {
	return max(gram.CentredSquares(squares, centre, total), design.Tiny*design.Tiny*total)
}

// minimise returns the model's minimiser for each λ of a step.
func (n *newtonModel) minimise(from *measurement, s *step) ([]point, error) {
	count := len(n.columns)
	if err := n.ctx.Err(); err != nil || count == 0 {
		return []point{n.moved(from.point, nil, -from.InterceptStep())}, err
	}
	// The engine takes the mean over its own rows.
	scale := math.Sqrt(float64(count) / from.TotalWeight)
	if err := n.pose(scale); err != nil {
		return nil, err
	}
	gradient, y := n.gradient(from), make([]float64, count)
	n.factor.Forward(gradient)
	vec.Axpy(-scale, gradient, y)
	for k, x := range from.x {
		vec.Axpy(scale*x, n.factor.Row(k), y)
	}
	var points []point
	err := n.solve(solvers.Problem{X: n.square, Y: y, NoIntercept: true}, from.x, s, func(x []float64, _ float64) {
		points = append(points, n.moved(from.point, x, -from.InterceptStep()))
	})
	return points, err
}

// pose makes the square design, whose columns are the factor's rows.
func (n *newtonModel) pose(scale float64) (err error) {
	if n.square != nil {
		return nil
	}
	count := n.factor.Len()
	values := make([]float64, count*count)
	for k := range count {
		vec.Axpy(scale, n.factor.Row(k), values[k*count:])
	}
	n.square, err = csc.WrapByColumns(count, count, nil, nil, values)
	return err
}
