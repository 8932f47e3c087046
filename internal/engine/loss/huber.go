package loss

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// huberFamily is ℓ = ½r² where |r| ≤ δ, and δ(|r| − δ/2) elsewhere, for r = y − t.
var huberFamily = Family{
	Name:    "huber",
	Traits:  Traits{Approximate: true, Smoothness: 1},
	Accepts: inRange,
	Domain:  rangeInWords,
	New:     newHuber,
}

// An outlier has no curvature, so a Newton step could be endless. It is given this share of δ/|r|,
// at which the model would be an upper bound.
const outlierCurvature = 0.02

// leastCurvature is the share that only keeps a step finite.
const leastCurvature = 1e-10

// negligibleRise is a share of the value that is far under its last digit.
const negligibleRise = 1e-20

type huber struct {
	*design.Matrix
	delta        float64
	response     []float64 // less its offsets and the origin
	origin       float64
	residuals    []float64 // t − y, without the intercept's shift
	shift, value float64
	curvature    []float64
}

func newHuber(m *design.Matrix, d Data) (Loss, error) {
	if design.Vanishes(kernels.Dense(d.Y)) && vec.Peak(d.Offsets) < design.Tiny {
		return nil, errVanishes
	}
	h := &huber{Matrix: m, delta: d.Delta}
	h.response, h.residuals, h.curvature = make([]float64, m.Rows), make([]float64, m.Rows), make([]float64, m.Rows)
	if m.Intercept {
		h.origin = typical(m, d)
	}
	lessOffsets(d.Y, d.Offsets, wide.Sum{High: h.origin}, h.response)
	return h, nil
}

