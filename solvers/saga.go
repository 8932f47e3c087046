package solvers

import (
	"cmp"

	"github.com/lariat-go/lariat/kernels"
)

// saga is Algorithm 2, of which Algorithm 1 is the case of one row a batch. Without a
// constraint, the penalty's proximal map takes the projection's place.
//
// The batches are fixed runs of rows. The step γ is 1/(6·L_b), and the lazy vector's push
// is γ times the table's average.
type saga struct {
	rowRun
	lazy    lazyVector
	batch   int
	gamma   float64
	changes []float64 // in the slopes of one batch
}

func newSAGA(d *driver) stepper { return &saga{rowRun: rowRun{d: d}} }

func (s *saga) reset() {
	x := s.start()
	if s.batch == 0 {
		batch, divisor := 1, 6.0
		if s.d.settings.Solver != SAGA {
			// Chosen by auto, it is free to be quick. This step is that of Defazio, Bach and Lacoste-Julien.
			batch, divisor = s.thriftyBatch(), 3
		}
		s.batch = min(cmp.Or(s.d.settings.Tuning.Batch, batch), s.n)
		s.gamma, s.changes = s.stepUnit(s.batch)/divisor, make([]float64, s.batch)
	}
	s.lazy.reset(s.rowForm, x, s.gamma)
}

// thriftyBatch has about as much work in it as the projection that follows.
func (s *saga) thriftyBatch() int {
	if s.d.set == nil {
		return 1
	}
	const projectionCost = 4 // for each column, in matrix entries
	_, _, entries := s.rows.Raw()
	return int(min(projectionCost*float64(s.p.cols)/float64(len(entries)+1), 1)*float64(s.n)) + 1
}

func (s *saga) epoch() {
	if s.epochs++; s.epochs == 1 {
		s.fullGradient(s.lazy.x, s.slopes, s.gamma, s.lazy.push)
		return
	}
	batches := s.batches(s.batch)
	for k, pick := range s.draw(batches) {
		first := int(pick) * s.batch
		s.step(first, min(first+s.batch, s.n), float64(batches))
		if s.d.set != nil && s.cancelled(k) {
			return
		}
	}
}

// step is (19) and (20) for the rows from first to end.
func (s *saga) step(first, end int, batches float64) {
	x, push, set := s.lazy.x, s.lazy.push, s.d.set
	for i := first; i < end; i++ {
		row := s.rows.Column(i)
		if set == nil {
			s.lazy.catchUp(row)
		}
		slope := s.slope(i, row, x)
		s.changes[i-first], s.slopes[i] = slope-s.slopes[i], slope
	}
	// The batch's change in gradient counts batches times as much in the step as in the
	// average. The average is updated first, so it brings one of those shares along.
	for k, change := range s.changes[:end-first] {
		row, share := s.rows.Column(first+k), s.gamma*change/float64(s.n)
		kernels.Axpy(share, row, push)
		kernels.Axpy(-(batches-1)*share, row, x)
	}
	if set == nil {
		s.lazy.tick()
		return
	}
	kernels.Axpy(-1, kernels.Dense(push), x)
	set.project(x[:s.p.cols])
}

func (s *saga) iterate() []float64 {
	s.lazy.catchUpAll()
	return s.coefficients(s.lazy.x)
}
