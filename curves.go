package lariat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// curve is the score of one fold at each λ that it reached.
type curve struct {
	scores   []float64
	features []int // the columns in each model
	weight   float64
}

// furthest returns how many of the λ the leading folds reached. Folds that share their passes
// stop near each other, so if none finished, those that are close behind the first count too.
func furthest(lambdas int, curves []curve) int {
	const closeBehind = 0.75
	first := 0
	for _, c := range curves {
		first = max(first, len(c.scores))
	}
	reached := first
	for _, c := range curves {
		if first < lambdas && float64(len(c.scores)) >= closeBehind*float64(first) {
			reached = min(reached, len(c.scores))
		}
	}
	return reached
}

// summarize averages the longest curves, and finds the λ of both rules.
func summarize(lambdas []float64, curves []curve, metric Metric) *CVResult {
	reached := furthest(len(lambdas), curves)
	r := &CVResult{Lambdas: lambdas[:reached], Mean: make([]float64, reached), StdErr: make([]float64, reached)}
	r.Metric, r.NonZeros = metric, make([]float64, reached)
	var weights []float64
	for _, c := range curves {
		if len(c.scores) >= reached {
			r.FoldScores, weights = append(r.FoldScores, c.scores[:reached]), append(weights, c.weight)
			for l, features := range c.features[:reached] {
				r.NonZeros[l] += float64(features)
			}
		}
	}
	floats.Scale(1/floats.Sum(weights), weights)
	scores, costs := make([]float64, len(weights)), make([]float64, reached)
	for l := range reached {
		for k := range scores {
			scores[k] = r.FoldScores[k][l]
		}
		r.Mean[l] = stat.Mean(scores, weights)
		costs[l], r.NonZeros[l] = metric.cost(r.Mean[l]), r.NonZeros[l]/float64(len(scores))
		deviation := 0.0
		for k, score := range scores {
			deviation = math.Hypot(deviation, math.Sqrt(weights[k])*(score-r.Mean[l])) // a square might overflow
		}
		r.StdErr[l] = deviation / math.Sqrt(float64(max(len(scores)-1, 1)))
	}
	least := floats.MinIdx(costs)
	within := slices.IndexFunc(costs, func(cost float64) bool { return cost <= costs[least]+r.StdErr[least] })
	r.LambdaMin, r.Lambda1SE = lambdas[least], lambdas[within]
	return r
}
