package split

import (
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/internal/moments"
)

// A column whose variance is under this share of its mean square is centred by the parts, which
// costs a copy in every round. Any other loses under two digits to its mean.
const shiftedShare = 1e-3

// rows is a matrix that is known only through sums over its rows.
type rows struct {
	ask       func(*question) (*answer, error)
	family    *loss.Family
	intercept bool

	census
	// common is what every question holds.
	common question
	// These describe the columns, less any shifts. A spread bounds the distance from the mean.
	means, norms, spreads []float64
	constant              []bool  // but for rounding, so that the loss cannot see it
	null                  float64 // the null model's loss, once it has been measured
}

// survey must come first.
func (r *rows) survey() error {
	r.common = question{header: header{kind: askSurvey, family: slices.Index(loss.Families, r.family)}}
	a, err := r.ask(&r.common)
	if err != nil {
		return err
	}
	r.census, r.common.unit = a.census, a.census.unit
	switch size := max(-r.low, r.high); {
	case r.parts == 0:
		return errors.New("there is no row whose weight is above zero")
	case !r.family.Quadratic && r.low == r.high:
		return errors.New("logistic loss needs two classes, but only one has any weight")
	case size > 0 && size < design.Tiny:
		return errors.New("y: its values are too small to fit (all are below 1e-100); rescale it")
	case r.family.Quadratic && r.intercept:
		r.common.origin = r.mean
	}
	for j, squares := range a.squares {
		mean := a.sums[j] / r.weight
		if !(squares <= design.Huge*design.Huge*r.weight) {
			return design.TooLarge(j)
		}
		if r.intercept && mean*a.sums[j] > (1-shiftedShare)*squares {
			r.common.shifted, r.common.shifts = append(r.common.shifted, j), append(r.common.shifts, mean)
		}
	}
	if len(r.common.shifted) > 0 {
		if a, err = r.ask(&r.common); err != nil {
			return err
		}
	}
	r.describe(a.sums, a.squares)
	for n, j := range r.common.shifted {
		r.constant[j] = a.ranges[n].high-a.ranges[n].low <= moments.ConstantRange*math.Abs(r.common.shifts[n])
	}
	return nil
}

// describe takes over the columns' sums and squares.
func (r *rows) describe(sums, squares []float64) {
	r.means, r.norms, r.spreads, r.constant = sums, squares, make([]float64, len(sums)), make([]bool, len(sums))
	// The squares, the sum twice, and the weight each have a sum's rounding.
	rounding := 4 * vec.SumRounding(r.additions())
	for j, total := range squares {
		mean := float64(vec.CountIf(r.intercept)) * sums[j] / r.weight
		r.spreads[j] = math.Sqrt(max(total-mean*sums[j], 0) + rounding*total)
		r.means[j], r.norms[j] = mean, math.Sqrt(total)
	}
}

// additions bounds those that a row's term goes through: in its part, and then between parts.
func (r *rows) additions() int { return r.longest + r.parts }

// start returns the null model.
func (r *rows) start() point {
	if !r.intercept || r.family.Quadratic {
		return point{}
	}
	return point{intercept: 2 * math.Atanh(max(vec.Epsilon-1, min(r.mean, 1-vec.Epsilon)))}
}

// about returns a question about some points on one set.
func (r *rows) about(k kind, points ...point) *question {
	q := r.common
	q.kind, q.columns = k, points[0].columns
	for _, p := range points {
		q.x, q.intercepts = append(q.x, p.x...), append(q.intercepts, p.intercept)
	}
	return &q
}

// measure takes one round for all the points.
func (r *rows) measure(points []point, wanted selection) ([]*measurement, error) {
	a, err := r.ask(r.about(askGradients, points...))
	if err != nil {
		return nil, err
	}
	measured := make([]*measurement, len(points))
	for n, p := range points {
		m := r.newMeasurement(p, a.totals[n])
		m.outside.selection = wanted
		centre := r.centrer(m)
		for j, product := range a.gradients[n*len(r.means):][:len(r.means)] {
			if k := len(m.members); k < len(p.columns) && p.columns[k] == j {
				m.members = append(m.members, centre(j, product))
			} else {
				m.outside.offer(centre(j, product))
			}
		}
		m.outside.trim()
		measured[n] = m
	}
	return measured, nil
}

// measureMembers leaves out the other columns, so its gap is that of the working set's problem.
func (r *rows) measureMembers(k kind, p point) (*measurement, *answer, error) {
	a, err := r.ask(r.about(k, p))
	if err != nil {
		return nil, nil, err
	}
	m := r.newMeasurement(p, a.totals[0])
	centre := r.centrer(m)
	for n, j := range p.columns {
		m.members = append(m.members, centre(j, a.gradients[n]))
	}
	return m, a, nil
}

// centrer returns what makes a candidate from a column's product with the slopes.
func (r *rows) centrer(m *measurement) func(j int, product float64) candidate {
	rounding, imbalance := m.Doubt()
	return func(j int, product float64) candidate {
		if r.constant[j] {
			return candidate{column: j}
		}
		return candidate{j, product - r.means[j]*m.Slope, rounding*r.norms[j] + imbalance*r.spreads[j]}
	}
}

func (r *rows) newMeasurement(p point, totals loss.Totals) *measurement {
	m := &measurement{point: p, folded: r.offset(p), members: make([]candidate, 0, len(p.x))}
	m.Sums = certify.Sums{Family: r.family, Totals: totals, Intercept: r.intercept, TotalWeight: r.weight, Additions: r.additions()}
	m.folded.Add(p.intercept)
	m.folded = m.folded.Rounded()
	if len(p.x) == 0 {
		r.null = totals.Value
	}
	// As in iterate.Point.PredictionError. The model's own intercept also lacks the low part.
	size := 2*r.null + r.weight*p.intercept*p.intercept
	for k, x := range p.x {
		part := x * r.norms[p.columns[k]]
		size += part * part
	}
	m.PredictionError = vec.SumRounding(len(p.x))*math.Sqrt(size) + math.Abs(m.folded.Low)*math.Sqrt(r.weight)
	return m
}

// offset returns what the origin and the shifts add to a point's intercept.
func (r *rows) offset(p point) wide.Sum {
	offset := wide.Sum{High: r.common.origin}
	for n, x := range p.on(r.common.shifted).x {
		offset.AddProduct(-x, r.common.shifts[n])
	}
	return offset
}
