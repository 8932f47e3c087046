package oracle

import (
	"math"
	"slices"
)

// evaluation is the mean loss, and its derivatives in the predictions.
type evaluation struct {
	value float64
	// cancelled is the size of the logarithms whose differences make the value.
	cancelled float64
	slopes    []float64
	// The Hessian is Σ curvature·(tᵢ − tⱼ)² over these springs, so it is never indefinite.
	springs []spring
}

type spring struct {
	i, j      int
	curvature float64
}

// ground is the j of a spring that holds one prediction alone.
const ground = -1

// diagonal returns that of the Hessian.
func (e evaluation) diagonal() []float64 {
	diagonal := make([]float64, len(e.slopes))
	for _, s := range e.springs {
		diagonal[s.i] += s.curvature
		if s.j != ground {
			diagonal[s.j] += s.curvature
		}
	}
	return diagonal
}

// cost bounds the second-order term for shifts of these sizes.
func (e evaluation) cost(shifts []float64) (total float64) {
	for _, s := range e.springs {
		shift := shifts[s.i]
		if s.j != ground {
			shift += shifts[s.j]
		}
		total += s.curvature * shift * shift / 2
	}
	return total
}

// loss leaves out the springs unless it is curved.
func (s *stack) loss(t []wide, curved bool) evaluation {
	e := evaluation{slopes: make([]float64, len(t))}
	switch s.family.Loss {
	case Multinomial:
		s.multinomial(&e, t, curved)
	case Cox:
		s.cox(&e, t, curved)
	default:
		var total wide
		for i, prediction := range t {
			value, slope, curvature := s.rowLoss(s.y[i], prediction)
			w := s.shares[i%len(s.shares)]
			total, e.slopes[i] = total.plus(widen(w*value)), w*slope
			if curved {
				e.springs = append(e.springs, spring{i, ground, w * curvature})
			}
		}
		e.value = total.high
	}
	return e
}

func (s *stack) rowLoss(y float64, t wide) (value, slope, curvature float64) {
	r, delta := t.minus(widen(y)).high, s.family.Delta
	switch loss := s.family.Loss; {
	case loss == Huber && math.Abs(r) > delta:
		return delta * (math.Abs(r) - delta/2), math.Copysign(delta, r), 0
	case loss == Poisson && y == 0:
		return exp(t), exp(t), exp(t)
	case loss == Poisson:
		d := t.minus(widen(math.Log(y)))
		excess := math.Expm1(d.high) + math.Exp(d.high)*d.low
		return y * (excess - d.high), y * excess, exp(t)
	}
	return Problem{Logistic: s.family.Loss == Logistic}.loss(widen(y), t)
}

func exp(t wide) float64 { return math.Exp(t.high) * (1 + t.low) }

// softmax returns log Σ wᵢ·exp(tᵢ) as a peak and the rest, and overwrites the weights with their terms' shares.
func softmax(t []wide, weights []float64) (peak wide, rest float64) {
	top := -1
	for i, w := range weights {
		if w > 0 && (top < 0 || t[i].minus(t[top]).high > 0) {
			top = i
		}
	}
	others, first := 0.0, weights[top]
	for i, w := range weights {
		if w > 0 && i != top {
			weights[i] *= exp(t[i].minus(t[top]))
			others += weights[i]
		}
	}
	for i := range weights {
		weights[i] /= first + others
	}
	return t[top], math.Log(first) + math.Log1p(others/first)
}

func (s *stack) multinomial(e *evaluation, t []wide, curved bool) {
	var total wide
	n, row := len(s.rows), make([]wide, s.family.Outputs())
	for i, w := range s.shares {
		for k := range row {
			row[k] = t[k*n+i]
		}
		class, p := int(s.y[i]), filled(len(row), 1)
		peak, rest := softmax(row, p)
		total = total.plus(widen(w * (peak.minus(row[class]).high + rest)))
		for k := range row {
			if k != class {
				e.slopes[k*n+i] = w * p[k]
				e.slopes[class*n+i] -= w * p[k]
			}
			for l := 0; curved && l < k; l++ {
				e.springs = append(e.springs, spring{k*n + i, l*n + i, w * p[k] * p[l]})
			}
		}
	}
	e.value = total.high
}

// cox takes each risk set afresh, and under Efron's rule once for each death.
func (s *stack) cox(e *evaluation, t []wide, curved bool) {
	var total wide
	n, weights := len(t), s.onRows(s.Weights)
	pairs, q := make([]float64, n*n), make([]float64, n)
	for _, deaths := range s.deathsByTime() {
		var share, weight float64
		for _, i := range deaths {
			share, weight = share+s.shares[i], weight+weights[i]
		}
		count, terms := float64(len(deaths)), 1
		if s.family.Efron {
			terms = len(deaths)
		}
		for l := range terms {
			for i, w := range weights {
				if q[i] = 0; s.y[i] >= s.y[deaths[0]] {
					q[i] = w / min(1, weight/count)
				}
			}
			for _, i := range deaths {
				q[i] *= (count - float64(l)) / count
			}
			peak, rest := softmax(t, q)
			part := 1 / float64(terms)
			e.cancelled += part * share * (1 + math.Abs(rest))
			// Each death draws on each other row at risk, so the slopes sum to zero however small they are.
			for _, i := range deaths {
				total = total.plus(widen(part * s.shares[i] * (peak.minus(t[i]).high + rest)))
				for j := range q {
					if j != i {
						e.slopes[j] += part * s.shares[i] * q[j]
						e.slopes[i] -= part * s.shares[i] * q[j]
					}
				}
			}
			for i := 0; curved && i < n; i++ {
				addScaled(pairs[i*n:], part*share*q[i], q[:i])
			}
		}
	}
	for k, curvature := range pairs {
		if curvature > 0 {
			e.springs = append(e.springs, spring{k / n, k % n, curvature})
		}
	}
	e.value = total.high
}

// deathsByTime lists the rows that die together, from the earliest.
func (s *stack) deathsByTime() (all [][]int) {
	for _, time := range slices.Compact(slices.Sorted(slices.Values(s.y))) {
		var deaths []int
		for i, event := range s.events {
			if event == 1 && s.y[i] == time {
				deaths = append(deaths, i)
			}
		}
		if deaths != nil {
			all = append(all, deaths)
		}
	}
	return all
}
