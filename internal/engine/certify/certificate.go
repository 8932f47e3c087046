// Package certify bounds how far a point is from optimal.
//
// With a loss f of the predictions t = Ax + b, and a penalty hⱼ for each coefficient, the
// problem and its dual are
//
//	minimise  F(x, b) = f(t) + Σⱼ hⱼ(xⱼ)
//	maximise  D(v)    = −f*(v) − Σⱼ hⱼ*(−aⱼ·v),   over v with Σᵢ vᵢ = 0 if there is an intercept.
//
// Every v has D(v) ≤ F*, and the gap F − D is a sum of slacks, none of them negative:
//
//	[f(t) + f*(v) − v·t]  +  Σⱼ [hⱼ(xⱼ) + hⱼ*(−aⱼ·v) + xⱼ·aⱼ·v]
//
// The dual point is v = s·(u + δ). Here u is the loss's slopes ∇f(t), and the scale s ≤ 1 brings
// every aⱼ·v within its threshold. No scale helps a column whose threshold is zero, and a small
// gradient there proves nothing: beside a nearly equal column it can hide a large gain. So the
// correction δ makes those gradients exactly zero, and its size is charged to the gap.
//
// On a ball N(x) ≤ R, the penalty is λ·N for a multiplier λ. Then D(v) − λR ≤ F*, and the gap
// has one more slack, λ·(R − N(x)).
//
// v is never stored. What is computed is a vector near it, and a bound on the distance, from
// which each gradient is known within an interval. The slacks take the worse end.
package certify

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/screen"
	"github.com/lariat-go/lariat/internal/engine/summary"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Certificate bounds a point's error. It is made afresh from the coefficients, over all columns.
type Certificate struct {
	Objective float64
	// Gap is at least F − F*, unless the assessment is Gapless.
	Gap float64
	// Assessment is for the algorithm that goes on from here.
	Assessment Assessment
	// If Scale is not zero, the dual point is that multiple of the slopes, to within the share Drift.
	Scale, Drift float64
	// SummaryError bounds what a summary's rounding adds to the objective. Coarse says that its
	// rounding is too large for this point to be certified on it.
	SummaryError float64
	Coarse       bool
}

// Certifier makes certificates for one point.
type Certifier struct {
	Tolerance float64
	// Summary, if not nil, is what the point's problem is. Certificates are then the original's.
	Summary *summary.Summary

	p       *iterate.Point
	scanner screen.Finder
	budget  *effort.Budget
	random  random.Source
	// These two fit the unpenalised members.
	stepper *newton.Stepper
	exact   *newton.Exact
	sum     penalty.Dual
	errors  []float64
	// These mark a problem that may yet have no minimiser: at λ = 0, and at any λ.
	undecided, unpenalisedUndecided bool
}

// New returns the certifier of a point. It spends none of the budget's epochs.
func New(p *iterate.Point, tolerance float64, budget *effort.Budget, source random.Source) *Certifier {
	return &Certifier{
		Tolerance: tolerance, p: p, scanner: screen.NewFinder(p.Matrix, p.Penalty, p.Members()), budget: budget, random: source,
		stepper: newton.NewStepper(p, source), exact: newton.NewExact(p, budget),
	}
}

// Certify fits the unpenalised columns, and then bounds the point's error.
func (c *Certifier) Certify() (*Certificate, error) {
	p, fresh := c.p, c.p.Fresh()
	if p.Set != nil {
		return c.certifyInSet(fresh), nil
	}
	if c.gapless() {
		c.fitUnpenalised()
		a, err := c.assessStationarity(fresh)
		return &Certificate{Objective: fresh.Objective(), Assessment: a}, err
	}
	c.fitUnpenalisedExactly(nil)
	certificate, err := c.prove(fresh, c.exact, newton.Interior(p, p.Unpenalised()), p.Unpenalised(), false)
	if err != nil || c.Converged(certificate) {
		return certificate, err
	}
	if c.Summary != nil {
		return certificate, nil // its bound holds only for the plain dual point
	}
	// If the assessment is well inside the tolerance, then only rounding is in the way.
	if a := certificate.Assessment; c.within(2*(a.Gap+c.ballSlack()), certificate.Objective) {
		return c.Sharpen(certificate)
	}
	return certificate, nil
}

