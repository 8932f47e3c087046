package solvers

import "math"

// reach estimates how hard the optimum may lean on a column whose violation is forgiven.
// Coefficients that already cancel to four digits are a sign of nearly collinear columns,
// along which it may lie far beyond the point.
func (p *point) reach() float64 {
	size := p.size()
	if cancelling := size / (1e4 * math.Sqrt(2*p.nullValue) * p.sensitivity); cancelling > 1 {
		return size * min(cancelling, 1e3)
	}
	return size
}

// noise estimates the rounding error in the slopes' norm: that of the response, and
// that of each coefficient's last digit.
func (p *point) noise() float64 { return 4 * epsilon * p.size() * p.sensitivity }

// size is the norm of all that goes into the residuals, before any of it cancels.
func (p *point) size() float64 {
	squares := 2 * p.nullValue
	for k, x := range p.x {
		part := x * p.members[k].norm
		squares += part * part
	}
	return math.Sqrt(squares)
}

// objectiveRounding allows for the objective's last digits, and for those that the
// intercept loses when the shifts are folded into it.
func (p *point) objectiveRounding(objective float64) float64 {
	if objective == 0 && p.nullValue == 0 {
		return 0 // the intercept is a constant response, exactly
	}
	size := math.Abs(p.offset)
	for k, x := range p.x {
		size += math.Abs(x * p.members[k].shift)
	}
	size *= epsilon
	return 4*epsilon*objective + p.totalWeight*p.sensitivity*size*size/2
}
