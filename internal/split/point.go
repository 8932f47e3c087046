package split

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/wide"
)

// point is a model on a working set.
type point struct {
	columns []int // increasing
	x       []float64
	// intercept is for the shifted columns, and for the response less its origin.
	intercept float64
}

// on returns the same model on another set, which holds its support.
func (p point) on(columns []int) point {
	moved, k := point{columns, make([]float64, len(columns)), p.intercept}, 0
	for n, j := range columns {
		for k < len(p.columns) && p.columns[k] < j {
			k++
		}
		if k < len(p.columns) && p.columns[k] == j {
			moved.x[n] = p.x[k]
		}
	}
	return moved
}

// toward returns the point a share of the way to another on the same set.
func (p point) toward(to point, share float64) point {
	between := point{p.columns, make([]float64, len(p.x)), p.intercept + share*(to.intercept-p.intercept)}
	for k, x := range p.x {
		between.x[k] = x + share*(to.x[k]-x)
	}
	return between
}

func (p point) support() (columns []int, values []float64) {
	for k, x := range p.x {
		if x != 0 {
			columns, values = append(columns, p.columns[k]), append(values, x)
		}
	}
	return columns, values
}

// measurement is what the parts have said of a point. It serves any λ.
type measurement struct {
	point
	certify.Sums
	// members has each one's product with the slopes, less its mean times their sum.
	members []candidate
	outside shortlist
	// folded is the intercept for the columns and the response as they came.
	folded wide.Sum
}

// objective returns F, times the total weight, when every column has the term t.
func (m *measurement) objective(t *penalty.Term) float64 {
	var total wide.Sum
	for _, x := range m.x {
		total.Add(t.Value(x))
	}
	return m.Value + total.Value()
}

// gap returns the duality gap on that scale.
func (m *measurement) gap(t *penalty.Term) float64 {
	var dual penalty.Dual
	dual.Reset()
	for k, c := range m.members {
		dual.Add(t, m.x[k], c.gradient, c.margin)
	}
	for _, c := range m.outside.candidates {
		dual.Add(t, 0, c.gradient, c.margin)
	}
	// The rest are uncounted, so none of them may lean on the ridge.
	dual.Add(&penalty.Term{L1: t.L1, Bounds: penalty.Unbounded}, 0, m.outside.rest, 0)
	return m.Gap(&dual, m.objective(t), len(m.x))
}

// improvesOn reports whether the objective is lower than another's, or within rounding of it.
func (m *measurement) improvesOn(old *measurement, t *penalty.Term) bool {
	before := old.objective(t)
	return m.objective(t) <= before+old.ObjectiveError(before, len(old.x))
}

// strongest returns the greatest force outside the set, without its margin.
func (m *measurement) strongest() (force float64) {
	for _, c := range m.outside.candidates {
		c.margin = 0
		force = math.Max(force, m.outside.force(c))
	}
	return force
}
