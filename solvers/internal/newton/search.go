package newton

import "github.com/lariat-go/lariat/solvers/internal/iterate"

// departure is where a step starts. The objective may rise from there by its rounding, and a leeway.
type departure struct {
	p                  *iterate.Point
	from               []float64
	intercept, ceiling float64
}

func newDeparture(p *iterate.Point, from []float64, leeway float64) departure {
	return departure{p, from, p.Evaluation().Intercept, p.Objective() + 2*p.ObjectiveError() + leeway}
}

// try moves the point, and reports whether it may stay there.
func (d departure) try(to []float64, interceptChange float64) bool {
	d.p.MoveNear(to, d.intercept+interceptChange)
	return d.p.Objective() <= d.ceiling
}

// backtrack moves the point toward a place, which it overwrites, halving the move until it may
// stay. It returns the share of the move that was taken.
func (d departure) backtrack(to []float64, interceptChange float64) (length float64) {
	const shortest = 1e-12
	for length = 1; length >= shortest; length /= 2 {
		if d.try(to, length*interceptChange) {
			return length
		}
		for k, x := range d.from {
			to[k] = x + (to[k]-x)/2
		}
	}
	d.p.MoveNear(d.from, d.intercept)
	return 0
}
