package split

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

const (
	// A model keeps so many steps, and fewer on a set so large that they would pass 256 MiB.
	mostPairs, leastPairs, mostPairEntries = 20, 4, 8 << 20
	// A set that has just grown is solved until its own gap is this share of the whole one.
	grownShare = 0.01
	// The last set's gap is taken to this share of the goal, which leaves room for other columns.
	goalShare = 0.5
	// The gap may go so many steps without a new low.
	quasiNewtonPatience = 50
	// Sweeps on a model end when one gains this share of the first's gain.
	sweptShare, mostSweeps = 1e-3, 30
)

// quasiNewton solves a working set that is too large for a Gram matrix, by proximal L-BFGS (Lee,
// Sun and Saunders, 2014). A step takes one round, which moves only coefficients and gradients.
func (b *byRows) quasiNewton(s *step) (point, error) {
	m, a, err := b.measureMembers(askDiagonal, s.from.on(s.columns))
	if err != nil {
		return point{}, err
	}
	enough := 0.0
	if s.grown {
		enough = grownShare * s.from.gap(&s.term)
	}
	f := b.newFrame(m, a.sums)
	model := newSecantModel(f, m, a.squares)
	var trend effort.Trend
	for gradient := model.gradient(m); ; {
		step := model.minimise(m.x, gradient, &s.term)
		x := slices.Clone(m.x)
		vec.Axpy(1, step[:len(x)], x)
		next, err := b.backtrack(m, f.moved(m.point, x, step[len(x)]), &s.term)
		if errors.Is(err, effort.ErrNoProgress) && trend.Checks() > 0 {
			return m.point, nil
		} else if err != nil {
			return point{}, err
		}
		nextGradient := model.gradient(next)
		model.learn(m.point, next.point, gradient, nextGradient)
		m, gradient = next, nextGradient

		objective, gap := m.objective(&s.term), m.gap(&s.term)
		trend.Note(objective, gap)
		s.epochs[0]++
		if gap <= max(enough, goalShare*b.goal(objective)) || s.epochs[0] >= b.maxEpochs() || trend.Stuck(quasiNewtonPatience) {
			return m.point, nil
		}
	}
}

// secantModel is a diagonal Hessian with BFGS's updates for the last few steps. Its variables are
// the members and then the centred intercept.
type secantModel struct {
	frame
	diagonal []float64
	// steps and changes pair each move with what it did to the gradient, the oldest first.
	steps, changes [][]float64
	random         random.Source
}

func newSecantModel(f frame, m *measurement, squares []float64) *secantModel {
	model := &secantModel{frame: f, random: random.New(0)}
	for k, centre := range f.centres {
		model.diagonal = append(model.diagonal, diagonal(squares[k], centre, m.Curvature))
	}
	model.diagonal = append(model.diagonal, m.Curvature)
	return model
}

func (s *secantModel) gradient(m *measurement) []float64 {
	return append(s.frame.gradient(m), float64(vec.CountIf(m.Intercept))*m.Slope)
}

// learn keeps a move, unless its curvature is lost in rounding.
func (s *secantModel) learn(from, to point, before, after []float64) {
	step, change := slices.Clone(to.x), slices.Clone(after)
	vec.Axpy(-1, from.x, step)
	vec.Axpy(-1, before, change)
	step = append(step, to.intercept-from.intercept+vec.Dot(s.centres, step))
	const leastCurvature = 1e-10 // over the diagonal's
	if !(vec.Dot(step, change) > leastCurvature*s.diagonalSquares(step)) {
		return
	}
	s.steps, s.changes = append(s.steps, step), append(s.changes, change)
	if len(s.steps) > max(leastPairs, min(mostPairs, mostPairEntries/len(step))) {
		s.steps, s.changes = s.steps[1:], s.changes[1:]
	}
}

func (s *secantModel) diagonalSquares(v []float64) (total float64) {
	for k, d := range s.diagonal {
		total += v[k] * d * v[k]
	}
	return total
}

// unrolled returns the Hessian as scale·diagonal + Σ (bbᵀ − aaᵀ). Each variable has a row in
// factors, with its entries of all the b and then of all the a.
func (s *secantModel) unrolled() (scale float64, factors []float64) {
	pairs := len(s.steps)
	if pairs == 0 {
		return 1, nil
	}
	last := s.changes[pairs-1]
	for k, d := range s.diagonal {
		scale += last[k] / d * last[k]
	}
	scale /= vec.Dot(s.steps[pairs-1], last)
	factors = make([]float64, 2*pairs*len(last))
	lost, roots := make([][]float64, pairs), make([]float64, pairs)
	for n, step := range s.steps {
		a := make([]float64, len(step))
		for k, d := range s.diagonal {
			a[k] = scale * d * step[k]
		}
		for earlier := range n {
			vec.Axpy(vec.Dot(s.changes[earlier], step)/(roots[earlier]*roots[earlier]), s.changes[earlier], a)
			vec.Axpy(-vec.Dot(lost[earlier], step), lost[earlier], a)
		}
		roots[n] = math.Sqrt(vec.Dot(step, s.changes[n]))
		root := math.Sqrt(vec.Dot(step, a))
		if !(root > 0) { // rounding has made it indefinite
			s.steps, s.changes = s.steps[pairs-1:], s.changes[pairs-1:]
			return s.unrolled()
		}
		for k := range a {
			a[k] /= root
			factors[2*pairs*k+n], factors[2*pairs*k+pairs+n] = s.changes[n][k]/roots[n], a[k]
		}
		lost[n] = a
	}
	return scale, factors
}

// minimise returns the step from x that minimises the model and the penalty, by coordinate descent.
func (s *secantModel) minimise(x, gradient []float64, t *penalty.Term) []float64 {
	scale, factors := s.unrolled()
	pairs := len(s.steps)
	step, order := make([]float64, len(gradient)), make([]int32, len(x)+vec.CountIf(s.rows.intercept))
	// sums has the step's product with each b, and minus that with each a.
	sums, free := make([]float64, 2*pairs), penalty.Term{Bounds: penalty.Unbounded}
	curvatures := make([]float64, len(order))
	for k := range curvatures {
		row := factors[2*pairs*k:][:2*pairs]
		own := scale * s.diagonal[k]
		curvatures[k] = max(own+vec.Dot(row[:pairs], row[:pairs])-vec.Dot(row[pairs:], row[pairs:]), vec.Epsilon*own)
	}
	for sweep, first := 0, 0.0; sweep < mostSweeps; sweep++ {
		s.random.Shuffle(order)
		gain := 0.0
		for _, next := range order {
			k := int(next)
			term, start, row := &free, 0.0, factors[2*pairs*k:][:2*pairs]
			if k < len(x) {
				term, start = t, x[k]
			}
			at := start + step[k]
			slope := gradient[k] + scale*s.diagonal[k]*step[k] + vec.Dot(row, sums) + term.L2*at
			if to := term.Prox(at, slope, 1/(curvatures[k]+term.L2)); to != at {
				step[k], gain = to-start, gain+(to-at)*(curvatures[k]+term.L2)*(to-at)
				vec.Axpy(to-at, row[:pairs], sums)
				vec.Axpy(at-to, row[pairs:], sums[pairs:])
			}
		}
		if first = max(first, gain); gain <= sweptShare*first {
			break
		}
	}
	return step
}
