package main

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/solvers"
)

// loss is the smooth part of F. Predictions and residuals have a slice for each output.
type loss interface {
	value(fitted [][]float64) float64
	// residuals returns −ℓ′, moved to sum to zero, and the dual objective at a share of it.
	// It may overwrite fitted.
	residuals(fitted [][]float64) (r [][]float64, dual func(share float64) float64)
}

func lossOf(table objective, p solvers.Problem) loss {
	switch p.Loss {
	case solvers.Huber:
		return huberLoss{table, p.HuberDelta}
	case solvers.Poisson:
		return poissonLoss{table, p.Offsets}
	case solvers.Multinomial:
		return multinomialLoss{table}
	case solvers.Cox:
		return newCoxLoss(p.Y, p.Events)
	}
	var losses plainLosses
	for y := range slices.Chunk(p.Y, len(table.Y)) {
		losses = append(losses, objective{&workload.Table{X: p.X, Y: y}, table.logistic, true, table.weights})
	}
	return losses
}

// plainLosses has a squared or logistic loss for each output.
type plainLosses []objective

func (l plainLosses) value(fitted [][]float64) (sum float64) {
	for k, o := range l {
		sum += o.loss(fitted[k])
	}
	return sum
}

func (l plainLosses) residuals(r [][]float64) ([][]float64, func(float64) float64) {
	for k, o := range l {
		o.toResidual(r[k])
	}
	return r, func(share float64) (sum float64) {
		for k, o := range l {
			sum += o.dualAt(r[k], share)
		}
		return sum
	}
}

type huberLoss struct {
	objective
	delta float64
}

func (l huberLoss) clip(r float64) float64 { return min(max(r, -l.delta), l.delta) }

func (l huberLoss) totalResidual(intercept float64) float64 {
	return l.mean(func(i int) float64 { return l.clip(l.Y[i] - intercept) })
}

func (l huberLoss) value(fitted [][]float64) float64 {
	return l.mean(func(i int) float64 {
		r := l.Y[i] - fitted[0][i]
		return l.clip(r) * (r - l.clip(r)/2)
	})
}

func (l huberLoss) residuals(fitted [][]float64) ([][]float64, func(float64) float64) {
	r := fitted[0]
	for i, y := range l.Y {
		r[i] = l.clip(y - r[i])
	}
	l.shrinkHeavierSign(r)
	// Within ±δ the dual is the squared loss's.
	return fitted, func(share float64) float64 { return l.dualAt(r, share) }
}

type poissonLoss struct {
	objective
	offsets []float64
}

func (l poissonLoss) value(fitted [][]float64) float64 {
	return l.mean(func(i int) float64 { return math.Exp(fitted[0][i]) - l.Y[i]*(fitted[0][i]+1) - entropy(l.Y[i]) })
}

func (l poissonLoss) residuals(fitted [][]float64) ([][]float64, func(float64) float64) {
	r := fitted[0]
	scale := l.mean(func(i int) float64 { return l.Y[i] }) / l.mean(func(i int) float64 { return math.Exp(r[i]) })
	for i, y := range l.Y {
		r[i] = y - scale*math.Exp(r[i])
	}
	return fitted, func(share float64) float64 {
		return l.mean(func(i int) float64 {
			theta := share * r[i]
			term := entropy(l.Y[i]-theta) - entropy(l.Y[i]) - theta
			if l.offsets != nil {
				term -= theta * l.offsets[i]
			}
			return term
		})
	}
}

type multinomialLoss struct{ objective }

func logSumExp(fitted [][]float64, i int) float64 {
	largest, sum := math.Inf(-1), 0.0
	for _, t := range fitted {
		largest = max(largest, t[i])
	}
	for _, t := range fitted {
		sum += math.Exp(t[i] - largest)
	}
	return largest + math.Log(sum)
}

func (l multinomialLoss) indicator(i, class int) float64 {
	if int(l.Y[i]) == class {
		return 1
	}
	return 0
}

func (l multinomialLoss) value(fitted [][]float64) float64 {
	return l.mean(func(i int) float64 { return logSumExp(fitted, i) - fitted[int(l.Y[i])][i] })
}

// residuals mixes each row's probabilities with one fixed row, so that their means are the classes' shares.
func (l multinomialLoss) residuals(r [][]float64) ([][]float64, func(float64) float64) {
	for i := range l.Y {
		total := logSumExp(r, i)
		for _, t := range r {
			t[i] = math.Exp(t[i] - total)
		}
	}
	observed, expected, kept := make([]float64, len(r)), make([]float64, len(r)), 1.0
	for k, p := range r {
		observed[k] = l.mean(func(i int) float64 { return l.indicator(i, k) })
		expected[k] = l.mean(func(i int) float64 { return p[i] })
		kept = min(kept, observed[k]/expected[k])
	}
	for k, p := range r {
		for i := range p {
			p[i] = l.indicator(i, k) - kept*p[i] - max(observed[k]-kept*expected[k], 0)
		}
	}
	return r, func(share float64) (sum float64) {
		for k := range r {
			sum += l.mean(func(i int) float64 { return entropy(l.indicator(i, k) - share*r[k][i]) })
		}
		return sum
	}
}
