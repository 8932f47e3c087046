package newton

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// A basis knows only ridges, so it has each block's norm N as the ridge that touches it from above.
// The norm's own Hessian is that less r·rᵀ, for r = ∇N/√N, since it is straight along its own direction.

// straighten turns a step under those ridges into the Newton step, which is the step for penalty
// slopes that are less by Σ c·r, where each c is r·step. It reports false if the fit was cancelled.
func (e *Exact) straighten(slopes []float64, s *ExactStep) bool {
	// Where the loss is straight too, this keeps the step finite, until the block's kink stops it.
	const leastCurvature = 1e-12
	radials := e.radials(s.Face)
	if s.straight, s.turn = 0, 0; len(radials) == 0 {
		return true
	}
	var factor cholesky.Factor
	factor.Ridge = vec.Epsilon
	whitened, along := make([][]float64, len(radials)), make([]float64, len(radials))
	for b, r := range radials {
		if e.budget.Cancelled() {
			return false
		}
		whitened[b], along[b] = e.curved.Whitened(r), vec.Dot(r, s.X)
		factor.Append(1, func(_ int, row []float64) {
			for other := range b {
				row[other] = -vec.Dot(whitened[b], whitened[other])
			}
			row[b] = max(0, 1-vec.Dot(whitened[b], whitened[b])) + leastCurvature
		})
	}
	factor.Forward(along)
	s.Gain += vec.Dot(along, along) / 2
	factor.Backward(along)
	for b, r := range radials {
		vec.Axpy(-along[b], r[e.intercepts:], s.PenaltySlopes)
	}
	s.straight = vec.Dot(along, along)
	e.curved.Solve(slopes, e.padded(s.PenaltySlopes), &s.Step)
	s.turn = e.turn(s)
	return true
}

func (e *Exact) turn(s *ExactStep) (most float64) {
	p := e.p
	move := make([]float64, p.Len())
	for n, k := range s.Members {
		move[k] = s.X[e.intercepts+n]
	}
	for first, end := range penalty.Blocks(p.Terms()) {
		block, along := penalty.Block(p.Terms()[first:end]), 0.0
		if size := block.Size(p.X()[first:end]); size > 0 {
			for n, t := range block {
				along += t.Norm * p.X()[first+n] / size * (t.Norm * move[first+n] / size)
			}
			length := block.Size(move[first:end]) / size
			most = max(most, (length-along)*(length+along)/2)
		}
	}
	return most
}

// radials returns r for each block that has members on a face, padded as the basis is.
func (e *Exact) radials(face Face) (radials [][]float64) {
	p := e.p
	if p.Penalty.Groups == nil {
		return nil
	}
	places := make([]int, p.Len()) // or zero
	for n, k := range face.Members {
		places[k] = 1 + n
	}
	for first, end := range penalty.Blocks(p.Terms()) {
		size := penalty.Block(p.Terms()[first:end]).Size(p.X()[first:end])
		if size == 0 || slices.Max(places[first:end]) == 0 {
			continue
		}
		r := make([]float64, e.intercepts+len(face.Members))
		for k := first; k < end; k++ {
			if norm := p.Terms()[k].Norm; places[k] > 0 {
				r[e.intercepts+places[k]-1] = norm * p.X()[k] / size * (norm / math.Sqrt(size))
			}
		}
		radials = append(radials, r)
	}
	return radials
}

// openBlocks gives a proximal step to each block at zero among the first count members, since no
// face can say which way it would leave. The step is short enough to gain. It reports whether any moved.
func (e *Exact) openBlocks(count int) bool {
	p := e.p
	if p.Penalty.Groups == nil || count == p.Unpenalised() {
		return false
	}
	gradient, to := p.Fresh().Gradient(), slices.Clone(p.X()[:count])
	for first, end := range penalty.Blocks(p.Terms()[:count]) {
		block := penalty.Block(p.Terms()[first:end])
		if block[0].Norm == 0 || vec.Peak(to[first:end]) > 0 {
			continue
		}
		curvatures := make([]float64, len(block))
		for n := range block {
			norm := p.Columns()[first+n].Norm
			to[first+n], curvatures[n] = -gradient[first+n], float64(count)*p.Smoothness()*norm*norm+block[n].L2
		}
		block.Prox(to[first:end], curvatures)
	}
	start := newDeparture(p, slices.Clone(p.X()[:count]), 0)
	if slices.Equal(to, start.from) {
		return false
	}
	e.curved = nil
	return start.backtrack(to, 0) > 0
}

// travel is backtrack for a move that may take a block through its kink. The block then stays at
// zero if that gains, and otherwise the move stops short of it.
func (e *Exact) travel(start departure, to []float64) (length float64) {
	const past, short = 1 + 1e-9, 0.9
	p := e.p
	share := 1.0
	if p.Penalty.Groups != nil {
		share = penalty.StopAtKinks(p.Terms(), start.from, slices.Clone(to))
	}
	if share == 1 {
		return start.backtrack(to, 0)
	}
	part := func(share float64) []float64 {
		there := slices.Clone(start.from)
		for k, x := range start.from {
			there[k] += share * (to[k] - x)
		}
		return there
	}
	stopped := part(min(1, share*past))
	if penalty.StopAtKinks(p.Terms(), start.from, stopped); start.try(stopped, 0) {
		return share
	}
	return share * short * start.backtrack(part(share*short), 0)
}
