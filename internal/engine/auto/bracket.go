package auto

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// bracket is a root search for size(λ) = limit. The size falls as λ grows. It is smooth but for
// kinks, where the support changes, and jumps, where dependent columns trade places.
//
// It keeps the nearest solution on each side. Their mixture is on the boundary, and optimal
// to second order in the bracket's width, or to first order across a jump.
type bracket struct {
	limit float64
	// equality says that the solution must reach the boundary, and so λ may be negative.
	equality bool

	inside       solution // its multiplier is infinite if it has none, as zero has not
	outside      *solution
	nullLoss     float64
	latest, past solution
	// misses counts the secant steps in a row that were no use.
	misses int
	next   float64
}

func newBracket(ball *penalty.Ball, nullLoss float64) bracket {
	origin := solution{lambda: vec.Inf, loss: nullLoss}
	return bracket{limit: ball.Limit(), equality: ball.Shape == penalty.Simplex, inside: origin, nullLoss: nullLoss, latest: origin}
}

// add takes in a solution, and chooses the next multiplier, no nearer to zero than least.
// A solution within finalGap is as good as exact.
func (b *bracket) add(at solution, least, finalGap float64) {
	b.past, b.latest = b.latest, at
	// An earlier solution that this one contradicts goes, unless it is as good.
	if at.size <= b.limit {
		b.inside = at
		if b.outside != nil && b.outside.lambda >= at.lambda && b.outside.gap > finalGap {
			b.outside = nil
		}
	} else {
		b.outside = &at
		if b.inside.lambda <= at.lambda && b.inside.gap > finalGap {
			b.inside.lambda = vec.Inf
		}
	}
	if b.outside != nil && b.inside.lambda < vec.Inf {
		b.next = b.interpolate(finalGap)
	} else {
		b.next = b.extrapolate()
	}
	if math.Abs(b.next) < least || b.next < 0 && !b.equality {
		b.next = least
		if b.equality && b.inside.lambda <= 2*least && (b.outside == nil || b.outside.lambda < -2*least || at.size <= b.limit) {
			b.next = -least
		}
	}
}

// secant returns where the last two solutions put the root, or NaN. On logarithmic scales the
// size is nearly a straight line, unless it has run far along nearly dependent columns.
func (b *bracket) secant() float64 {
	p, q := &b.past, &b.latest
	if !((q.size-p.size)*(q.lambda-p.lambda) < 0) {
		return math.NaN()
	}
	if min(p.lambda, q.lambda, p.size, q.size) > 0 && min(p.size, q.size) < farOutside*b.limit {
		return q.lambda * math.Pow(p.lambda/q.lambda, math.Log(b.limit/q.size)/math.Log(p.size/q.size))
	}
	return q.lambda + (p.lambda-q.lambda)*((b.limit-q.size)/(p.size-q.size))
}

// extrapolate looks for the other side. It takes care while the size is growing quickly, since
// a dense solution is dear.
func (b *bracket) extrapolate() float64 {
	at, stride := &b.latest, float64(shortStride)
	far := math.Abs(b.past.lambda-at.lambda) >= math.Abs(at.lambda)/2
	if far && math.Abs(at.size-b.past.size) <= settledSize*at.size && b.past.lambda < vec.Inf {
		stride = longStride
	}
	toward := 1 / stride
	if at.size > b.limit == (at.lambda > 0) {
		toward = stride // away from zero
	}
	if root := b.secant(); between(root, at.lambda, toward*at.lambda) {
		return root
	}
	if !far && b.past.lambda != at.lambda {
		// The two were too close to show a slope, so twice their distance is tried.
		return at.lambda + math.Copysign(2*(b.past.lambda-at.lambda), b.latest.size-b.limit)
	}
	return toward * at.lambda
}

// interpolate falls back on the slope of the chord between the two ends, which is the root
// at a jump and the midpoint elsewhere. Now and then it solves the far end again, since
// that may be on the wrong side.
func (b *bracket) interpolate(finalGap float64) float64 {
	in, out := &b.inside, b.outside
	if b.expectedGap() <= finalGap {
		// The bracket is narrow enough, so what is left to gain is in its less exact end.
		if share := b.mixture(); share*out.gap > (1-share)*in.gap {
			return out.lambda
		}
		return in.lambda
	}
	root := b.secant()
	if between(root, out.lambda, in.lambda) && b.closingIn() {
		b.misses = 0
		return root
	}
	b.misses++
	if b.misses%missesPerCheck == 0 {
		if b.latest.size > b.limit {
			return in.lambda
		}
		return out.lambda
	}
	if chord := (in.loss - out.loss) / (out.size - in.size); between(chord, out.lambda, in.lambda) {
		return chord
	}
	return (in.lambda + out.lambda) / 2
}

// closingIn reports that the latest solution is much the nearer, as it never is across a jump.
func (b *bracket) closingIn() bool {
	return math.Abs(b.latest.size-b.limit) < closing*math.Abs(b.past.size-b.limit)
}

func between(v, a, b float64) bool { return min(a, b) < v && v < max(a, b) }

// mixture returns the outside's share of the point on the boundary. The size is convex, so
// that point is not outside.
func (b *bracket) mixture() float64 {
	return (b.limit - b.inside.size) / (b.outside.size - b.inside.size)
}

// mixedLoss bounds that point's loss.
func (b *bracket) mixedLoss() float64 {
	return b.inside.loss + b.mixture()*(b.outside.loss-b.inside.loss)
}

// expectedGap estimates the gap of that point, if both ends were exact.
func (b *bracket) expectedGap() float64 {
	in, out := &b.inside, b.outside
	switch {
	case out != nil && in.lambda < vec.Inf:
		return math.Abs(in.lambda-out.lambda) * min(b.limit-in.size, out.size-b.limit)
	case out != nil:
		return math.Abs(out.lambda) * (out.size - b.limit)
	case b.equality:
		// Scaling up to the boundary changes each gradient by about this share of the largest.
		return (1 - in.size/b.limit) * (math.Abs(in.lambda)*b.limit + b.nullLoss)
	}
	return in.lambda * (b.limit - in.size)
}

// inexactness is what the ends' own gaps add to that.
func (b *bracket) inexactness() float64 {
	if b.outside == nil || b.inside.lambda == vec.Inf {
		return b.latest.gap
	}
	return b.inside.gap + b.mixture()*(b.outside.gap-b.inside.gap)
}

// enough returns the gap at which a solution of this size is surely on its side of the
// boundary. Before any step, the size is that of the last solution, which should be bettered.
func (b *bracket) enough(lambda, size float64, first bool) float64 {
	miss := math.Abs(size - b.limit)
	if first {
		miss = expectedMiss * math.Abs(b.latest.size-b.limit)
	}
	gap := math.Abs(lambda) * miss * (miss / max(size, b.limit))
	if b.outside != nil {
		gap = min(gap, b.expectedGap())
	}
	return sideShare * gap
}
