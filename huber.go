package lariat

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
)

const (
	// huberEfficiency times the deviation is the δ that is 95% efficient under normal noise.
	huberEfficiency = 1.345
	// Under normal noise these turn the median and the mean absolute deviation into the standard one.
	perMedianDeviation = 1.482602218505602
	perMeanDeviation   = 1.2533141373155003
	// leastHuberDelta is the least that the solvers take.
	leastHuberDelta = 1e-100
)

type weighted struct{ value, weight float64 }

// defaultHuberDelta scales a robust deviation of y less the offsets. If over half of the weight
// is on one value the median deviation is zero, and the mean deviation stands in. A constant
// response gets 1, and so does input that the solvers will refuse.
func defaultHuberDelta(y, offsets, weights []float64) float64 {
	if offsets != nil && len(offsets) != len(y) || weights != nil && len(weights) != len(y) {
		return 1
	}
	var sample []weighted
	total := 0.0
	for i := range y {
		if w := numeric.Entry(weights, i, 1); w > 0 {
			sample, total = append(sample, weighted{y[i] - numeric.Entry(offsets, i, 0), w}), total+w
		}
	}
	centre, meanDeviation := median(sample, total), 0.0
	for k, s := range sample {
		sample[k].value = math.Abs(s.value - centre)
		meanDeviation += s.weight / total * sample[k].value
	}
	delta := huberEfficiency * cmp.Or(perMedianDeviation*median(sample, total), perMeanDeviation*meanDeviation)
	if delta == 0 || !numeric.Finite(delta) {
		return 1
	}
	return max(delta, leastHuberDelta)
}

// median sorts the sample. Whole weights give what repeated rows would.
func median(sample []weighted, total float64) float64 {
	const rounding = 1e-12 // of a sum of weights, so that their scale cannot break a tie
	slices.SortFunc(sample, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	below := 0.0
	for k, s := range sample {
		below += s.weight
		switch excess := below/total - 0.5; {
		case excess > rounding:
			return s.value
		case excess >= -rounding && k+1 < len(sample):
			return s.value/2 + sample[k+1].value/2
		}
	}
	return 0
}