// typical returns the median of a sample that is drawn by weight. One outlier could take a mean
// so far that the other rows lost their digits.
func typical(m *design.Matrix, d Data) float64 {
	const size = 63
	var sample []float64
	passed := 0.0
	for i, w := range m.Weights {
		for passed += w / m.TotalWeight * size; float64(len(sample))+0.5 < passed; {
			sample = append(sample, d.Y[i]-vec.Entry(d.Offsets, i, 0))
		}
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// Evaluate keeps the intercept in several parts, if δ is lost in the last digits of the first.
func (h *huber) Evaluate(predictions []float64, e *Evaluation) {
	const mostParts = 4
	copy(h.residuals, predictions)
	vec.Axpy(-1, h.response, h.residuals)
	h.shift = 0
	if h.Intercept && e.Intercept != 0 {
		h.shift = e.Intercept - h.origin
	}
	intercept := wide.Sum{High: h.origin}
	for parts := 1; h.Intercept && !h.balance() && parts < mostParts; parts++ {
		vec.Axpy(h.shift, h.Ones, h.residuals)
		intercept.Add(h.shift)
		h.shift = 0
	}
	h.differentiate(e)
	intercept.Add(h.shift)
	e.SetIntercept(0, intercept)
}

// balance finds the shift by Newton's method, which ends once no row changes sides. It reports
// false if the shift has too few digits.
func (h *huber) balance() bool {
	const harmless = 1e-12 // of the slopes' sizes
	tried := newBracket(min(h.delta, vec.Peak(h.residuals)) + 4*vec.Epsilon*math.Abs(h.shift))
	for steps, ok := 0, true; ok && steps < mostInterceptSteps; steps++ {
		slope, size, inliers := h.sums()
		if !(math.Abs(slope) > vec.SumRounding(h.Rows)*size+vec.Epsilon*math.Abs(h.shift)*inliers) {
			return !(math.Abs(slope) > harmless*size)
		}
		h.shift, ok = tried.next(h.shift, -slope/inliers)
	}
	return false
}

// sums returns the totals of the slopes, of their sizes, and of the inliers' weights.
func (h *huber) sums() (slope, size, inliers float64) {
	for i, w := range h.Weights {
		r := h.residuals[i] + h.shift
		clipped := w * vec.Lesser(math.Abs(r), h.delta)
		slope, size = slope+math.Copysign(clipped, r), size+clipped
		inliers += w * float64(vec.CountIf(math.Abs(r) <= h.delta))
	}
	return slope, size, inliers
}

func (h *huber) differentiate(e *Evaluation) {
	var squares, linear float64
	for i, w := range h.Weights {
		r := h.residuals[i] + h.shift
		clipped := vec.Lesser(math.Abs(r), h.delta)
		e.Slopes[i] = math.Copysign(w*clipped, r)
		squares, linear = squares+w*clipped*clipped, linear+w*clipped*(math.Abs(r)-clipped)
	}
	e.SetQuadratic(squares / 2)
	e.Value, e.ShrinkSlope, h.value = e.Value+linear, linear, e.Value+linear
}

func (h *huber) Curvature() []float64 { return h.curve(outlierCurvature, h.curvature) }

func (h *huber) TrueCurvature() []float64 { return h.curve(leastCurvature, make([]float64, h.Rows)) }

func (h *huber) curve(share float64, out []float64) []float64 {
	for i, w := range h.Weights {
		out[i] = w
		if size := math.Abs(h.residuals[i] + h.shift); size > h.delta {
			out[i] *= share * h.delta / size
		}
	}
	return out
}

// Search is Newton's method on a derivative that is linear between kinks.
func (h *huber) Search(change []float64, slope, curvature float64) (share float64) {
	tried := bracket{low: 0, high: 1, stride: 1}
	share = 1
	for steps, ok := 0, true; ok && steps < mostInterceptSteps; steps++ {
		first, second := slope+curvature*share, curvature
		size := math.Abs(slope) + curvature*share
		for i, w := range h.Weights {
			r := h.residuals[i] + h.shift + share*change[i]
			part := w * change[i] * min(max(r, -h.delta), h.delta)
			first, size = first+part, size+math.Abs(part)
			second += w * change[i] * change[i] * float64(vec.CountIf(math.Abs(r) <= h.delta))
		}
		if !(math.Abs(first) > vec.SumRounding(h.Rows)*size) || first < 0 && share == 1 {
			break
		}
		share, ok = tried.next(share, -first/second)
	}
	return share
}

func (h *huber) Balance(e *Evaluation, exactly bool) Correction {
	return shrinkExcess(h.Matrix, e, exactly)
}

// Divergence shrinks the dual point until every slope is within δ again. An outlier's slack is
// of first order in its change.
func (h *huber) Divergence(slopes, change []float64) Correction {
	c := Correction{Divergence: squaredDistance(h.Weights, change, nil) / 2}
	for i, w := range h.Weights {
		if w > 0 {
			c.Divergence += math.Abs(change[i]) * max(0, math.Abs(h.residuals[i]+h.shift)-h.delta)
			c.Shrinking = max(c.Shrinking, 1-w*h.delta/math.Abs(slopes[i]+change[i])+4*vec.Epsilon)
		}
	}
	return c
}

func (h *huber) Separation(a, b []float64) (total, _ float64) {
	return squaredDistance(h.Weights, a, b), 0
}

func (h *huber) Centred() (Data, []float64) {
	return Data{Y: h.response, Delta: h.delta}, []float64{h.origin}
}

func (h *huber) Rise(shift float64) (rise float64) {
	if bound := h.TotalWeight * shift * shift / 2; bound < negligibleRise*h.value {
		return bound // too small to be worth a pass
	}
	for i, w := range h.Weights {
		r := h.residuals[i] + h.shift
		from, to := min(max(r, -h.delta), h.delta), min(max(r+shift, -h.delta), h.delta)
		if math.Abs(r) < h.delta && math.Abs(r+shift) < h.delta {
			rise += w * shift * shift / 2 // r + shift may have been rounded to r
		} else {
			rise += w * (to - from) * (r + shift - (from+to)/2)
		}
	}
	return rise
}

func (h *huber) Base(null float64) float64 { return 2 * null }
