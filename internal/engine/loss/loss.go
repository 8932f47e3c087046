// Package loss is the part of the objective that depends on the predictions t = Ax + b + offsets,
// such as f(t) = Σᵢ wᵢ ℓ(yᵢ, tᵢ). Each loss has a file, and the rest of the engine knows it only
// by its [Traits] and its methods.
//
// With several outputs, a vector over the rows holds one output after another.
package loss

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/internal/hugepage"
)

// leastNormal, added to a divisor, makes 0/0 zero without a branch.
const leastNormal = 0x1p-1022

// Families lists the losses. The first is the default.
var Families = []*Family{&squaredFamily, &Logistic, &huberFamily, &poissonFamily, &multinomialFamily, &coxFamily}

// Family is a loss before it has data.
type Family struct {
	Name string
	Traits
	// Accepts tests one response, and Domain says in words what passes.
	Accepts func(y float64) bool
	Domain  string
	// Recedes says in words what unpenalised columns do if there is no minimiser.
	Recedes string
	// New returns the loss on a design's rows, for responses that it accepts.
	New func(m *design.Matrix, d Data) (Loss, error)
	// Total fills in a run's derivatives at a given intercept. It is nil if the rows cannot be split.
	Total func(r Run, intercept float64) Totals
}

// Data is what a loss knows about the rows. Any slice but Y may be nil.
type Data struct {
	Y, Offsets []float64
	Delta      float64   // Huber's
	Events     []float64 // Cox's
	Efron      bool
}

// Traits is what algorithms may ask about a loss.
type Traits struct {
	// Quadratic says that ℓ″ is 1 everywhere, so that the quadratic model is exact.
	Quadratic bool
	// Approximate says that Curvature is not the Hessian, so that steps converge only linearly.
	Approximate bool
	// Logarithmic says that predictions are logarithms, whose unit is 1 whatever the response.
	Logarithmic bool
	// Invariant says that a constant added to the predictions changes nothing. The design then
	// has an intercept, which only serves to centre the columns.
	Invariant bool
	// Sampled says that the loss is [RowWise].
	Sampled bool
	// Smoothness is the greatest ℓ″. It sets the gap-safe radius and a row method's step.
	Smoothness float64
}

// A Loss works on whole vectors, and remembers the predictions that it last evaluated.
// It is also either [Separable] or [Coupled].
type Loss interface {
	// Evaluate fills e for the predictions A·x, with the best intercept for them.
	// On entry e.Intercept is a guess.
	Evaluate(predictions []float64, e *Evaluation)
	// Curvature returns each row's wᵢℓ″ there.
	Curvature() []float64
	// Balance returns what it takes to make the slopes an exact dual point, whose entries sum to
	// zero if there is an intercept. If exactly, their sum is taken in double-double.
	Balance(e *Evaluation, exactly bool) Correction
	// Rise returns what the loss gains there if one intercept is off its best by shift. For a
	// [Shared] loss it is a bound, which adds over the intercepts.
	Rise(shift float64) float64
	// Base returns the squared norm of what goes into the predictions beside the columns, and is
	// rounded with them, given the null model's loss.
	Base(null float64) float64
	// Separation returns ‖b − a‖² in a norm that is at most the conjugate's curvature half way from one
	// dual point to another, and its derivative along that way, of which it must be a convex function.
	Separation(a, b []float64) (squared, derivative float64)
	// Centred returns data with the same loss, on predictions that count from an origin for each output.
	Centred() (d Data, origins []float64)
}

// Correction is the step from a vector that was computed to a dual point that is exact.
type Correction struct {
	// Doubt bounds their distance, in the norm √Σ vᵢ²/wᵢ.
	Doubt float64
	// The loss's slack at the dual point is that of a shrinking by this share, and then of a move
	// whose slack alone is Divergence.
	Shrinking, Divergence float64
}

// Separable is a loss that is a sum of one term for each prediction.
type Separable interface {
	// Divergence is the correction when the dual point is the slopes plus change, and has no doubt.
	// It is a squared distance, in the same norm as ShrinkCost. It is finite if each slope goes
	// to zero, or changes by less than its row's curvature.
	Divergence(slopes, change []float64) Correction
}

// Coupled is a loss that is a sum of log-sum-exps, each of several predictions. If those change
// by Δ, all under ½ in size, then the slopes plus H·Δ are a dual point whose slack is under Δ·H·Δ.
type Coupled interface {
	Loss
	// Hessian writes H·change to out, at the last predictions.
	Hessian(change, out []float64)
	// Canonical takes out of a change the part that the loss cannot see, so that all of that kind become zero.
	Canonical(change wide.Vector)
}

