package solvers

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/kernels"
)

// marginLimit keeps exp(margin) and its products far from overflow and from subnormals.
// Beyond it the loss is 0 or linear to far more than float64's precision.
const marginLimit = 150

type logistic struct {
	*task
	predictions []float64
	odds        []float64 // exp(margin): the odds of each row's own class
	bends       []float64 // wᵢℓ″ᵢ
	binary      bool      // every weight is 0 or 1
}

func newLogistic(t *task) (loss, error) {
	var positive, negative bool
	for i, w := range t.weights {
		positive, negative = positive || w*t.signs[i] > 0, negative || w*t.signs[i] < 0
	}
	if !positive || !negative {
		return nil, errors.New("logistic loss needs two classes, but only one has any weight")
	}
	return &logistic{
		task: t, odds: make([]float64, t.rows), bends: make([]float64, t.rows),
		binary: !slices.ContainsFunc(t.weights, func(w float64) bool { return w != 0 && w != 1 }),
	}, nil
}

// evaluate finds the intercept by Newton's method, kept inside a bracket.
func (l *logistic) evaluate(predictions []float64, e *evaluation) {
	l.predictions = predictions
	// Under this, a last step taken to first order leaves an error below rounding in the value.
	const smallStep = 4e-6
	low, high, stride := -unbounded, unbounded, 2.0
	for range 500 {
		l.differentiate(e)
		if !l.intercept {
			l.total(e)
			return
		}
		slope := l.sum(e.slopes)
		step := -slope / l.sum(l.bends)
		if size := math.Abs(slope) / l.totalWeight; size < 1e-60 || size < 16*epsilon && high-low < smallStep {
			step = 0 // the rows are saturated, and the slope is only marginLimit's or rounding's
		}
		if !(math.Abs(step) > smallStep) {
			l.total(e)
			kernels.Axpy(step, kernels.Dense(l.bends), e.slopes)
			e.offset += step
			e.value += step * slope / 2
			return
		}
		if step > 0 {
			low = e.offset
		} else {
			high = e.offset
		}
		if math.Abs(step) > stride {
			step, stride = math.Copysign(stride, step), 4*stride
		}
		if e.offset += step; e.offset <= low || e.offset >= high {
			e.offset = (low + high) / 2
		}
	}
	e.value = unbounded // predictions this large have no usable intercept, so no caller keeps them
}

func (l *logistic) differentiate(e *evaluation) {
	odds := l.odds
	signs, predictions, intercept := l.signs[:len(odds)], l.predictions[:len(odds)], e.offset
	for i := range odds {
		margin := signs[i] * (predictions[i] + intercept)
		if math.Abs(margin) > marginLimit {
			margin = math.Copysign(marginLimit, margin)
		}
		odds[i] = margin
	}
	kernels.Exp(odds)
	weights, slopes, bends := l.weights[:len(odds)], e.slopes[:len(odds)], l.bends[:len(odds)]
	for i, odd := range odds {
		miss := 1 / (1 + odd)
		weighted := weights[i] * miss
		slopes[i] = -signs[i] * weighted
		bends[i] = weighted * (miss * odd)
	}
}

// total adds up the loss. With 0/1 weights one logarithm serves a product of many rows.
// The shrink cost is the χ² bound on the divergence between the two dual points.
func (l *logistic) total(e *evaluation) {
	e.value, e.shrinkCost = 0, 0
	e.sensitivity = min(1, 4*norm(e.slopes)/math.Sqrt(l.totalWeight))
	if l.binary {
		product, against := 1.0, 0.0
		for i, odd := range l.odds {
			odd = l.weights[i] / odd
			against += odd
			if product *= 1 + odd; product > 1e200 {
				e.value, product = e.value+math.Log(product), 1
			}
		}
		e.value, e.shrinkCost = e.value+math.Log(product), against
		// A product cannot see a tiny loss, nor a margin past the limit.
		if e.value > 1e-2*l.totalWeight && against < 1e60 {
			return
		}
		e.value, e.shrinkCost = 0, 0
	}
	for i, odd := range l.odds {
		w := l.weights[i]
		if odd < 1e-20 {
			e.value -= w * l.signs[i] * (l.predictions[i] + e.offset)
		} else {
			e.value += w * math.Log1p(1/odd)
		}
		e.shrinkCost += w / odd
	}
}

// curvature gives a badly misclassified row some, or a Newton step could be endless.
func (l *logistic) curvature() []float64 {
	const least = 1e-8
	for i, odd := range l.odds {
		if odd < least {
			l.bends[i] = least * l.weights[i]
		}
	}
	return l.bends
}
