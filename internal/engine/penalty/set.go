package penalty

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/project"
)

// Set is a convex set that ties the coefficients together, as methods that project need it:
// the paper's K. A box is not one: it is the terms' bounds at λ = 0.
type Set struct {
	// Project replaces x by the nearest point of the set.
	Project func(x []float64)
	// Lowest returns the minimum of g·v over the points v of the set. It is nil if that
	// is not known, and then there is no duality gap.
	Lowest      func(g []float64) float64
	NonNegative bool
}

// Shape is the kind of set that a Ball is.
type Shape int

// The shapes.
const (
	L1Ball  Shape = iota // Σ|xⱼ| ≤ R
	L2Ball               // ‖x‖²/2 ≤ R²/2
	Simplex              // Σxⱼ = R, with x ≥ 0
)

// Ball is a set on which a penalty N(x) is at most a limit, or for the simplex equals it.
// Minimising the loss there is minimising the loss plus λ·N(x), at the right multiplier λ.
type Ball struct {
	Shape  Shape
	Radius float64
}

// Set returns the ball with its projection.
func (b *Ball) Set() *Set {
	k := [...]func(float64) project.Set{project.L1Ball, project.L2Ball, project.Simplex}[b.Shape](b.Radius)
	return &Set{Project: k.Project, Lowest: k.Lowest, NonNegative: b.Shape == Simplex}
}

// Lagrangian returns N as a penalty. The simplex's multiplier may be negative, so its
// coefficients have an upper bound, which no point of the set reaches.
func (b *Ball) Lagrangian(cols int) Penalty {
	switch b.Shape {
	case L2Ball:
		return Penalty{}
	case Simplex:
		return Penalty{L1Ratio: 1, Lower: make([]float64, cols), Upper: slices.Repeat([]float64{2 * b.Radius}, cols)}
	}
	return Penalty{L1Ratio: 1}
}

// Degree is N's degree of homogeneity.
func (b *Ball) Degree() float64 { return float64(1 + vec.CountIf(b.Shape == L2Ball)) }

// Size returns N(x).
func (b *Ball) Size(x []float64) float64 {
	if b.Shape == L2Ball {
		return vec.Dot(x, x) / 2
	}
	return floats.Norm(x, 1)
}

// Limit returns N on the boundary.
func (b *Ball) Limit() float64 { return b.Size([]float64{b.Radius}) }