// Sharpen returns a certificate for the same point that owes as little as it can to rounding.
//
// Where thresholds are tiny or coefficients cancel, last digits leave gradients that no x can
// remove. But a dual point need not come from any x. So this takes the Newton step that x
// cannot, on the whole support, and adds it to the slopes alone.
func (c *Certifier) Sharpen(old *Certificate) (*Certificate, error) {
	p, best := c.p, old.Gap
	if p.Set != nil || old.Assessment.Gapless || !vec.Finite(old.Objective) {
		return old, nil
	}
	if err := c.admitDoubtful(&old.Assessment); err != nil {
		return nil, err
	}
	sharp, err := c.prove(p.Fresh(), c.exact, newton.Interior(p, p.Unpenalised()), p.Unpenalised(), true)
	// A basis costs the square of its size, and the few worst columns are often all that is wrong.
	const firstFace, faceGrowth = 32, 3
	support := newton.Interior(p, p.Len())
	for size := firstFace; err == nil && !c.Converged(sharp) && size < min(len(support.Members)/2, basis.Limit); size *= faceGrowth {
		best = min(best, sharp.Gap)
		sharp, err = c.prove(p.Fresh(), newton.NewExact(p, c.budget), c.noisiest(support, size), p.Unpenalised(), true)
	}
	if err == nil && !c.Converged(sharp) && len(support.Members) <= basis.Limit {
		best = min(best, sharp.Gap)
		sharp, err = c.prove(p.Fresh(), newton.NewExact(p, c.budget), support, p.Len(), true)
	}
	if err != nil {
		return nil, err
	}
	sharp.Gap = min(best, sharp.Gap)
	return sharp, nil
}

// noisiest returns the part of a face that is unpenalised, and so many more members: those whose
// gradients are furthest past their thresholds, with an allowance for what the others' step adds.
func (c *Certifier) noisiest(face newton.Face, size int) newton.Face {
	p := c.p
	gradient, noise, terms := p.Fresh().Gradient(), p.Noise()/100, p.Majorants()
	excess := func(k int) float64 {
		t := &terms[k]
		return (math.Abs(t.Violation(p.X()[k], gradient[k])) + noise*p.Columns()[k].Norm) / math.Abs(t.Slope(p.X()[k], p.X()[k]))
	}
	members := slices.DeleteFunc(slices.Clone(face.Members), func(k int) bool { return k < p.Unpenalised() })
	slices.SortFunc(members, func(a, b int) int { return cmp.Compare(excess(b), excess(a)) })
	part := newton.Interior(p, p.Unpenalised())
	for _, k := range members[:min(size, len(members))] {
		part.Add(p, k, gradient[k])
	}
	return part
}

// admitDoubtful makes members of the candidates that rounding may put on either side of
// their threshold, since a member's gradient is known more exactly. Any block may be such.
func (c *Certifier) admitDoubtful(a *Assessment) error {
	p, doubt := c.p, vec.SumRounding(c.p.Matrix.Rows)*c.p.SlopeNorm()+a.Noise
	for _, outside := range a.Candidates {
		t, margin := p.Term(outside.Column), outside.Error(doubt)
		sure := t.Violation(0, outside.Gradient-margin)*t.Violation(0, outside.Gradient+margin) > 0 || !t.MayViolate(0, outside.Gradient, margin)
		if sure && t.Norm == 0 || p.Has(outside.Column) {
			continue
		}
		if err := p.Admit(outside.Column); err != nil {
			return err
		}
	}
	return nil
}

// fitUnpenalised minimises over the unpenalised members, as far as float64 can see.
func (c *Certifier) fitUnpenalised() {
	_ = c.stepper.FitUnpenalised(&effort.Budget{Context: c.budget.Context, Limit: effort.DefaultEpochs}, nil) // only afterStep can fail
}

// fitUnpenalisedExactly goes on along the differences of nearly equal columns.
func (c *Certifier) fitUnpenalisedExactly(visit func()) {
	const negligible = 1e-4 // of the tolerance
	p := c.p
	if p.Unpenalised() == 0 {
		return
	}
	p.Fresh().Evaluation()
	// Under an approximate model float64 steps are the dearer way to finish.
	if !p.Family.Approximate || visit != nil || p.Unpenalised() > basis.Limit {
		c.fitUnpenalised()
	}
	scale := p.Objective()
	if _, kinked := p.Loss().(loss.Kinked); kinked && visit != nil {
		scale = square(p.SlopeNorm()) // which λmax rests on, and which outliers may be far above
	}
	c.exact.Improve(p.Unpenalised(), negligible*min(c.Tolerance, DefaultTolerance)*scale, visit)
}

func (c *Certifier) gapless() bool {
	return c.p.Lambda() == 0 && c.p.Ball == nil && !c.p.Penalty.Bounded(c.p.Matrix.Coordinates())
}
