package loss

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// mostCost stands for an infinite ShrinkCost, which times zero would be NaN.
const mostCost = 1e300

// excess returns the size of the slopes' sum, and its rounding as a share of their own sizes.
func excess(m *design.Matrix, slopes []float64, exactly bool) (size, rounding float64) {
	if exactly {
		return math.Abs(m.ExactSum(slopes).High), 0
	}
	return math.Abs(m.Sum(slopes)), vec.SumRounding(m.Rows)
}

// shrinkExcess balances a separable loss's slopes by shrinking those of the sign that is in
// excess. Adding a constant could leave the dual's domain.
func shrinkExcess(m *design.Matrix, e *Evaluation, exactly bool) Correction {
	_, total := simd.Sizes(e.Slopes)
	if !m.Intercept || !(total > 0) {
		return Correction{}
	}
	size, rounding := excess(m, e.Slopes, exactly)
	shrinking := min(1, 2*(size/total+rounding))
	return Correction{Doubt: shrinking * e.SlopeNorm, Shrinking: shrinking}
}

// chiSquared is the Divergence of a loss whose conjugate is an entropy, for which χ² is a bound.
// No probability or mean may become negative.
func chiSquared(curvatures, slopes, change []float64) (c Correction) {
	for i, curvature := range curvatures {
		if size := math.Abs(change[i]); size < curvature || size > 0 && change[i] == -slopes[i] {
			c.Divergence += size / curvature * size
		} else if size != 0 {
			return Correction{Divergence: vec.Inf}
		}
	}
	return c
}

// entropySeparation is the Separation under the curvature 1/m, where m = counts + v is the mean
// that a dual point v stands for. The margin covers the rounding in m.
func entropySeparation(counts, a, b []float64) (squared, derivative float64) {
	const margin = 1 + 1e-8
	a, b = a[:len(counts)], b[:len(counts)]
	for i, count := range counts {
		change := b[i] - a[i]
		ratio := change / (margin*count + (a[i]+b[i])/2 + leastNormal)
		squared, derivative = squared+change*ratio, derivative-change*ratio*ratio
	}
	return squared, derivative
}

// squaredDistance is in the norm √Σ vᵢ²/wᵢ. A nil b is zero.
func squaredDistance(weights, a, b []float64) (total float64) {
	for i, w := range weights {
		difference := a[i] - vec.Entry(b, i, 0)
		total += difference / (w + leastNormal) * difference
	}
	return total
}

// offsetSquares returns Σ wᵢ·offsetᵢ², over every output.
func offsetSquares(m *design.Matrix, offsets []float64) (total float64) {
	for section := range slices.Chunk(offsets, m.Rows) {
		total += m.WeightedSquares(kernels.Dense(section))
	}
	return total
}

// addOffsets writes the predictions plus any offsets to out.
func addOffsets(predictions, offsets, out []float64) {
	copy(out, predictions)
	if offsets != nil {
		vec.Axpy(1, offsets, out)
	}
}

// lessOffsets writes y − offsets − origin to out, with one rounding.
func lessOffsets(y, offsets []float64, origin wide.Sum, out []float64) {
	for i, v := range y {
		difference := wide.Sum{High: v}
		difference.Add(-vec.Entry(offsets, i, 0))
		difference.AddScaled(-1, origin)
		out[i] = difference.Value()
	}
}

var errVanishes = errors.New("response: its values are too small to fit (all are below 1e-100); rescale it")

func inRange(y float64) bool { return math.Abs(y) <= design.Huge }

const rangeInWords = "finite and at most 1e100 in size"

// bracket keeps Newton's method for an intercept between the points that it has tried.
type bracket struct{ low, high, stride float64 }

// mostInterceptSteps cross 1e100, since strides grow fourfold and the bracket then halves.
const mostInterceptSteps = 1000

func newBracket(stride float64) bracket { return bracket{-vec.Inf, vec.Inf, stride} }

// next returns where to go from a point, and false if there is nowhere new.
func (b *bracket) next(from, step float64) (to float64, ok bool) {
	if step > 0 {
		b.low = from
	} else {
		b.high = from
	}
	if math.Abs(step) > b.stride {
		step, b.stride = math.Copysign(b.stride, step), 4*b.stride
	}
	if to = from + step; to <= b.low || to >= b.high {
		to = (b.low + b.high) / 2
	}
	if !vec.Finite(to) {
		return from, false
	}
	return to, to != b.low && to != b.high
}
