// Package chord gives a path its models between two solved values of λ, each with a gap of its
// own, for a pass over the rows and none over the matrix.
//
// The model is the same mixture of the two solutions as λ is of theirs, which for a Lasso is
// exact between breakpoints. So is the dual point. The dual is concave in that point and λ
// together, and strongly so in the point. With weights 1−τ and τ for the two ends,
//
//	F*(λ) ≥ (1−τ)·D₀ + τ·D₁ + τ(1−τ)/2·‖v₁ − v₀‖²
//
// in the norm of the loss's conjugate.
package chord

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Model is a point, in terms of the matrix's own columns.
type Model struct {
	Intercepts []float64
	Index      []int
	Value      []float64
}

// Anchor is a solved λ.
type Anchor struct {
	Model
	maker              *Maker
	lambda, smoothness float64
	// predictions include the intercept.
	predictions, dual []float64
	// floor is at most the dual's value at a point within doubt of dual.
	floor, doubt float64
	// These bound what rounding adds to an objective here: in the predictions, and in the intercept.
	objectiveError, interceptRise float64
}

// A Maker makes the anchors of one problem, and holds the scratch that its chords share.
type Maker struct {
	iterate.Problem
	// loss has no intercept of its own, and predictions count from the origins, which may be nil.
	loss        loss.Loss
	origins     []float64
	predictions []float64
	evaluation  loss.Evaluation
	spare       []*Anchor
}

// NewMaker returns the maker for a point's problem.
func NewMaker(p *iterate.Point) (*Maker, error) {
	data, origins := p.Loss().Centred()
	bare := *p.Matrix
	bare.Intercept = false
	l, err := p.Family.New(&bare, data)
	return &Maker{
		Problem: p.Problem, loss: l, origins: origins,
		predictions: make([]float64, bare.Height()), evaluation: loss.NewEvaluation(&bare),
	}, err
}

// Anchor returns the anchor at a certified point, or nil if its certificate cannot serve.
func (m *Maker) Anchor(p *iterate.Point, c *certify.Certificate, model Model) *Anchor {
	predictions := p.Fresh().Predictions()
	if c.Scale == 0 || predictions == nil {
		return nil
	}
	a := &Anchor{maker: m}
	if last := len(m.spare) - 1; last >= 0 {
		a, m.spare = m.spare[last], m.spare[:last]
	}
	e := p.Fresh().Evaluation()
	a.Model, a.lambda, a.smoothness = model, p.Lambda(), e.Smoothness
	a.predictions, a.dual = append(a.predictions[:0], predictions...), vec.Resized(a.dual, len(predictions))
	lastDigit := 0.0
	for k, folded := range model.Intercepts {
		intercept := e.InterceptOf(k).High
		vec.Axpy(intercept-vec.Entry(m.origins, k, 0), m.Matrix.Ones, m.Matrix.Section(a.predictions, k))
		lastDigit += vec.Epsilon * (math.Abs(folded) + math.Abs(intercept))
	}
	floats.ScaleTo(a.dual, c.Scale, e.Slopes)

	// Mixing adds a few roundings to each of the point's own, and their squares to the rise.
	const roundings = 4
	a.objectiveError = roundings*p.ObjectiveError() + c.SummaryError
	a.interceptRise = roundings * roundings * (4*p.PredictingLoss() + e.Smoothness*p.Matrix.TotalWeight*lastDigit*lastDigit)
	a.floor = c.Objective - c.Gap - p.ObjectiveError()
	a.doubt = 2*c.Drift*math.Sqrt(e.ShrinkCost) + math.Sqrt(2*c.SummaryError)
	return a
}

// Release gives up an anchor, which may be nil, so that its memory can serve another.
func (a *Anchor) Release() {
	if a != nil {
		a.maker.spare = append(a.maker.spare, a)
	}
}
