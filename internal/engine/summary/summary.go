// Package summary stands in for a tall least-squares problem with a square one.
//
// If RᵀR is the weighted, centred Gram matrix of [A y], then the loss at x is ½‖R·(x, −1)‖². So
// R's columns are a design and a response with the same loss, no weights, no intercept, and one
// row for each column. A long path then reads the matrix once, and not twice for each λ.
//
// RᵀR is the Gram matrix only to within rounding, and [Summary.Widen] charges that to the gap.
package summary

import (
	"math"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// Summary is the square problem. It keeps the original's penalty, column numbers and mean loss.
type Summary struct {
	Problem  iterate.Problem
	Original iterate.Problem

	// These have an entry for each column, and then the response's. The norms are those that
	// rounding is relative to, on the square problem's scale.
	norms []float64
	means []wide.Sum
	// Each entry of RᵀR is right to within doubt times the two norms.
	doubt float64
	// reach is the largest ratio of a column's norm to its L1 weight at λ = 1.
	reach float64
}

// New returns the summary of a squared loss, or nil if it has none or the fit was cancelled.
func New(original iterate.Problem, budget *effort.Budget) *Summary {
	m, d := original.Matrix, differenceOf(original, budget)
	if d == nil {
		return nil
	}
	columns, rows := d.all.columns, len(d.all.columns)
	s := &Summary{Original: original, norms: make([]float64, m.Cols+1), means: make([]wide.Sum, m.Cols+1)}
	means, squares, diagonal := make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for k, c := range columns {
		means[k], squares[k] = d.sum(k)/m.TotalWeight, d.allUnit*c.Norm*c.Norm
		s.means[c.Index] = c.Shift
		s.means[c.Index].Add(means[k])
	}
	for _, c := range d.all.constants {
		s.means[c.Index] = c.Shift
	}
	factor := cholesky.Factor{Ridge: gram.Margin}
	for factor.Len() < rows && !budget.Cancelled() {
		factor.Append(min(quadratic.FactorStretch, rows-factor.Len()), func(k int, row []float64) {
			d.products(k, row)
			vec.Axpy(-means[k]*m.TotalWeight, means[:k+1], row)
			diagonal[k], row[k] = row[k], max(row[k], gram.Margin*squares[k])
		})
	}
	if factor.Len() < rows {
		return nil
	}

	scale := math.Sqrt(float64(rows) / m.TotalWeight)
	values := make([]float64, rows*(m.Cols+1))
	for k, c := range columns {
		root := factor.Row(k)
		vec.Axpy(scale, root, values[c.Index*rows:][:len(root)])
		s.norms[c.Index] = scale * math.Sqrt(squares[k])
		// What was added to the diagonal, to get past dependent columns.
		s.doubt = max(s.doubt, math.Abs(vec.Dot(root, root)-diagonal[k])/squares[k])
		if c.Index < m.Cols {
			s.reach = max(s.reach, s.norms[c.Index]/(original.Penalty.Unit(c.Index)*original.Penalty.L1Ratio))
		}
	}
	// Centring, the products, the two means and their difference each have the rounding of a
	// sum over the rows. The factor has that of sums over the columns.
	s.doubt += 6*vec.SumRounding(m.Rows) + 4*vec.SumRounding(rows)
	if !vec.Finite(s.doubt*s.reach) || s.pose(rows, values) != nil {
		return nil
	}
	return s
}

// pose makes the square problem from its columns and response, laid end to end.
func (s *Summary) pose(rows int, values []float64) error {
	cols := s.Original.Matrix.Cols
	offsets := make([]int64, cols+1)
	for j := range offsets {
		offsets[j] = int64(j * rows)
	}
	columns, err := kernels.NewColumns(rows, offsets, nil, values[:cols*rows])
	if err != nil {
		return err
	}
	s.Problem = s.Original
	s.Problem.Data.Y = values[cols*rows:]
	s.Problem.Matrix, err = design.New(columns, nil, false, s.Original.Matrix.Threads)
	return err
}

// Intercept returns the original's best intercept for some coefficients.
func (s *Summary) Intercept(index []int, value []float64) float64 {
	intercept := s.means[len(s.means)-1]
	for k, j := range index {
		intercept.AddScaled(-value[k], s.means[j])
	}
	return intercept.Value()
}

// Widen turns the gap of the square problem's point, proved at a multiple of its own slopes,
// into a gap for the original. It also bounds how far the two objectives differ, and returns the drift δ.
//
// With size = Σ normⱼ·|xⱼ|, and the response's norm, the loss is right to within
// doubt·size²/2, and each gradient to within a share δ of its L1 weight. Shrinking the dual
// point by 1 + δ makes up for that. By convexity it adds at most 2δ times the penalty to the
// penalty's slacks, and δ times the loss's root to the root of the loss's.
func (s *Summary) Widen(p *iterate.Point, gap float64) (widened, objectiveError, drift float64) {
	response := len(s.norms) - 1
	size, intercept := s.norms[response], math.Abs(s.means[response].High)
	for k, x := range p.X() {
		j := p.Columns()[k].Index
		size, intercept = size+s.norms[j]*math.Abs(x), intercept+math.Abs(s.means[j].High*x)
	}
	lastDigit := vec.Epsilon * intercept
	objectiveError = (s.doubt*size*size + p.Matrix.TotalWeight*lastDigit*lastDigit) / 2
	drift = s.doubt * size * s.reach / p.Lambda()
	root := math.Sqrt(gap) + drift*math.Sqrt(p.Evaluation().Value)
	return root*root + 2*drift*penalty.Value(p.Terms(), p.X()) + 2*objectiveError, objectiveError, drift
}
