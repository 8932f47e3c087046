package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// The paper's settings for Algorithm 7.
const (
	FirstMu     = 0.1
	streakLimit = 5
)

// MuEstimate is step 4 of Algorithm 7. It halves σ = μ/L when the gradient map has
// shrunk more slowly than σ promises, and doubles it otherwise.
type MuEstimate struct {
	Sigma      float64
	Previous   float64 // the gradient map at the last review
	strictness float64 // the paper's C
	streak     int     // halvings in a row if negative, doublings if positive
}

// NewMuEstimate starts from a guess.
func NewMuEstimate(sigma float64) MuEstimate { return MuEstimate{Sigma: sigma, strictness: 1} }

// Review takes the gradient map after so many epochs of d steps, and reports whether the
// momentum must be dropped.
func (e *MuEstimate) Review(gradientMap float64, epochs, d int) (restart bool) {
	promised := math.Pow(1-math.Sqrt(e.Sigma)/float64(d), float64(epochs)*float64(d))
	restart = gradientMap >= e.strictness*promised*e.Previous
	e.Previous = gradientMap
	switch {
	case restart:
		e.Sigma, e.streak = max(e.Sigma/2, vec.Epsilon), min(e.streak, 0)-1
	case e.Sigma > 0.5:
		e.Sigma, e.streak = 1, 0
	default:
		e.Sigma, e.streak = 2*e.Sigma, max(e.streak, 0)+1
	}
	// The paper prints this rule for a ∝ √μ, where it could never fire. Its prose says μ.
	if e.streak <= -streakLimit {
		e.strictness *= 2
	} else if e.streak >= streakLimit {
		e.strictness = max(1, e.strictness/2)
	}
	return restart
}
