package main

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// The judge is plain loops over the stored arrays. It shares no code with any solver.

// model is one answer, for the λ at position step of a case's grid.
type model struct {
	step      int
	intercept float64
	index     []int
	value     []float64
	// others holds the outputs after the first.
	others []model
}

func (m model) outputs() []model { return append([]model{m}, m.others...) }

// joinOutputs makes one model of each run of so many.
func joinOutputs(parts []model, outputs int) (models []model) {
	for run := range slices.Chunk(parts, outputs) {
		m := run[0]
		m.others = run[1:]
		models = append(models, m)
	}
	return models
}

// judge evaluates F, and bounds F* from below.
type judge interface {
	primal(m model, lambda float64) float64
	dual(m model, lambda float64) float64
	lambdaMax() float64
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

// dots returns Xᵀr.
func (o objective) dots(r []float64) []float64 {
	_, cols := o.X.Dims()
	dots := make([]float64, cols)
	for j := range cols {
		rows, values := o.column(j)
		for i, v := range values {
			if rows != nil {
				i = int(rows[i])
			}
			dots[j] += v * r[i]
		}
	}
	return dots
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

func (o objective) loss(fitted []float64) float64 {
	return o.mean(func(i int) float64 {
		if !o.logistic {
			return (o.Y[i] - fitted[i]) * (o.Y[i] - fitted[i]) / 2
		}
		margin := o.Y[i] * fitted[i]
		return max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(margin)))
	})
}

func (o objective) primal(m model, lambda float64) float64 {
	f := o.loss(o.predict(m))
	for _, v := range m.value {
		f += lambda * math.Abs(v)
	}
	return f
}

// toResidual turns predictions into −ℓ′, moved to sum to zero if there is an intercept.
func (o objective) toResidual(r []float64) {
	for i, y := range o.Y {
		if o.logistic {
			r[i] = y / (1 + math.Exp(y*r[i]))
		} else {
			r[i] = y - r[i]
		}
	}
	switch {
	case !o.intercept:
	case o.logistic:
		o.shrinkHeavierSign(r)
	default:
		shift := o.mean(func(i int) float64 { return r[i] })
		for i := range r {
			r[i] -= shift
		}
	}
}

// shrinkHeavierSign makes r sum to zero, and keeps it within its bounds, as a shift would not.
func (o objective) shrinkHeavierSign(r []float64) {
	shift := o.mean(func(i int) float64 { return r[i] })
	shrink := shift * shift / o.mean(func(i int) float64 { return max(r[i]*shift, 0) })
	for i := range r {
		if r[i]*shift > 0 {
			r[i] *= 1 - shrink
		}
	}
}

// residual returns a model's residual, and the smallest λ for which that is a feasible dual point.
func (o objective) residual(m model) (r []float64, lambda float64) {
	r = o.predict(m)
	o.toResidual(r)
	count := 0.0
	for i, w := range o.weights {
		r[i], count = r[i]*w, count+w
	}
	for _, dot := range o.dots(r) {
		lambda = max(lambda, math.Abs(dot)/count)
	}
	return r, lambda
}

// dual returns a lower bound on F*, from the model's residual scaled to be feasible.
func (o objective) dual(m model, lambda float64) float64 {
	r, feasibleAt := o.residual(m)
	return o.dualAt(r, lambda/max(lambda, feasibleAt))
}

func (o objective) dualAt(r []float64, scale float64) float64 {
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

// nullIntercept is zero for squared loss, whose residual is centred in any case.
func (o objective) nullIntercept() float64 {
	if !o.logistic || !o.intercept {
		return 0
	}
	mean := o.mean(func(i int) float64 { return o.Y[i] })
	return math.Log((1 + mean) / (1 - mean))
}

func (o objective) lambdaMax() float64 {
	_, lambda := o.residual(model{intercept: o.nullIntercept()})
	return lambda
}
