package quadratic

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// FactorStretch is how many rows a factor gains at a time, so that the work can be cancelled.
const FactorStretch = 64

// activeSet takes Newton steps on a face: the coordinates that are free to move, each
// with a fixed sign. There the quadratic is smooth, so a Cholesky factor of its Gram
// matrix minimises it exactly, whatever its condition. The factor outlives a round and
// a λ, and is updated as coordinates come and go.
type activeSet struct {
	factor cholesky.Factor
	face   []int32 // the coordinate in each row of the factor
	onFace []bool
	ridge  float64 // the λ(1−α) on the factor's diagonal

	heading           []float64 // for each coordinate, the sign that it keeps, or 0 if it is held
	x, solved, travel []float64
	work              float64
}

func (s *activeSet) reset() {
	s.factor.Truncate(0)
	s.face, s.onFace = s.face[:0], s.onFace[:0]
}

// matchRidge discards a factor that has another ridge on its diagonal.
func (s *activeSet) matchRidge(ridge float64) {
	if ridge != s.ridge {
		s.reset()
		s.ridge = ridge
	}
}

func (s *activeSet) retain(keep []bool) {
	s.dropWhere(func(k int32) bool { return !keep[k] })
	renumbered, next := make([]int32, len(s.onFace)), int32(0)
	for k := range renumbered {
		renumbered[k] = next
		if keep[k] {
			next++
		}
	}
	for n, k := range s.face {
		s.face[n] = renumbered[k]
	}
	s.onFace = vec.Retained(s.onFace, keep)
}

// dropWhere removes rows of the factor one at a time, unless it is cheaper to cut it off
// at the first of them.
func (s *activeSet) dropWhere(gone func(k int32) bool) {
	first, cost := len(s.face), 0.0
	for n, k := range slices.Backward(s.face) {
		if gone(k) {
			first, cost = n, cost+removalCost(len(s.face)-n)
		}
	}
	if cost > FactorCost(first, len(s.face)) {
		for _, k := range s.face[first:] {
			s.onFace[k] = false
		}
		s.face = s.face[:first]
		s.factor.Truncate(first)
	}
	for n := len(s.face) - 1; n >= first; n-- {
		if gone(s.face[n]) {
			s.drop(n, nil)
		}
	}
}

func (s *activeSet) drop(n int, solved []float64) []float64 {
	s.work += removalCost(len(s.face) - n)
	s.onFace[s.face[n]] = false
	s.face = slices.Delete(s.face, n, n+1)
	return s.factor.Remove(n, solved)
}

// chooseFace frees the coordinates that are inside their range or would move into it.
// Those least likely to stay go last, where leaving is cheap.
func (s *activeSet) chooseFace(q *Form, g *gram.Matrix, gradient []float64, noise float64, b *effort.Budget) {
	known := len(s.onFace)
	s.onFace, s.heading = vec.Resized(s.onFace, len(q.X)), vec.Resized(s.heading, len(q.X))
	clear(s.onFace[known:])
	for k, x := range q.X {
		c := &q.coordinates[k]
		s.heading[k] = x
		if x == 0 || x <= c.Lower || x >= c.Upper {
			if violation := c.Violation(x, gradient[k]); math.Abs(violation) <= noise*c.norm || c.Lower == c.Upper {
				s.heading[k] = 0
			} else if x == 0 {
				s.heading[k] = -violation
			}
		}
	}
	s.dropWhere(func(k int32) bool { return s.heading[k] == 0 })
	kept := len(s.face)
	for k, heading := range s.heading {
		if heading != 0 && !s.onFace[k] {
			s.face = append(s.face, int32(k))
		}
	}
	s.x = vec.Resized(s.x, len(q.X))
	for _, k := range s.face[kept:] {
		if c := &q.coordinates[k]; q.X[k] != 0 {
			s.x[k] = q.X[k] * q.X[k] / c.step
		} else {
			s.x[k] = -1 / (s.heading[k] * s.heading[k] * c.step)
		}
	}
	slices.SortFunc(s.face[kept:], func(a, b int32) int { return cmp.Compare(s.x[b], s.x[a]) })
	for s.factor.Len() < len(s.face) && !b.Cancelled() {
		s.factor.Append(min(FactorStretch, len(s.face)-s.factor.Len()), func(n int, row []float64) {
			k := s.face[n]
			products := g.Row(int(k))
			for m, other := range s.face[:n] {
				row[m] = products[other]
			}
			row[n], s.onFace[k] = 1/q.coordinates[k].step, true
		})
	}
	s.face = s.face[:s.factor.Len()]
	s.work += FactorCost(kept, len(s.face))
}

// step moves q toward the minimum of a new face. Each time a coordinate meets zero or a
// bound it is held there, and the rest go on. It gives up when its work reaches allowance.
func (s *activeSet) step(q *Form, g *gram.Matrix, gradient []float64, noise, allowance float64, b *effort.Budget) {
	s.chooseFace(q, g, gradient, noise, b)
	copy(s.x, q.X)
	s.solved = vec.Resized(s.solved, len(s.face))
	for n, k := range s.face {
		c := &q.coordinates[k]
		s.solved[n] = -(gradient[k] + c.Slope(q.X[k], s.heading[k]))
	}
	s.factor.Forward(s.solved)
	for blocked := true; blocked; blocked = blocked && s.work < allowance && !b.Cancelled() {
		s.travel = append(s.travel[:0], s.solved...)
		s.factor.Backward(s.travel)
		s.work += solveCost(len(s.face))
		length := 1.0
		for n, k := range s.face {
			if room := s.stop(q, k, s.travel[n]) - s.x[k]; math.Abs(room) < length*math.Abs(s.travel[n]) {
				length = math.Abs(room / s.travel[n])
			}
		}
		if !vec.Finite(vec.Dot(s.travel, s.travel)) {
			s.reset()
			break
		}
		for n := range s.solved {
			s.solved[n] *= 1 - length
		}
		blocked = length < 1
		for n := len(s.face) - 1; n >= 0; n-- {
			k, travel := s.face[n], s.travel[n]
			if stop := s.stop(q, k, travel); travel != 0 && math.Abs(stop-s.x[k]) <= length*math.Abs(travel)*(1+4*vec.Epsilon) {
				s.x[k] = stop
				s.solved = s.drop(n, s.solved)
			} else {
				s.x[k] += length * travel
			}
		}
	}
	for k, x := range s.x {
		q.set(k, x)
	}
}

// stop returns where coordinate k would leave the face, moving in the given direction.
func (s *activeSet) stop(q *Form, k int32, direction float64) float64 {
	return q.coordinates[k].Breakpoint(s.heading[k], direction)
}
