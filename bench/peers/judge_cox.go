package main

import (
	"maps"
	"math"
	"slices"
)

// coxLoss has Breslow's ties. It lists the distinct times from the latest, so each adds to the risk set.
type coxLoss []moment

// moment holds the rows that end at one time.
type moment struct{ censored, deaths []int }

func newCoxLoss(times, events []float64) (l coxLoss) {
	byTime := map[float64]moment{}
	for i, time := range times {
		m := byTime[time]
		if events[i] == 1 {
			m.deaths = append(m.deaths, i)
		} else {
			m.censored = append(m.censored, i)
		}
		byTime[time] = m
	}
	for _, time := range slices.Backward(slices.Sorted(maps.Keys(byTime))) {
		l = append(l, byTime[time])
	}
	return l
}

// riskSet holds Σeᵗ over the rows at risk at one time, and Σeᵗ and Σt·eᵗ over those that survive it.
type riskSet struct{ all, survivors, survivorsByT float64 }

// riskSets first lowers t to a largest value of zero, which changes no loss and prevents overflow.
func (l coxLoss) riskSets(t []float64) (sets []riskSet) {
	largest := slices.Max(t)
	var sum, sumByT float64
	add := func(rows []int) {
		for _, i := range rows {
			t[i] -= largest
			sum, sumByT = sum+math.Exp(t[i]), sumByT+t[i]*math.Exp(t[i])
		}
	}
	for _, m := range l {
		add(m.censored)
		set := riskSet{survivors: sum, survivorsByT: sumByT}
		add(m.deaths)
		set.all = sum
		sets = append(sets, set)
	}
	return sets
}

func (l coxLoss) value(fitted [][]float64) (sum float64) {
	t := fitted[0]
	for k, set := range l.riskSets(t) {
		for _, i := range l[k].deaths {
			sum += math.Log(set.all) - t[i]
		}
	}
	return sum / float64(len(t))
}

// residuals gives a dual that is the entropy, at each death, of a mixture of the softmax
// on the risk set and the uniform distribution on that time's deaths.
func (l coxLoss) residuals(fitted [][]float64) ([][]float64, func(float64) float64) {
	t := fitted[0]
	sets, r, hazard := l.riskSets(t), make([]float64, len(t)), 0.0
	for k, m := range slices.Backward(l) {
		hazard += float64(len(m.deaths)) / sets[k].all
		for _, i := range m.censored {
			r[i] = -hazard * math.Exp(t[i])
		}
		for _, i := range m.deaths {
			r[i] = 1 - hazard*math.Exp(t[i])
		}
	}
	return [][]float64{r}, func(share float64) (sum float64) {
		for k, m := range l {
			deaths, scale := float64(len(m.deaths)), share/sets[k].all
			h := -scale * (sets[k].survivorsByT + math.Log(scale)*sets[k].survivors)
			for _, i := range m.deaths {
				h += entropy(scale*math.Exp(t[i]) + (1-share)/deaths)
			}
			sum += deaths * h
		}
		return sum / float64(len(t))
	}
}
