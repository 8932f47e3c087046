package main

import (
	"math"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// The judge is plain loops over the stored arrays. It shares no code with any solver.

// model is one answer, for the λ at position step of a case's grid.
type model struct {
	step      int
	intercept float64
	index     []int
	value     []float64
}

// objective is F on the rows of a table whose weight is 1 and not 0.
type objective struct {
	*workload.Table
	logistic, intercept bool
	weights             []float64
}

// column returns the entries of column j. A dense table has no rows.
func (o objective) column(j int) (rows []int32, values []float64) {
	offsets, indices, all := o.X.Columns().Raw()
	if indices != nil {
		rows = indices[offsets[j]:offsets[j+1]]
	}
	return rows, all[offsets[j]:offsets[j+1]]
}

func (o objective) predict(m model) []float64 {
	fitted := make([]float64, len(o.Y))
	for i := range fitted {
		fitted[i] = m.intercept
	}
	for k, j := range m.index {
		rows, values := o.column(j)
		for i, v := range values {
			if rows != nil {
				i = int(rows[i])
			}
			fitted[i] += m.value[k] * v
		}
	}
	return fitted
}

// largestDot returns ‖Xᵀr‖∞.
func (o objective) largestDot(r []float64) (largest float64) {
	_, cols := o.X.Dims()
	for j := range cols {
		rows, values := o.column(j)
		dot := 0.0
		for i, v := range values {
			if rows != nil {
				i = int(rows[i])
			}
			dot += v * r[i]
		}
		largest = max(largest, math.Abs(dot))
	}
	return largest
}

// mean averages f over the rows that count.
func (o objective) mean(f func(i int) float64) float64 {
	var sum, count float64
	for i, w := range o.weights {
		if w != 0 {
			sum, count = sum+f(i), count+1
		}
	}
	return sum / count
}

func (o objective) primal(m model, lambda float64) float64 {
	fitted := o.predict(m)
	f := o.mean(func(i int) float64 {
		if !o.logistic {
			return (o.Y[i] - fitted[i]) * (o.Y[i] - fitted[i]) / 2
		}
		margin := o.Y[i] * fitted[i]
		return max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(margin)))
	})
	for _, v := range m.value {
		f += lambda * math.Abs(v)
	}
	return f
}

// residual returns −ℓ′ at a model, moved to sum to zero if there is an intercept, and
// the smallest λ for which that is a feasible dual point.
func (o objective) residual(m model) (r []float64, lambda float64) {
	r = o.predict(m)
	for i, y := range o.Y {
		if o.logistic {
			r[i] = y / (1 + math.Exp(y*r[i]))
		} else {
			r[i] = y - r[i]
		}
	}
	var shift, shrink float64
	if o.intercept {
		shift = o.mean(func(i int) float64 { return r[i] })
	}
	if o.logistic && shift != 0 {
		// Shrinking the heavier class keeps each y·r within [0, 1], as a shift would not.
		shrink = shift * shift / o.mean(func(i int) float64 { return max(r[i]*shift, 0) })
	}
	count := 0.0
	for i, w := range o.weights {
		if !o.logistic {
			r[i] -= shift
		} else if r[i]*shift > 0 {
			r[i] *= 1 - shrink
		}
		r[i], count = r[i]*w, count+w
	}
	return r, o.largestDot(r) / count
}

// dual returns a lower bound on F*, from the model's residual scaled to be feasible.
func (o objective) dual(m model, lambda float64) float64 {
	r, feasibleAt := o.residual(m)
	scale := lambda / max(lambda, feasibleAt)
	return o.mean(func(i int) float64 {
		theta := scale * r[i]
		if !o.logistic {
			return theta * (o.Y[i] - theta/2)
		}
		return entropy(o.Y[i]*theta) + entropy(1-o.Y[i]*theta)
	})
}

func entropy(p float64) float64 {
	if p == 0 {
		return 0
	}
	return -p * math.Log(p)
}

func (o objective) lambdaMax() float64 {
	var null model
	if o.logistic && o.intercept {
		mean := o.mean(func(i int) float64 { return o.Y[i] })
		null.intercept = math.Log((1 + mean) / (1 - mean))
	}
	_, lambda := o.residual(null)
	return lambda
}
