// Package loss is the part of the objective that depends on the predictions t = Ax + b:
// f(t) = Σᵢ wᵢ ℓ(yᵢ, tᵢ). Each loss has a file, and the rest of the engine knows it only by
// its [Traits] and its methods.
package loss

import "github.com/lariat-go/lariat/solvers/internal/design"

// leastNormal, added to a divisor, makes 0/0 zero without a branch.
const leastNormal = 0x1p-1022

// Families lists the losses. The first is the default.
var Families = []*Family{&squaredFamily, &logisticFamily}

// Family is a loss before it has data.
type Family struct {
	Name string
	Traits
	// Accepts tests one response, and Domain says in words what passes.
	Accepts func(y float64) bool
	Domain  string
	// New returns the loss on a design's rows, for responses that it accepts.
	New func(m *design.Matrix, y []float64) (Loss, error)
}

// Traits is what algorithms may ask about a loss.
type Traits struct {
	// Quadratic says that ℓ″ is 1 everywhere, so that the quadratic model is exact.
	Quadratic bool
	// Smoothness is the greatest ℓ″. It sets the gap-safe radius and a row method's step.
	Smoothness float64
}

// A Loss works on whole vectors, and remembers the predictions that it last evaluated.
type Loss interface {
	// Evaluate fills e for the predictions A·x, with the best intercept for them.
	// On entry e.Intercept is a guess.
	Evaluate(predictions []float64, e *Evaluation)
	// Curvature returns each row's wᵢℓ″ there.
	Curvature() []float64
	// Divergence bounds the loss's share of the duality gap there, when the dual point is the
	// slopes plus change. It is a squared distance, in the same norm as ShrinkCost. It is finite
	// if each slope goes to zero, or changes by less than its row's curvature.
	Divergence(slopes, change []float64) float64
	// Separation returns ‖b − a‖² in the norm of the conjugate's curvature half way from one
	// dual point to another, and its derivative along that way, of which it must be a convex function.
	Separation(a, b []float64) (squared, derivative float64)
	// Rise returns what the loss gains there if the intercept is off its best by shift.
	Rise(shift float64) float64
	// Recession returns for each row the sign of the direction in which its loss falls for
	// ever, or nil if no row has one and so a minimiser always exists.
	Recession() []float64
	// ByRows returns the loss as methods that sample rows need it.
	ByRows() Rows
}

// Rows is a loss taken one row at a time, on predictions that count from Origin.
type Rows struct {
	Origin    float64
	Responses []float64
	// Slope returns w·ℓ′(y, t).
	Slope func(w, y, t float64) float64
}

// Evaluation is the state of the loss at one point.
type Evaluation struct {
	Intercept    float64   // for the columns as loaded, less their shifts
	InterceptLow float64   // the digits of it that did not fit, if the response is far from zero
	Value        float64   // Σ wᵢℓᵢ
	Slopes       []float64 // wᵢℓ′ᵢ; with an intercept they sum to zero
	// ShrinkCost·(1−s)² bounds the loss's share of the gap at the dual point s·Slopes.
	ShrinkCost float64
	// Sensitivity, at most 1, is how much of an error in the predictions reaches the slopes.
	Sensitivity float64
}

// Slack bounds the loss's share of the duality gap at the dual point scale·Slopes.
// That share is convex in the scale and equals the value at 0, which gives the second bound.
func (e *Evaluation) Slack(scale float64) float64 {
	return (1 - scale) * min((1-scale)*e.ShrinkCost, e.Value)
}
