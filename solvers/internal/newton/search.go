package newton

import "github.com/lariat-go/lariat/solvers/internal/iterate"

// backtrack moves the point from one place toward another, which it overwrites, halving the
// move until the objective does not rise by more than its rounding and the leeway. It returns the share
// of the move that was taken.
func backtrack(p *iterate.Point, from, to []float64, interceptChange, leeway float64) (length float64) {
	const shortest = 1e-12
	intercept, ceiling := p.Evaluation().Intercept, p.Objective()+2*p.ObjectiveError()+leeway
	for length = 1; length >= shortest; length /= 2 {
		p.MoveNear(to, intercept+length*interceptChange)
		if p.Objective() <= ceiling {
			return length
		}
		for k, x := range from {
			to[k] = x + (to[k]-x)/2
		}
	}
	p.MoveNear(from, intercept)
	return 0
}
