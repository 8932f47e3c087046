package penalty

// Set is a convex set that ties the coefficients together, the paper's K. A box is not
// one: it is the terms' bounds at λ = 0.
type Set struct {
	// Project replaces x by the nearest point of the set.
	Project func(x []float64)
	// Lowest returns the minimum of g·v over the points v of the set. It is nil if that
	// is not known, and then there is no duality gap.
	Lowest func(g []float64) float64
}
