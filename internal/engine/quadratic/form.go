// Package quadratic minimises a penalised least-squares problem over a working set. That
// is the whole problem for a quadratic loss, and one Newton step's for any other.
//
// A [Model] holds the row weights, and builds a [Form], on which coordinate steps run. A
// [Solver] chooses among plain sweeps, APCG, a Gram matrix and an active-set method.
package quadratic

import (
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// Form is the problem as coordinate steps need it, in one of two ways:
//
//   - On rows, residual has an entry for each row, and a step costs one column. The
//     intercept is implicit: each dot product is corrected by the column's mean.
//   - On a Gram matrix, residual is the gradient itself, and a step costs one of its rows.
type Form struct {
	X           []float64
	coordinates []coordinate
	residual    []float64
	onGram      bool
	// sum is the residual's weighted sum, and total the sum of the row weights.
	sum, total float64

	saved struct {
		x, residual []float64
		sum         float64
	}
}

type coordinate struct {
	column kernels.Vector
	mean   float64
	step   float64 // 1/Lᵢ, where Lᵢ is the curvature along the coordinate, ridge included
	norm   float64 // the column's, as the yardstick for rounding
	penalty.Term
}

// next returns the minimum along the coordinate, from x, where the loss has that gradient.
func (c *coordinate) next(x, gradient float64) float64 { return c.Prox(x, gradient+c.L2*x, c.step) }

// gradient returns the derivative of the loss alone.
func (q *Form) gradient(k int) float64 {
	if q.onGram {
		return q.residual[k]
	}
	c := &q.coordinates[k]
	return kernels.Dot(c.column, q.residual) - c.mean*q.sum
}

// Gradients returns every gradient, reusing out.
func (q *Form) Gradients(out []float64) []float64 {
	out = vec.Resized(out, len(q.X))
	for k := range out {
		out[k] = q.gradient(k)
	}
	return out
}

func (q *Form) set(k int, x float64) {
	if change := x - q.X[k]; change != 0 {
		c := &q.coordinates[k]
		kernels.Axpy(change, c.column, q.residual)
		q.sum += change * c.mean * q.total
		q.X[k] = x
	}
}

// save remembers the point for restore. Moving back would leave the rounding of a wild trial.
func (q *Form) save() {
	q.saved.x, q.saved.residual, q.saved.sum = append(q.saved.x[:0], q.X...), append(q.saved.residual[:0], q.residual...), q.sum
}

func (q *Form) restore() {
	copy(q.X, q.saved.x)
	copy(q.residual, q.saved.residual)
	q.sum = q.saved.sum
}

// Sweep minimises along each coordinate of order in turn. It records each gradient as it
// was before its step, and returns the energy that it removed.
func (q *Form) Sweep(order []int32, gradient []float64) (energy float64) {
	for n, k := range order {
		q.prefetch(order, n)
		c, x := &q.coordinates[k], q.X[k]
		gradient[k] = q.gradient(int(k))
		next := c.next(x, gradient[k])
		energy += (next - x) * (next - x) / c.step
		q.set(int(k), next)
	}
	return energy
}

// prefetch starts loading the column of a step to come, which no hardware could foresee.
func (q *Form) prefetch(order []int32, now int) {
	const ahead = 4
	if now+ahead < len(order) && !q.onGram {
		q.coordinates[order[now+ahead]].column.Prefetch()
	}
}

// GradientMap returns ‖T(x) − x‖²_V, where T is a proximal step of share/Lᵢ in every coordinate.
func (q *Form) GradientMap(gradient []float64, share float64) (total float64) {
	for k, x := range q.X {
		c := &q.coordinates[k]
		move := c.Prox(x, gradient[k]+c.L2*x, share*c.step) - x
		total += move * move / c.step
	}
	return total
}

// energy is twice the decrease that each coordinate could make alone, summed. Unlike the
// gap, it shows progress while the point is still far from optimal.
func (q *Form) energy(gradient []float64) float64 { return q.GradientMap(gradient, 1) }
