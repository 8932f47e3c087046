package scores

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// MeanAbsoluteError returns the weighted mean of |y − prediction|.
func MeanAbsoluteError(y, predictions, weights []float64) float64 {
	return mean(len(y), weights, func(i int) float64 { return math.Abs(y[i] - predictions[i]) })
}

// HuberLoss returns the weighted mean of Huber's loss.
func HuberLoss(y, predictions, weights []float64, delta float64) float64 {
	return mean(len(y), weights, func(i int) float64 {
		miss := math.Abs(y[i] - predictions[i])
		within := min(miss, delta)
		return within * (miss - within/2)
	})
}

// steepestLogMean is where a score's eᵗ goes on as its tangent, so that one wild prediction
// makes a model the worst without overflowing. It leaves a factor of e⁵⁹ for the tangent and sums.
const steepestLogMean = 650

func meanCount(logMean float64) float64 {
	return math.Exp(min(logMean, steepestLogMean)) * (1 + max(logMean-steepestLogMean, 0))
}

// PoissonLoss returns half the weighted mean deviance.
func PoissonLoss(counts, logMeans, weights []float64) float64 {
	return mean(len(counts), weights, func(i int) float64 {
		y, t := counts[i], logMeans[i]
		if y == 0 {
			return meanCount(t)
		}
		return max(y*(math.Log(y)-t-1)+meanCount(t), 0)
	})
}

// CountError is [MeanAbsoluteError] for predictions that are logarithms.
func CountError(counts, logMeans, weights []float64) float64 {
	return mean(len(counts), weights, func(i int) float64 { return math.Abs(counts[i] - meanCount(logMeans[i])) })
}

// OverOutputs averages a score over responses that y and predictions hold one after another.
func OverOutputs(score func(y, predictions, weights []float64) float64, rows int, y, predictions, weights []float64) (average float64) {
	for first := 0; first < len(y); first += rows {
		average += score(y[first:][:rows], predictions[first:][:rows], weights) / float64(len(y)/rows)
	}
	return average
}

// Classes holds each row's logit of the first class, then each row's of the second, and so on.
type Classes struct {
	Rows   int
	Logits []float64
}

// Likeliest returns the class with row i's greatest logit, or the first of several.
func (c Classes) Likeliest(i int) int {
	best := i
	for k := i + c.Rows; k < len(c.Logits); k += c.Rows {
		if c.Logits[k] > c.Logits[best] {
			best = k
		}
	}
	return best / c.Rows
}

// Softmax returns the probabilities, in the order of the logits.
func (c Classes) Softmax() []float64 {
	probabilities := make([]float64, len(c.Logits))
	for i := range c.Rows {
		top, excess := c.logSum(i)
		for k := i; k < len(c.Logits); k += c.Rows {
			probabilities[k] = math.Exp(c.Logits[k] - top - excess)
		}
	}
	return probabilities
}

// logSum returns log Σ exp of row i's logits as the greatest and the rest, which keeps tiny losses precise.
func (c Classes) logSum(i int) (top, excess float64) {
	best, others := c.Likeliest(i)*c.Rows+i, 0.0
	for k := i; k < len(c.Logits); k += c.Rows {
		if k != best {
			others += math.Exp(c.Logits[k] - c.Logits[best])
		}
	}
	return c.Logits[best], math.Log1p(others)
}

// LogLoss returns the weighted mean of −log p(class), for each row's number of its class.
func (c Classes) LogLoss(classes, weights []float64) float64 {
	return mean(c.Rows, weights, func(i int) float64 {
		top, excess := c.logSum(i)
		return top - c.Logits[int(classes[i])*c.Rows+i] + excess
	})
}

// ErrorRate returns the weighted share of rows whose likeliest class is not their own.
func (c Classes) ErrorRate(classes, weights []float64) float64 {
	return share(c.Rows, weights, func(i int) bool { return float64(c.Likeliest(i)) != classes[i] })
}

// ErrorRate returns the weighted share of rows whose likelier class is not their own.
func ErrorRate(signs, logOdds, weights []float64) float64 {
	return share(len(signs), weights, func(i int) bool { return (signs[i] > 0) != (logOdds[i] > 0) })
}

func share(n int, weights []float64, holds func(i int) bool) float64 {
	return mean(n, weights, func(i int) float64 {
		if holds(i) {
			return 1
		}
		return 0
	})
}

// TotalWeight returns the weight of n rows.
func TotalWeight(n int, weights []float64) float64 {
	if weights == nil {
		return float64(n)
	}
	return floats.Sum(weights)
}
