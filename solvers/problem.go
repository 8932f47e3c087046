// Package solvers minimises, over coefficients x and an unpenalised intercept b,
//
//	F(x, b) = (1/Σw) Σᵢ wᵢ ℓ(yᵢ, aᵢ·x + b) + λ Σⱼ pⱼ (α|xⱼ| + (1−α)/2·xⱼ²),   lowerⱼ ≤ xⱼ ≤ upperⱼ
//
// and certifies each answer with a duality gap. Most programs want package lariat,
// which adds class labels, models, grids and cross-validation.
//
// One driver owns stopping, cancellation and progress, and every solver's answer gets its
// certificate from the same code.
package solvers

import "github.com/lariat-go/lariat/csc"

// Loss names the function ℓ(y, t) of a response y and a prediction t.
type Loss string

// The losses. The empty Loss means Squared.
const (
	Squared  Loss = "squared"  // ½(y−t)²
	Logistic Loss = "logistic" // log(1+exp(−yt)), for y = ±1
)

// Problem is everything that defines F except λ. A solver never changes its slices.
type Problem struct {
	X    *csc.Matrix
	Y    []float64
	Loss Loss
	// Weights holds w, one for each row. Nil means all ones.
	Weights     []float64
	NoIntercept bool
	// Standardize penalises each coefficient as if its column had been divided by
	// its weighted population deviation. Coefficients and bounds stay on the
	// original scale, and a constant column is left unscaled.
	Standardize bool

	// L1Ratio is α, from 0 for ridge to 1 for the Lasso. Nil means 1.
	L1Ratio *float64
	// PenaltyFactors holds p, one for each column: 0 leaves a coefficient
	// unpenalised and +Inf excludes it. Nil means all ones.
	PenaltyFactors []float64
	// Lower and Upper bound each coefficient. Nil means unbounded.
	Lower, Upper []float64

	// Constraint, if not nil, takes the place of the penalty.
	Constraint *Constraint
}

// Shape names a kind of convex set.
type Shape string

// The shapes of a Constraint.
const (
	L1Ball  Shape = "l1-ball" // Σ|xⱼ| ≤ Radius
	L2Ball  Shape = "l2-ball" // ‖x‖ ≤ Radius
	Simplex Shape = "simplex" // x ≥ 0 and Σxⱼ = Radius
	Box     Shape = "box"     // the problem's Lower ≤ x ≤ Upper
	Custom  Shape = "custom"  // whatever Project projects onto
)

// Constraint is a convex set that the coefficients must lie in.
type Constraint struct {
	Shape  Shape   `json:"shape"`
	Radius float64 `json:"radius,omitempty"`
	// Project replaces x by the nearest point of a Custom set.
	Project func(x []float64) `json:"-"`
}

// Lambdas lists the values of λ to solve for. Each fit starts from the one before.
type Lambdas struct {
	Values []float64
	// Relative marks Values as ratios λ/λmax.
	Relative bool
}

// Coefficients holds the non-zeros of x, by increasing 0-based column.
type Coefficients struct {
	Index []int     `json:"index"`
	Value []float64 `json:"value"`
}
