package solvers

import "slices"

// A stepper is an algorithm over all the columns, written one epoch at a time.
type stepper interface {
	// reset starts it from the driver's point, which is evaluated.
	reset()
	// epoch takes one pass's worth of steps.
	epoch()
	// iterate returns its x, in step with the point's members.
	iterate() []float64
	mu() float64
}

// stepped makes an algorithm of a stepper.
type stepped struct {
	stepper
	d *driver
}

func overAllColumns(build func(*driver) stepper) func(*driver) algorithm {
	return func(d *driver) algorithm { return stepped{build(d), d} }
}

func (s stepped) begin(*certificate) error {
	if err := s.d.point.admitAll(); err != nil {
		return err
	}
	s.reset()
	return nil
}

// advance lengthens its stretches up to ten epochs, as a certificate costs about one.
func (s stepped) advance(*certificate) error {
	budget := &s.d.budget
	for until := budget.epochs + min(max(budget.epochs/8, 1), 10); ; {
		s.epoch()
		budget.epochs++
		if budget.epochs+1 > until || budget.exhausted() {
			break
		}
	}
	s.d.point.load(s.iterate())
	return nil
}

// coordinateRun is what the paper's coordinate methods share.
type coordinateRun struct {
	accelerator
	surrogate *surrogate
	random    random
	order     []int32
	epochs    int // drawn since the reset
}

func newCoordinateRun(d *driver) coordinateRun {
	return coordinateRun{surrogate: newSurrogate(d.point), random: d.random}
}

func (r *coordinateRun) reset() {
	r.start(r.surrogate.onRows(slices.Clone(r.surrogate.p.x)))
	r.order, r.epochs = resized(r.order, len(r.pairs)), 0
}

// draw returns the next epoch's coordinates.
func (r *coordinateRun) draw() []int32 {
	const epochsPerRefresh = 100
	if r.epochs%epochsPerRefresh == epochsPerRefresh-1 {
		r.refresh()
	}
	r.random.draw(r.order, len(r.order))
	r.epochs++
	return r.order
}

// refresh recomputes the residual of x and keeps the momentum. Otherwise rounding would
// build up in it, and set a floor under the gap.
func (r *coordinateRun) refresh() {
	p := r.surrogate.p
	p.load(r.iterate())
	p.evaluate()
	q := r.surrogate.onRows(r.q.x)
	for i, fresh := range q.residual {
		r.residuals[i][1] = fresh - r.c*r.residuals[i][0]
	}
	r.sums[1] = q.sum - r.c*r.sums[0]
}

func (r *coordinateRun) iterate() []float64 {
	r.store()
	return r.q.x
}