// Pairwise is a loss whose Hessian is that of Σ rootₖ·rootₗ·(tₖ − tₗ)²/2, over rows and pairs of outputs.
type Pairwise interface {
	// Roots returns those factors at the last predictions. They last until it next evaluates.
	Roots() []float64
}

// Kinked is a loss that is linear in places. Its Curvature is made up there, to keep steps short.
// A step that is searched exactly has no need of that.
type Kinked interface {
	// TrueCurvature is Curvature with next to nothing made up.
	TrueCurvature() []float64
	// Search returns the share s of a change in the last predictions that minimises the loss plus
	// slope·s + curvature·s²/2, from 0 to 1.
	Search(change []float64, slope, curvature float64) float64
}

// Unbounded is a loss whose null model can be any distance from the data, and so be no yardstick.
type Unbounded interface {
	// Yardsticks returns the most that may count as the null model's value, and as its slopes' norm.
	Yardsticks() (value, slopeNorm float64)
}

// Shared is a loss whose intercepts act together.
type Shared interface {
	// RiseTogether returns what the loss gains if each intercept is off its best by its shift.
	RiseTogether(shifts []float64) float64
}

// Receding is a loss that may have no minimiser.
type Receding interface {
	// Margins lists differences of predictions. The loss falls for ever along a direction that
	// raises some of them and lowers none.
	Margins() []Margin
}

// Margin is one prediction less another. Either may be None.
type Margin struct{ Plus, Minus int }

// None stands for a prediction of zero.
const None = -1

// RowWise is a loss that methods that sample rows can take.
type RowWise interface{ ByRows() Rows }

// Rows is a loss taken one row at a time, on predictions that count from Origin.
type Rows struct {
	Origin    float64
	Responses []float64
	// Slope returns w·ℓ′(y, t).
	Slope func(w, y, t float64) float64
}

// Evaluation is the state of the loss at one point.
type Evaluation struct {
	Intercept    float64    // for the columns as loaded, less their shifts
	InterceptLow float64    // the digits of it that did not fit, if the response is far from zero
	Intercepts   []wide.Sum // instead, if there are several outputs
	Value        float64    // Σ wᵢℓᵢ
	Rounding     float64    // bounds its error, beyond that of a sum of positive terms
	Slopes       []float64  // wᵢℓ′ᵢ; with an intercept they sum to zero
	SlopeNorm    float64    // bounds √Σ uᵢ²/wᵢ for those slopes u
	// ShrinkCost·(1−s)² + ShrinkSlope·(1−s) bounds the loss's share of the gap at the dual point s·Slopes.
	ShrinkCost, ShrinkSlope float64
	// Smoothness bounds ℓ″ near these predictions, and Sensitivity is how much of an error in
	// them typically reaches the slopes.
	Smoothness, Sensitivity float64
}

// NewEvaluation makes room for one.
func NewEvaluation(m *design.Matrix) (e Evaluation) {
	if e.Slopes = hugepage.Make[float64](m.Height()); m.Outputs > 1 {
		e.Intercepts = make([]wide.Sum, m.Outputs)
	}
	return e
}

// InterceptOf returns an output's intercept.
func (e *Evaluation) InterceptOf(output int) wide.Sum {
	if len(e.Intercepts) == 0 {
		return wide.Sum{High: e.Intercept, Low: e.InterceptLow}
	}
	return e.Intercepts[output]
}

// SetIntercept sets an output's intercept.
func (e *Evaluation) SetIntercept(output int, intercept wide.Sum) {
	if len(e.Intercepts) == 0 {
		e.Intercept, e.InterceptLow = intercept.High, intercept.Low
	} else {
		e.Intercepts[output] = intercept
	}
}

// Error bounds the rounding in an objective of some magnitude: that of its sums of so many terms,
// and what an error of some norm in the predictions can do to a smooth loss.
func (e *Evaluation) Error(terms int, magnitude, predictionError float64) float64 {
	return vec.SumRounding(terms)*magnitude + e.Rounding + predictionError*(e.SlopeNorm+e.Smoothness*predictionError/2)
}

// Slack bounds the loss's share of the duality gap at the dual point scale·Slopes.
// That share is convex in the scale and at most the value at 0, which gives the second bound.
func (e *Evaluation) Slack(scale float64) float64 {
	return (1 - scale) * min((1-scale)*e.ShrinkCost+e.ShrinkSlope, e.Value)
}
