// Package solvers minimises, over coefficients x and an unpenalised intercept b,
//
//	F(x, b) = (1/Σw) Σᵢ wᵢ ℓ(yᵢ, aᵢ·x + b + offsetᵢ) + λ Σⱼ pⱼ (α|xⱼ| + (1−α)/2·xⱼ²),   lowerⱼ ≤ xⱼ ≤ upperⱼ
//
// or the same with norms of groups in place of |xⱼ|, or with several outputs,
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
	Huber    Loss = "huber"    // ½r² where |r| ≤ δ, else δ(|r| − δ/2), for r = y−t
	Poisson  Loss = "poisson"  // y·log y − y·t − y + exp(t), for y ≥ 0
	// Multinomial is log Σₖ exp(tₖ) − t of the row's class. Each class is an output, and y is its number.
	Multinomial Loss = "multinomial"
	// Cox is, for a row that ends in an event at the time y, log Σ w·exp(t) over the rows whose
	// time is not earlier, less its own t. It has no intercept. Where the mean weight of the events
	// at a time is under 1, the sum is divided by it, which keeps F from being negative.
	Cox Loss = "cox"
)

// Ties names a rule for events at the same time.
type Ties string

// The rules. The empty Ties means Breslow.
const (
	Breslow Ties = "breslow" // each has the whole risk set
	Efron   Ties = "efron"   // the l-th of d has l/d of them taken out, and their mean weight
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

	// Outputs is the number of classes under Multinomial loss. Under Squared loss it is the number
	// of responses, which Y holds one after another. Zero means 1. Each output has an intercept and
	// coefficients of its own, under the same factors and bounds.
	Outputs int
	// Offsets is added to the predictions. It has one for each row, for one output after another.
	Offsets []float64
	// HuberDelta is Huber's δ, which must be given.
	HuberDelta float64
	// Events has, for each row under Cox loss, 1 if its time is that of an event and 0 if it is censored.
	Events []float64
	Ties   Ties

	// Groups has a label for each column. Each group g then has the L1 term
	// v·‖x_g‖₁ + (1−v)·√columns·‖x_g‖₂, where v is Within, and one penalty factor.
	Groups []int
	Within float64
	// Joint takes each group's norm over all the outputs. Without Groups, each column is a group.
	Joint bool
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

// Output is the part of a model that predicts one response or class.
type Output struct {
	Intercept    float64      `json:"intercept"`
	Coefficients Coefficients `json:"coefficients"`
}
