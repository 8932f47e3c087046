package main

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/solvers"
)

// familyObjective is F for any loss and penalty, with unit weights. It takes only data from the Problem.
type familyObjective struct {
	table objective
	solvers.Problem
	loss loss
	// blocks lists the columns of each group, or each column alone.
	blocks [][]int
}

func newFamilyObjective(table objective, p solvers.Problem) familyObjective {
	o := familyObjective{table: table, Problem: p, loss: lossOf(table, p)}
	_, cols := p.X.Dims()
	position := map[int]int{}
	for j := range cols {
		label := j
		if p.Groups != nil {
			label = p.Groups[j]
		}
		if _, found := position[label]; !found {
			position[label], o.blocks = len(o.blocks), append(o.blocks, nil)
		}
		o.blocks[position[label]] = append(o.blocks[position[label]], j)
	}
	if p.Groups == nil && !p.Joint {
		o.Within = 1 // which leaves only the L1 norm
	}
	return o
}

func (o familyObjective) predict(m model) (fitted [][]float64) {
	for _, output := range m.outputs() {
		t := o.table.predict(output)
		for i, offset := range o.Offsets {
			t[i] += offset
		}
		fitted = append(fitted, t)
	}
	return fitted
}

// eachBlock passes each block's numbers in all outputs, and the weight of their Euclidean norm.
func (o familyObjective) eachBlock(byOutput [][]float64, visit func(values []float64, weight float64)) {
	var values []float64
	for _, block := range o.blocks {
		values = values[:0]
		for _, output := range byOutput {
			for _, j := range block {
				values = append(values, output[j])
			}
		}
		visit(values, (1-o.Within)*math.Sqrt(float64(len(block))))
	}
}

// softNorm returns the Euclidean norm of values that are each moved towards zero.
func softNorm(values []float64, by float64) float64 {
	sum := 0.0
	for _, v := range values {
		if over := math.Abs(v) - by; !(over <= 0) {
			sum += over * over
		}
	}
	return math.Sqrt(sum)
}

func (o familyObjective) primal(m model, lambda float64) float64 {
	_, cols := o.X.Dims()
	var coefficients [][]float64
	penalty := 0.0
	for _, output := range m.outputs() {
		x := make([]float64, cols)
		for k, j := range output.index {
			x[j] = output.value[k]
			penalty += o.Within * math.Abs(x[j])
		}
		coefficients = append(coefficients, x)
	}
	o.eachBlock(coefficients, func(x []float64, weight float64) { penalty += weight * softNorm(x, 0) })
	return o.loss.value(o.predict(m)) + lambda*penalty
}

// feasibleAt returns the smallest λ for which residuals are a feasible dual point.
func (o familyObjective) feasibleAt(residuals [][]float64) (lambda float64) {
	var dots [][]float64
	for _, r := range residuals {
		dots = append(dots, o.table.dots(r))
	}
	o.eachBlock(dots, func(z []float64, weight float64) {
		excess := func(lambda float64) float64 { return softNorm(z, lambda*o.Within) - lambda*weight }
		if !(excess(lambda) <= 0) {
			lambda = fallingRoot(excess, lambda, softNorm(z, 0)) // the weights add up to 1 or more
		}
	})
	return lambda / float64(len(o.table.Y))
}

// fallingRoot bisects for the least point at which f is not positive.
func fallingRoot(f func(float64) float64, low, high float64) float64 {
	for middle := (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2 {
		if f(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

func (o familyObjective) dual(m model, lambda float64) float64 {
	residuals, bound := o.loss.residuals(o.predict(m))
	return bound(lambda / max(lambda, o.feasibleAt(residuals)))
}

func (o familyObjective) lambdaMax() float64 {
	// For the other losses, making the residuals sum to zero is the same as fitting an intercept.
	null := model{others: make([]model, max(o.Outputs, 1)-1)}
	switch l := o.loss.(type) {
	case huberLoss:
		null.intercept = fallingRoot(l.totalResidual, slices.Min(o.Y), slices.Max(o.Y))
	case plainLosses:
		null.intercept = o.table.nullIntercept()
	}
	residuals, _ := o.loss.residuals(o.predict(null))
	return o.feasibleAt(residuals)
}
