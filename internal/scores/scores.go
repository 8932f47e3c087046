// Package scores measures predictions against the truth. Nil weights mean all ones,
// and signs are the classes as −1 and +1.
package scores

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/kernels"
)

// MeanSquaredError returns the weighted mean of (y − prediction)².
func MeanSquaredError(y, predictions, weights []float64) float64 {
	if weights == nil {
		return sumSquaredErrors(y, predictions) / float64(len(y))
	}
	return mean(len(y), weights, func(i int) float64 {
		miss := y[i] - predictions[i]
		return miss * miss
	})
}

func sumSquaredErrors(y, predictions []float64) (sum float64) {
	var buffer [256]float64
	for first := 0; first < len(y); first += len(buffer) {
		misses := buffer[:copy(buffer[:], y[first:])]
		kernels.Axpy(-1, kernels.Dense(predictions[first:][:len(misses)]), misses)
		sum += kernels.Dot(kernels.Dense(misses), misses)
	}
	return sum
}

// RSquared returns the share of y's variance that the predictions explain. A
// constant y has none to explain, and then ok is false.
func RSquared(y, predictions []float64) (r2 float64, ok bool) {
	if len(y) == 0 || floats.Min(y) == floats.Max(y) {
		return 0, false
	}
	return stat.RSquaredFrom(predictions, y, nil), true
}

// LogLoss returns the weighted mean of log(1 + exp(−sign·logOdds)).
func LogLoss(signs, logOdds, weights []float64) float64 {
	if weights == nil {
		return sumLogLoss(signs, logOdds) / float64(len(signs))
	}
	return mean(len(signs), weights, func(i int) float64 {
		margin := signs[i] * logOdds[i]
		return max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(margin)))
	})
}

// sumLogLoss takes one logarithm for a block of rows, of the product of their 1 + e.
// It carries that product less one, so that tiny losses keep their precision.
func sumLogLoss(signs, logOdds []float64) (sum float64) {
	var buffer [256]float64 // each factor is at most 2, so a block cannot overflow
	for first := 0; first < len(signs); first += len(buffer) {
		block := buffer[:min(len(buffer), len(signs)-first)]
		for k := range block {
			margin := signs[first+k] * logOdds[first+k]
			block[k] = -math.Abs(margin)
			sum -= (block[k] + margin) / 2 // max(−margin, 0), with no branch
		}
		kernels.Exp(block)
		excess := 0.0
		for _, e := range block {
			excess += e + excess*e
		}
		sum += math.Log1p(excess)
	}
	return sum
}

// Accuracy returns the share of rows whose likelier class is the true one.
func Accuracy(signs, logOdds []float64) float64 {
	return share(len(signs), nil, func(i int) bool { return (signs[i] > 0) == (logOdds[i] > 0) })
}

// AUC returns the chance that a positive row ranks above a negative one, with ties
// counting half. It needs both classes, or else ok is false.
func AUC(signs, logOdds, weights []float64) (auc float64, ok bool) {
	positive := make([]float64, len(signs))
	for i, sign := range signs {
		positive[i] = max(sign, 0)
	}
	// The positive rows are deaths, which the negative ones outlive.
	return NewSurvival(make([]float64, len(signs)), positive).Concordance(logOdds, weights)
}

func mean(n int, weights []float64, term func(i int) float64) float64 {
	sum := 0.0
	if weights == nil {
		for i := range n {
			sum += term(i)
		}
		return sum / float64(n)
	}
	total := floats.Sum(weights)
	for i, w := range weights {
		sum += w / total * term(i)
	}
	return sum
}
