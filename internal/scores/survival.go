package scores

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
)

// Survival is rows' times and events, sorted once for any number of predictions and weights.
type Survival struct {
	times []moment // the latest first
}

// moment is the rows that share a time.
type moment struct{ censored, deaths []int }

// NewSurvival takes an event of 1 for a death, and 0 for a censored time.
func NewSurvival(times, events []float64) *Survival {
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(times[b], times[a]), cmp.Compare(events[a], events[b]), a-b)
	})
	s := new(Survival)
	for len(order) > 0 {
		end, censored := 0, 0
		for ; end < len(order) && times[order[end]] == times[order[0]]; end++ {
			if events[order[end]] == 0 {
				censored++
			}
		}
		s.times, order = append(s.times, moment{order[:censored], order[censored:end]}), order[end:]
	}
	return s
}

// Loss returns the negative logarithm of the partial likelihood, as a sum over the deaths,
// with Breslow's or Efron's ties. A row of zero weight is left out.
func (s *Survival) Loss(logRisks, weights []float64, efron bool) (loss float64) {
	// Risks count in units of the greatest so far, so that no sum overflows or vanishes.
	unit, rest, dying := math.Inf(-1), 0.0, 0.0
	risk := func(i int, w float64) float64 {
		if t := logRisks[i]; t > unit {
			carry := math.Exp(unit - t)
			unit, rest, dying = t, rest*carry, dying*carry
		}
		return w * math.Exp(logRisks[i]-unit)
	}
	for _, m := range s.times {
		for _, i := range m.censored {
			if w := numeric.Entry(weights, i, 1); w > 0 {
				r := risk(i, w)
				rest += r
			}
		}
		var count, weight float64
		for _, i := range m.deaths {
			if w := numeric.Entry(weights, i, 1); w > 0 {
				r := risk(i, w)
				dying, count, weight = dying+r, count+1, weight+w
			}
		}
		if count == 0 {
			continue
		}
		for _, i := range m.deaths {
			loss += numeric.Entry(weights, i, 1) * (unit - logRisks[i])
		}
		if !efron {
			count = 1
		}
		for left := count; left > 0; left-- {
			loss += weight / count * math.Log(rest+left/count*dying)
		}
		rest, dying = rest+dying, 0
	}
	return loss
}

// Concordance returns Harrell's C: the weighted share of pairs in which the row that is known
// to die first has the greater risk, with equal risks counting half. With no such pair ok is false.
func (s *Survival) Concordance(logRisks, weights []float64) (c float64, ok bool) {
	levels := slices.Compact(slices.Sorted(slices.Values(logRisks)))
	rank := func(i int) int {
		r, _ := slices.BinarySearch(levels, logRisks[i])
		return r
	}
	total := TotalWeight(len(logRisks), weights) // shares, so that no product overflows
	outliving := make(prefixSums, len(levels)+1)
	add := func(rows []int) {
		for _, i := range rows {
			outliving.add(rank(i), numeric.Entry(weights, i, 1)/total)
		}
	}
	var agreeing, pairs float64
	for _, m := range s.times {
		add(m.censored)
		for _, i := range m.deaths {
			r, w := rank(i), numeric.Entry(weights, i, 1)/total
			agreeing += w * (outliving.below(r) + outliving.below(r+1)) / 2
			pairs += w * outliving.below(len(levels))
		}
		add(m.deaths)
	}
	if !(pairs > 0) {
		return 0, false
	}
	return min(agreeing/pairs, 1), true
}

// prefixSums is a Fenwick tree.
type prefixSums []float64

func (p prefixSums) add(place int, value float64) {
	for k := place + 1; k < len(p); k += k & -k {
		p[k] += value
	}
}

func (p prefixSums) below(place int) (sum float64) {
	for k := place; k > 0; k -= k & -k {
		sum += p[k]
	}
	return sum
}
