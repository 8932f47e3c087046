package simd

import (
	"math"

	"github.com/lariat-go/lariat/kernels"
)

// MarginLimit keeps exp(margin) and its products far from overflow and from subnormals.
// Beyond it the loss is 0 or linear to far more than float64's precision.
const MarginLimit = 150

// LogisticRows is the logistic loss's data, and where its derivatives go.
type LogisticRows struct {
	Predictions, Signs, Weights []float64
	Slopes, Curvature           []float64
}

// LogisticSums are totals over the rows, for the margins m = sign·(prediction + intercept).
type LogisticSums struct {
	Value            float64 // of w·log(1 + exp(−m))
	Slope, Curvature float64
	SlopeSquares     float64
	Against          float64 // of w·exp(−m)
}

// Logistic writes each row's weighted first and second derivatives, and returns the totals.
func Logistic(r LogisticRows, intercept float64) (sums LogisticSums) {
	const block = 512 // rows, whose three passes stay in the L1 cache
	for from := 0; from < len(r.Signs); from += block {
		b := r.cut(from, min(from+block, len(r.Signs)))
		n := whole(len(b.Signs))
		rest := b.cut(n, len(b.Signs))
		if n > 0 {
			margins(&b, intercept, n)
		}
		marginsGeneric(rest, intercept)
		kernels.Exp(b.Curvature)
		if n > 0 {
			derivatives(&b, n, &sums)
		}
		derivativesGeneric(rest, &sums)
	}
	return sums
}

func (r *LogisticRows) cut(from, to int) LogisticRows {
	part := func(v []float64) []float64 { return v[from:to:len(v)] }
	return LogisticRows{part(r.Predictions), part(r.Signs), part(r.Weights), part(r.Slopes), part(r.Curvature)}
}

// marginsGeneric leaves m in Slopes, and −|m| in Curvature, down to the limit.
func marginsGeneric(r LogisticRows, intercept float64) {
	for i, sign := range r.Signs {
		margin := sign * (r.Predictions[i] + intercept)
		r.Slopes[i], r.Curvature[i] = margin, -math.Abs(margin)
		if r.Curvature[i] < -MarginLimit {
			r.Curvature[i] = -MarginLimit
		}
	}
}

// derivativesGeneric takes m from Slopes and exp(−|m|) from Curvature, and replaces both.
func derivativesGeneric(r LogisticRows, sums *LogisticSums) {
	for i, sign := range r.Signs {
		margin, e, w := r.Slopes[i], r.Curvature[i], r.Weights[i]
		value, against := math.Log1p(e), e
		if !(margin >= 0) {
			value, against = value-margin, 1/e
		}
		slope, curvature := LogisticDerivatives(w, sign, against)
		r.Slopes[i], r.Curvature[i] = slope, curvature
		sums.Value += w * value
		sums.Slope += slope
		sums.Curvature += curvature
		sums.SlopeSquares += slope * slope
		sums.Against += w * against
	}
}

// LogisticDerivatives returns a row's, given the odds against its own class, exp(−m).
func LogisticDerivatives(weight, sign, against float64) (slope, curvature float64) {
	hit := 1 / (1 + against)
	miss := weight * (against * hit)
	return -sign * miss, miss * hit
}

// logConstants serve the assembly's log(1 + e), for e in (0, 1]. It is 2·atanh(z) for
// z = e/(e + 2), or from e = √2 − 1 on, log 2 more than that for z = (e − 1)/(e + 3). So
// |z| < 0.172, and ten terms of the series reach the last digit.
//
//nolint:unused // only the assembly reads it
var logConstants = [...]float64{
	1, math.Sqrt2 - 1, math.Ln2, -MarginLimit,
	2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19,
}
