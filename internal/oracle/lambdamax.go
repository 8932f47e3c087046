package oracle

import (
	"cmp"
	"math"
)

const (
	// ridgeAlpha stands in for α = 0, which has no λmax.
	ridgeAlpha = 0.001
	// lambdaMaxPrecision is how well a solver must know the slopes from which λmax comes,
	// relative to their norm. That is what a fit good to 1e-12 of its loss gives.
	lambdaMaxPrecision = 1e-6
)

// LambdaMax returns the smallest λ at which every penalised coefficient is zero, and
// the value that it would have if the response lay along a column, which sets the
// scale of its error. Bounds that exclude zero are left out.
func (p Problem) LambdaMax() (lambdaMax, ceiling float64) {
	e := p.estimateLambdaMax(cautious)
	return e.value, e.ceiling
}

// AcceptsLambdaMax reports whether a value is λmax under some reading of the rank of the
// unpenalised columns.
func (p Problem) AcceptsLambdaMax(value float64) bool {
	for _, r := range readings {
		if e := p.estimateLambdaMax(r); e.least <= value && value <= e.most {
			return true
		}
	}
	return false
}

// lambdaMaxEstimate is λmax, with the range over which errors in the slopes can move it.
type lambdaMaxEstimate struct{ value, least, most, ceiling float64 }

func (p Problem) estimateLambdaMax(r reading) (e lambdaMaxEstimate) {
	p.Alpha = cmp.Or(p.Alpha, ridgeAlpha)
	f := newFrame(p, 1, func(j int) bool { return p.Factors[j] == 0 })
	f.reading = r
	s := f.minimise()
	size := max(math.Sqrt(2*p.NullLoss()), s.slopeNorm)
	doubt := lambdaMaxPrecision*size + f.studyRank(s).slopeShift
	for j := range p.Columns {
		if !p.Penalised(j) {
			continue
		}
		c := f.newCoordinate(j)
		gradient, pull := wideDot(c.column, s.slopes).high, math.Inf(-1)
		if c.upper != 0 {
			pull = -gradient
		}
		if c.lower != 0 {
			pull = max(pull, gradient)
		}
		e.value = max(e.value, pull/c.l1)
		e.least = max(e.least, (pull-doubt*c.norm)/c.l1)
		e.most = max(e.most, (pull+doubt*c.norm)/c.l1)
		e.ceiling = max(e.ceiling, size*c.norm/c.l1)
	}
	return e
}
