package oracle

import (
	"cmp"
	"math"
	"slices"
)

// dependences steps through the distances at which the convention may put the line between
// dependent columns and others, whatever their means. The first is for columns about zero.
var dependences = []float64{greyZone * dependentUncentred, dependentUncentred, dependentUncentred / greyZone, 1e-12, dependentCentred, greyZone * dependentCentred}

// LambdaMax returns the smallest λ at which every penalised block is zero.
func (p Family) LambdaMax() float64 { return p.estimateLambdaMax(dependences[0]).value }

// AcceptsLambdaMax reports whether a value is λmax under some reading of the rank of the
// unpenalised columns.
func (p Family) AcceptsLambdaMax(value float64) bool {
	for _, dependent := range dependences {
		if e := p.estimateLambdaMax(dependent); e.least <= value && value <= e.most {
			return true
		}
	}
	return false
}

func (p Family) estimateLambdaMax(dependent float64) lambdaMaxEstimate {
	p.Base.Alpha = cmp.Or(p.Base.Alpha, ridgeAlpha)
	null := newStack(p.only(noColumns), 0)
	start := null.minimise(null.origin(), slopesBarrier)
	before := null.loss(null.predict(start), false)
	free := newStack(p.only(func(j int) bool { return p.Base.Factors[j] == 0 }), 0)
	free.dependent = dependent
	for v, c := range free.variables {
		start[v] = start[v].clamped(c.lower, c.upper)
	}
	z := free.minimise(start, slopesBarrier)
	e := free.loss(free.predict(z), true)
	doubt := lambdaMaxPrecision * max(free.slopeNorm(e), free.slopeNorm(before))
	// A fit that is good to the square of that precision leaves slopes that differ by this much.
	if !p.onResiduals() {
		doubt = max(doubt, lambdaMaxPrecision*math.Sqrt(2*free.peakCurvature(e)*max(before.value, epsilon)))
	}
	doubt += few * math.Sqrt(e.cancelled) // a death's slope is a difference from its own weight
	// Where last digits can turn an inlier into an outlier, no Newton step gives the slopes back.
	if at := free.points(z); p.Loss == Huber && slices.Max(free.roundingShifts(at[0])) > p.Delta/10 && slices.Contains(p.Base.Factors, 0) {
		doubt += math.Sqrt(2 * free.resolution(at, free.predict(z), e))
	}
	s, slopes := newStack(p, 1), widenAll(e.slopes)
	at := func(margin float64) float64 {
		pulls := make([]float64, len(s.variables))
		for v, c := range s.variables {
			gradient := wideDot(c.column, s.ofOutput(slopes, v)).high
			if c.l1 > 0 && c.upper != 0 {
				pulls[v] = max(0, (margin*c.norm-gradient)/c.l1)
			}
			if c.l1 > 0 && c.lower != 0 {
				pulls[v] = max(pulls[v], (margin*c.norm+gradient)/c.l1)
			}
		}
		return s.dualNorm(pulls)
	}
	return lambdaMaxEstimate{value: at(0), least: at(-doubt), most: at(doubt)}
}

// dualNorm finds by bisection the least λ at which each block can hold its members' pulls.
func (s *stack) dualNorm(pulls []float64) (lambda float64) {
	const bits = 100
	for _, b := range s.groups {
		low, high := 0.0, 0.0
		for _, v := range b.members {
			high = max(high, pulls[v])
		}
		high *= math.Sqrt(float64(len(b.members)))
		for range bits {
			middle, excess := (low+high)/2, 0.0
			for _, v := range b.members {
				excess = math.Hypot(excess, max(0, pulls[v]-middle*s.family.Within))
			}
			if excess > middle*b.weight {
				low = middle
			} else {
				high = middle
			}
		}
		lambda = max(lambda, high)
	}
	return lambda
}
