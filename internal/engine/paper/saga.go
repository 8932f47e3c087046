package paper

import "cmp"

// saga is Algorithm 2, of which Algorithm 1 is the case of one row a batch. Without a
// constraint, the penalty's proximal map takes the projection's place.
//
// The batches are fixed runs of rows. The paper's step γ is 1/(6·L_b), and the iterate's push
// is γ times the table's average.
type saga struct {
	rowRun
	v       drifting
	quick   bool
	batch   int
	gamma   float64
	changes []float64 // in the slopes of one batch
}

// NewSAGA returns the paper's method.
func NewSAGA(run Run) Stepper {
	s := &saga{rowRun: rowRun{Run: run}}
	if set := run.Point.Set; set != nil {
		s.v.project = func(x []float64) { set.Project(x[:run.Point.Len()]) } // not the intercept
	}
	return s
}

// NewQuickSAGA departs from it for speed. Its step is that of Defazio, Bach and
// Lacoste-Julien, and its batches are as long as a projection makes worthwhile.
func NewQuickSAGA(run Run) Stepper {
	s := NewSAGA(run).(*saga)
	s.quick = true
	return s
}

func (s *saga) reset() {
	x := s.start()
	if s.batch == 0 {
		batch, divisor := 1, 6.0
		if s.quick {
			batch, divisor = s.thriftyBatch(), 3
		}
		s.batch = min(cmp.Or(s.Tuning.Batch, batch), s.n)
		s.gamma, s.changes = s.stepUnit(s.batch)/divisor, make([]float64, s.batch)
	}
	s.v.reset(s.rowForm, x, s.gamma)
}

// thriftyBatch has about as much work in it as the projection that follows.
func (s *saga) thriftyBatch() int {
	if s.Point.Set == nil {
		return 1
	}
	const projectionCost = 4 // for each column, in matrix entries
	_, _, entries := s.rows.Raw()
	return int(min(projectionCost*float64(s.matrix.Cols)/float64(len(entries)+1), 1)*float64(s.n)) + 1
}

func (s *saga) epoch() {
	if s.epochs++; s.epochs == 1 {
		s.fullGradient(s.v.x, s.slopes, s.gamma, s.v.push)
		s.v.load()
		return
	}
	order := s.draw(s.batches(s.batch))
	for k, pick := range order {
		s.prefetch(order[k+1:], s.batch)
		first := int(pick) * s.batch
		s.step(first, min(first+s.batch, s.n), float64(len(order)))
		if s.Point.Set != nil && s.cancelled(k) {
			return
		}
	}
}

// step is (19) and (20) for the rows from first to end.
func (s *saga) step(first, end int, batches float64) {
	for i := first; i < end; i++ {
		slope := s.slope(i, s.v.dot(s.rows.Column(i)))
		s.changes[i-first], s.slopes[i] = slope-s.slopes[i], slope
	}
	// The batch's change in gradient counts batches times as much in the step as in the
	// average. The average is updated before the tick, and so brings one of those shares.
	for k, change := range s.changes[:end-first] {
		share := s.gamma * change / float64(s.n)
		s.v.add(s.rows.Column(first+k), -(batches-1)*share, share)
	}
	s.v.tick()
}

func (s *saga) iterate() []float64 {
	s.v.flush()
	return s.coefficients(s.v.x)
}
