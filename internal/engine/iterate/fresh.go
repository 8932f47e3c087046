package iterate

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/loss"
)

// Fresh is a view of a point in which everything is computed from the coefficients alone,
// so that no solver's rounding or guess can reach it.
type Fresh struct{ p *Point }

// Fresh returns that view, which follows the point.
func (p *Point) Fresh() Fresh { return Fresh{p} }

func (f Fresh) point() *Point {
	p := f.p
	if p.estimated != (estimated{}) {
		p.evaluated = p.evaluated && !p.estimated.loss
		p.differentiated, p.estimated = 0, estimated{}
	}
	return p
}

// Evaluation returns the state of the loss.
func (f Fresh) Evaluation() *loss.Evaluation { return f.point().Evaluation() }

// Predictions returns A·x for the columns as loaded, or nil if float64 cannot hold it.
func (f Fresh) Predictions() []float64 {
	if f.Evaluation(); f.p.summedExactly {
		return nil
	}
	return f.p.predict()
}

// Curvature returns each row's wᵢℓ″.
func (f Fresh) Curvature() []float64 { return f.point().Curvature() }

// Gradient returns the loss's gradient for every member.
func (f Fresh) Gradient() []float64 { return f.point().Gradient(f.p.Len()) }

// Objective returns F at the Model: the loss, plus the penalty unless that stands for a ball.
func (f Fresh) Objective() float64 {
	p := f.point()
	objective := p.Objective()
	if p.Ball != nil {
		objective = p.Evaluation().Value
	}
	gain, _ := p.InterceptLoss()
	return objective + gain
}

// Model returns the intercepts and the non-zeros, in terms of the matrix's own columns.
func (f Fresh) Model() (intercepts []float64, index []int, value []float64) {
	p := f.p
	// Each key is a coordinate and then its place among the members.
	keys := make([]int64, 0, p.NonZeros())
	for k, x := range p.x {
		if x != 0 {
			keys = append(keys, int64(p.columns[k].Index)<<32|int64(k))
		}
	}
	slices.Sort(keys)
	folded, _ := f.point().intercepts()
	for _, intercept := range folded {
		intercepts = append(intercepts, intercept.High)
	}
	index, value = make([]int, len(keys)), make([]float64, len(keys))
	for n, key := range keys {
		index[n], value[n] = int(key>>32), p.x[int32(key)]
	}
	return intercepts, index, value
}
