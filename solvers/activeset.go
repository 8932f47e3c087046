package solvers

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/cholesky"
)

// activeSet takes Newton steps on a face: the coordinates that are free to move, each
// with a fixed sign. There the quadratic is smooth, so a Cholesky factor of its Gram
// matrix minimises it exactly, whatever its condition. The factor outlives a round and
// a λ, and is updated as coordinates come and go.
type activeSet struct {
	factor cholesky.Factor
	face   []int32 // the member in each row of the factor
	onFace []bool
	ridge  float64 // the λ(1−α) on the factor's diagonal

	heading           []float64 // for each member, the sign that it keeps, or 0 if it is held
	x, solved, travel []float64
	work              float64
}

func (s *activeSet) reset() {
	s.factor.Truncate(0)
	s.face = s.face[:0]
	clear(s.onFace)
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
	s.onFace = retained(s.onFace, keep)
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
	if cost > factorCost(first, len(s.face)) {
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
func (s *activeSet) chooseFace(q *quadratic, g *gram, gradient []float64, noise float64, b *budget) {
	known := len(s.onFace)
	s.onFace, s.heading = resized(s.onFace, len(q.x)), resized(s.heading, len(q.x))
	clear(s.onFace[known:])
	for k, x := range q.x {
		c := &q.coordinates[k]
		s.heading[k] = x
		if x == 0 || x <= c.lower || x >= c.upper {
			if violation := c.violation(x, gradient[k]); math.Abs(violation) <= noise*c.norm || c.lower == c.upper {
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
	s.x = resized(s.x, len(q.x))
	for _, k := range s.face[kept:] {
		if c := &q.coordinates[k]; q.x[k] != 0 {
			s.x[k] = q.x[k] * q.x[k] / c.step
		} else {
			s.x[k] = -1 / (s.heading[k] * s.heading[k] * c.step)
		}
	}
	slices.SortFunc(s.face[kept:], func(a, b int32) int { return cmp.Compare(s.x[b], s.x[a]) })
	// In stretches, so that a long factorisation can be cancelled.
	for s.factor.Len() < len(s.face) && b.ctx.Err() == nil {
		s.factor.Append(min(64, len(s.face)-s.factor.Len()), func(n int, row []float64) {
			k := s.face[n]
			products := g.row(int(k))
			for m, other := range s.face[:n] {
				row[m] = products[other]
			}
			row[n], s.onFace[k] = 1/q.coordinates[k].step, true
		})
	}
	s.face = s.face[:s.factor.Len()]
	s.work += factorCost(kept, len(s.face))
}

// step moves q toward the minimum of a new face. Each time a coordinate meets zero or a
// bound it is held there, and the rest go on. It gives up when its work reaches allowance.
func (s *activeSet) step(q *quadratic, g *gram, gradient []float64, noise, allowance float64, b *budget) {
	s.chooseFace(q, g, gradient, noise, b)
	copy(s.x, q.x)
	s.solved = resized(s.solved, len(s.face))
	for n, k := range s.face {
		c := &q.coordinates[k]
		s.solved[n] = -(gradient[k] + math.Copysign(c.l1, s.heading[k]) + c.l2*q.x[k])
	}
	s.factor.Forward(s.solved)
	for blocked := true; blocked; blocked = blocked && s.work < allowance && b.ctx.Err() == nil {
		s.travel = append(s.travel[:0], s.solved...)
		s.factor.Backward(s.travel)
		s.work += solveCost(len(s.face))
		length := 1.0
		for n, k := range s.face {
			if room := s.stop(q, k, s.travel[n]) - s.x[k]; math.Abs(room) < length*math.Abs(s.travel[n]) {
				length = math.Abs(room / s.travel[n])
			}
		}
		if !finite(dot(s.travel, s.travel)) {
			s.reset()
			break
		}
		for n := range s.solved {
			s.solved[n] *= 1 - length
		}
		blocked = length < 1
		for n := len(s.face) - 1; n >= 0; n-- {
			k, travel := s.face[n], s.travel[n]
			if stop := s.stop(q, k, travel); travel != 0 && math.Abs(stop-s.x[k]) <= length*math.Abs(travel)*(1+4*epsilon) {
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

// stop returns where member k would leave the face, moving in the given direction.
func (s *activeSet) stop(q *quadratic, k int32, direction float64) float64 {
	c := &q.coordinates[k]
	if c.l1 > 0 && (direction > 0) != (s.heading[k] > 0) {
		return c.clamp(0)
	}
	return c.limit(direction)
}
