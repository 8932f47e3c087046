package oracle

import (
	"math"
	"slices"
)

const (
	// Logarithms are rounded even where they fit exactly. So by convention the null loss counts
	// as at least this share of their mean square, times a bound on the curvature.
	leastNull = 1e-12
	// largestMean is the limit on a Poisson mean, as on any other number whose square must exist.
	largestMean = 1e100
)

// null returns the best predictions when no column is used, or only as far as its bounds force it.
func (p Family) null(forced bool) (*stack, []wide) {
	p.Base.Lower, p.Base.Upper = slices.Clone(p.Base.Lower), slices.Clone(p.Base.Upper)
	for j := range p.Base.Columns {
		held := 0.0
		if forced {
			held = clamp(0, p.Base.Lower[j], p.Base.Upper[j])
		}
		p.Base.Lower[j], p.Base.Upper[j] = held, held
	}
	s := newStack(p, 0)
	return s, s.predict(s.minimise(s.origin(), slopesBarrier))
}

// Yardsticks returns the least loss with no coefficients, or if that is zero, with those that the
// bounds force. It also returns the part of it that gradients are measured against.
func (p Family) Yardsticks() (nullLoss, curved float64) {
	s, t := p.null(false)
	e := s.loss(t, false)
	if !p.onResiduals() {
		nullLoss = max(e.value, leastNull*s.logarithmsScale(t, e))
		return nullLoss, nullLoss
	}
	if e.value <= square(epsilon*epsilon)*dot(s.y, s.y) {
		s, t = p.null(true)
		e = s.loss(t, false)
	}
	return e.value, square(s.slopeNorm(e)) / 2 // outliers add to the loss, and not to the slopes
}

func (s *stack) logarithmsScale(t []wide, e evaluation) float64 {
	curvature, squares := 1.0, float64(s.family.Outputs())
	for offsets := range slices.Chunk(s.offsets, len(s.rows)) {
		squares += square(norm(offsets, s.shares))
	}
	switch s.family.Loss {
	case Poisson:
		curvature, squares = peakMean(t), squares+square(math.Log(dot(s.shares, s.y)))
	case Cox:
		for i, slope := range e.slopes {
			curvature = max(curvature, 1+slope/s.shares[i])
		}
	}
	return curvature * squares
}

func peakMean(t []wide) (peak float64) {
	for _, prediction := range t {
		peak = max(peak, math.Exp(prediction.high))
	}
	return peak
}

// Overflows reports Poisson means that the offsets or the bounds put out of range, before any column is fitted.
func (p Family) Overflows() bool {
	if p.Loss != Poisson || p.Base.Intercept {
		return false
	}
	_, bare := p.null(false)
	_, forced := p.null(true)
	return max(peakMean(bare), peakMean(forced)) > largestMean
}
