// Package project finds nearest points in convex sets, in place. A NaN in the input
// leaves a NaN in the output.
package project

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/kernels"
)

// A Set is convex and bounded. It has scratch space, so it serves one goroutine.
type Set interface {
	// Project replaces x by the nearest point of the set.
	Project(x []float64)
	// Lowest returns the minimum of g·v over the points v of the set.
	Lowest(g []float64) float64
}

// L2Ball returns the set ‖x‖ ≤ radius.
func L2Ball(radius float64) Set { return l2Ball{radius} }

// L1Ball returns the set Σ|xⱼ| ≤ radius. A projection takes expected linear time.
func L1Ball(radius float64) Set { return &l1Ball{leveller{radius: radius}} }

// Simplex returns the set x ≥ 0, Σxⱼ = radius. A projection takes expected linear time.
// x must not be empty.
func Simplex(radius float64) Set { return &simplex{leveller{radius: radius}} }

type l2Ball struct{ radius float64 }

func (b l2Ball) Project(x []float64) {
	if length := norm(x); length > b.radius {
		floats.Scale(b.radius/length, x)
	}
}

func (b l2Ball) Lowest(g []float64) float64 { return -b.radius * norm(g) }

func norm(x []float64) float64 {
	if squares := kernels.Dot(kernels.Dense(x), x); squares > 1e-280 && squares < 1e280 {
		return math.Sqrt(squares)
	}
	return floats.Norm(x, 2) // slower, but it cannot overflow
}

type l1Ball struct{ leveller }

func (b *l1Ball) Project(x []float64) {
	total, top := 0.0, 0.0
	for _, v := range x {
		size := math.Abs(v)
		if total += size; size > top {
			top = size
		}
	}
	if total <= b.radius {
		return
	}
	b.clear()
	for _, v := range x {
		b.offer(math.Abs(v) - top)
	}
	level := max(b.level(), -top) // rounding must not lift the zeros
	for j, v := range x {
		x[j] = math.Copysign(max(math.Abs(v)-top-level, 0), v)
	}
}

func (b *l1Ball) Lowest(g []float64) float64 { return -b.radius * floats.Norm(g, math.Inf(1)) }

type simplex struct{ leveller }

func (s *simplex) Project(x []float64) {
	top := floats.Max(x)
	s.clear()
	for _, v := range x {
		s.offer(v - top)
	}
	level := s.level()
	for j, v := range x {
		x[j] = max(v-top-level, 0)
	}
}

func (s *simplex) Lowest(g []float64) float64 { return s.radius * floats.Min(g) }

// leveller finds the θ at which Σ max(vⱼ − θ, 0) = radius. Values are offered less the
// largest of them, so that θ is accurate even where they dwarf the radius.
type leveller struct {
	radius float64
	kept   []float64
	// Any subset's (Σv − radius)/count is at most θ, so values under floor are of no account.
	sum, floor float64
	pivots     rand.PCG
}

func (l *leveller) clear() { l.kept, l.sum, l.floor = l.kept[:0], 0, -l.radius }

func (l *leveller) offer(v float64) {
	if v > l.floor {
		l.kept, l.sum = append(l.kept, v), l.sum+v
		l.floor = max(-l.radius, (l.sum-l.radius)/float64(len(l.kept)))
	}
}

// level works as quickselect does: a random pivot settles all the values on one side of it.
func (l *leveller) level() float64 {
	sum, count := 0.0, 0 // of the values known to be above θ
	for open := l.kept; len(open) > 0; {
		pivot := open[l.pivots.Uint64()%uint64(len(open))]
		// Partition into open[:above] > pivot and open[below:] < pivot.
		above, below, excess := 0, len(open), 0.0
		for k := 0; k < below; {
			switch v := open[k]; {
			case v > pivot:
				open[k], open[above] = open[above], v
				k, above, excess = k+1, above+1, excess+(v-pivot)
			case v < pivot:
				below--
				open[k], open[below] = open[below], v
			default:
				k++
			}
		}
		if sum-float64(count)*pivot+excess < l.radius {
			sum, count, open = sum+excess+float64(below)*pivot, count+below, open[below:]
		} else {
			open = open[:above]
		}
	}
	return (sum - l.radius) / float64(count)
}
