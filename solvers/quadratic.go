package solvers

import "github.com/lariat-go/lariat/kernels"

// quadratic is a penalised least-squares problem in the form that coordinate steps need.
// It takes one of two forms:
//
//   - On rows, residual has an entry for each row, and a step costs one column. The
//     intercept is implicit: each dot product is corrected by the column's mean.
//   - On a Gram matrix, residual is the gradient itself, and a step costs one of its rows.
type quadratic struct {
	coordinates []coordinate
	x           []float64
	residual    []float64
	gram        bool
	// sum is the residual's weighted sum, and total the sum of the row weights.
	sum, total float64
}

type coordinate struct {
	column kernels.Vector
	mean   float64
	step   float64 // 1/Lᵢ, where Lᵢ is the curvature along the coordinate, ridge included
	norm   float64 // the member's, as the yardstick for rounding
	term
}

// gradient returns the derivative of the loss alone.
func (q *quadratic) gradient(k int) float64 {
	if q.gram {
		return q.residual[k]
	}
	c := &q.coordinates[k]
	return kernels.Dot(c.column, q.residual) - c.mean*q.sum
}

// gradients returns every gradient, reusing out.
func (q *quadratic) gradients(out []float64) []float64 {
	out = resized(out, len(q.x))
	for k := range out {
		out[k] = q.gradient(k)
	}
	return out
}

func (q *quadratic) set(k int, x float64) {
	if change := x - q.x[k]; change != 0 {
		c := &q.coordinates[k]
		kernels.Axpy(change, c.column, q.residual)
		q.sum += change * c.mean * q.total
		q.x[k] = x
	}
}

// sweepIn is sweep in a given order. It records each gradient as it was before its step,
// and returns the energy that it removed.
func (q *quadratic) sweepIn(order []int32, gradient []float64) (energy float64) {
	for n, k := range order {
		q.prefetch(order, n)
		c, x := &q.coordinates[k], q.x[k]
		gradient[k] = q.gradient(int(k))
		next := c.prox(x, gradient[k]+c.l2*x, c.step)
		energy += (next - x) * (next - x) / c.step
		q.set(int(k), next)
	}
	return energy
}

// prefetch starts loading the column of a step to come, which no hardware could foresee.
func (q *quadratic) prefetch(order []int32, now int) {
	const ahead = 4
	if now+ahead < len(order) && !q.gram {
		q.coordinates[order[now+ahead]].column.Prefetch()
	}
}

// sweep minimises along each coordinate in turn.
func (q *quadratic) sweep() {
	for k, x := range q.x {
		c := &q.coordinates[k]
		q.set(k, c.prox(x, q.gradient(k)+c.l2*x, c.step))
	}
}

// gradientMap returns ‖T(x) − x‖²_V, where T is a proximal step of share/Lᵢ in every coordinate.
func (q *quadratic) gradientMap(gradient []float64, share float64) (total float64) {
	for k, x := range q.x {
		c := &q.coordinates[k]
		move := c.prox(x, gradient[k]+c.l2*x, share*c.step) - x
		total += move * move / c.step
	}
	return total
}

// energy is twice the decrease that each coordinate could make alone, summed. Unlike the
// gap, it shows progress while the point is still far from optimal.
func (q *quadratic) energy(gradient []float64) float64 { return q.gradientMap(gradient, 1) }
