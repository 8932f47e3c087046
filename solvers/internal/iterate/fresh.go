package iterate

import (
	"cmp"
	"slices"

	"github.com/lariat-go/lariat/solvers/internal/loss"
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

// Model returns the intercept and the non-zeros, in terms of the matrix's own columns.
func (f Fresh) Model() (intercept float64, index []int, value []float64) {
	p := f.p
	support := make([]int, 0, p.NonZeros())
	for k, x := range p.x {
		if x != 0 {
			support = append(support, k)
		}
	}
	slices.SortFunc(support, func(a, b int) int { return cmp.Compare(p.columns[a].Index, p.columns[b].Index) })
	folded, _ := f.point().intercept()
	index, value = support, make([]float64, len(support))
	for n, k := range support {
		index[n], value[n] = p.columns[k].Index, p.x[k]
	}
	return folded.High, index, value
}
