package summary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/pick"
	"github.com/lariat-go/lariat/kernels"
)

const (
	// mostCentred bounds the entries of the columns that are copied to be centred, at 128 MiB.
	mostCentred = 16 << 20
	// A fold takes its left-out rows' moments off those of all the rows, if they have at most
	// this share of the weight. It copies their entries, so those are bounded too.
	mostLeftOut, mostLeftOutEntries = 0.4, 4 << 20
)

// moments holds the weighted sums and products of some columns, about zero.
type moments struct {
	matrix   *design.Matrix
	columns  []design.Column
	products *gram.Matrix
	// constants are the columns that the loss cannot see, and only the intercept has to cancel.
	constants []design.Column
}

// newMoments returns nil if the fit was cancelled.
func newMoments(m *design.Matrix, columns []design.Column, budget *effort.Budget) *moments {
	products := gram.New(m)
	if plan := products.Plan(columns); !products.Extend(&plan, make([]float64, len(columns)), m.TotalWeight, budget) {
		return nil
	}
	return &moments{matrix: m, columns: columns, products: products}
}

// momentsOf returns those of the columns that the loss can see, and then of the response. It
// returns nil for what the original problem must deal with: a value out of range, or a
// constant response.
func momentsOf(p iterate.Problem, budget *effort.Budget) *moments {
	m := p.Matrix
	var columns, constants []design.Column
	loader, centred := m.NewLoader(true), 0
	for j := range m.Cols {
		if p.Penalty.Excludes(j) {
			continue
		}
		c, err := loader.Load(j)
		centred += m.Rows * vec.CountIf(c.Shift.High != 0)
		if err != nil || centred > mostCentred || c.Norm > 0 && c.Norm < math.Sqrt(design.Tiny) {
			return nil
		}
		if c.Norm > 0 {
			columns = append(columns, c)
		} else {
			constants = append(constants, c)
		}
	}
	y := design.Column{Index: m.Cols, Vector: kernels.Dense(p.Data.Y)}
	if m.Intercept {
		values := make([]float64, m.Rows)
		y.Shift, y.Vector = m.Centre(y.Vector, values), kernels.Dense(values)
		y.Sum = m.WeightedSum(y.Vector)
	}
	if y.Norm = math.Sqrt(m.WeightedSquares(y.Vector)); y.Norm < math.Sqrt(design.Tiny) {
		return nil
	}
	all := newMoments(m, append(columns, y), budget)
	if all != nil {
		all.constants = constants
	}
	return all
}

// difference is the moments of all the rows, less those of the rows that a fold leaves out.
// Each has its own unit of weight, which these factors turn into the fold's.
type difference struct {
	all, leftOut         *moments
	allUnit, leftOutUnit float64
}

// sharesMoments reports whether a design is a fold that takes the difference.
func sharesMoments(m *design.Matrix) bool {
	if m.Lane == nil {
		return false
	}
	rows, weight, total := 0.0, 0.0, 0.0
	for i, kept := range m.Weights {
		w := 1.0
		if m.Lane.Weights != nil {
			w = m.Lane.Weights[i]
		}
		if total += w; kept == 0 && w > 0 {
			rows, weight = rows+1, weight+w
		}
	}
	return weight > 0 && weight <= mostLeftOut*total && rows*float64(m.Entries)/float64(m.Rows) <= mostLeftOutEntries
}

// differenceOf returns the problem's moments, or nil as momentsOf does.
func differenceOf(p iterate.Problem, budget *effort.Budget) *difference {
	m := p.Matrix
	if !sharesMoments(m) {
		if own := momentsOf(p, budget); own != nil {
			return &difference{all: own, allUnit: 1}
		}
		return nil
	}
	all := lanes.Shared(m.Lane.Data, func() *moments {
		var err error
		if p.Matrix, err = m.Reweighted(m.Lane.Weights); err != nil {
			return nil
		}
		return momentsOf(p, budget)
	})
	if all == nil {
		return nil
	}
	var rows []int32
	var weights []float64
	for i, w := range all.matrix.Weights {
		if m.Weights[i] == 0 && w > 0 {
			rows, weights = append(rows, int32(i)), append(weights, w)
		}
	}
	d := &difference{all: all, allUnit: 1 / all.matrix.Weights[slices.Index(m.Weights, 1)]}
	if len(rows) == 0 {
		return d // their weights are too small to count beside the others
	}
	if d.leftOut = all.onRows(rows, weights, m.Threads, budget); d.leftOut == nil {
		return nil
	}
	d.leftOutUnit = d.allUnit * slices.Max(weights)
	return d
}

// onRows returns the same columns' moments on some of the rows.
func (all *moments) onRows(rows []int32, weights []float64, threads int, budget *effort.Budget) *moments {
	picker := pick.New(all.matrix.Rows, rows)
	columns := make([]design.Column, len(all.columns))
	for k, c := range all.columns {
		columns[k].Vector = picker.Pick(c.Vector)
	}
	m := design.Bare(len(rows), len(columns), weights, threads)
	for k := range columns {
		if all.matrix.Intercept {
			columns[k].Sum = m.WeightedSum(columns[k].Vector)
		}
	}
	return newMoments(m, columns, budget)
}

func (d *difference) sum(k int) float64 {
	sum := d.allUnit * d.all.columns[k].Sum
	if d.leftOut != nil {
		sum -= d.leftOutUnit * d.leftOut.columns[k].Sum
	}
	return sum
}

// products writes the first of column k's.
func (d *difference) products(k int, row []float64) {
	floats.ScaleTo(row, d.allUnit, d.all.products.Row(k)[:len(row)])
	if d.leftOut != nil {
		vec.Axpy(-d.leftOutUnit, d.leftOut.products.Row(k)[:len(row)], row)
	}
}
