package certify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
)

// dualPoint stands for an exact vector u + δ, whose entries sum to zero if they must.
type dualPoint struct {
	// slopes is within Doubt of it, so their products with a column differ by at most that times its norm.
	slopes []float64
	loss.Correction
	// gradient is each member's product with it, to within errors.
	gradient, errors []float64
	// charge covers the columns that count as dependent, yet are not quite.
	charge float64
}

// plainDual takes the slopes as they are. δ only removes the rounding in their sum.
func (c *Certifier) plainDual(fresh iterate.Fresh, exactly bool) *dualPoint {
	d := &dualPoint{slopes: fresh.Evaluation().Slopes, Correction: c.p.Loss().Balance(fresh.Evaluation(), exactly)}
	if exactly {
		c.measure(d, true)
	} else {
		d.gradient = fresh.Gradient()
		c.setErrors(d, false)
	}
	return d
}

// correctedDual takes δ from a Newton step, which fixes the gradients on the step's face.
func (c *Certifier) correctedDual(fresh iterate.Fresh, step *newton.ExactStep, correction loss.Correction, exactly bool) *dualPoint {
	p := c.p
	d := &dualPoint{slopes: floats.AddTo(make([]float64, len(step.Slopes)), fresh.Evaluation().Slopes, step.Slopes)}
	// The step's error is in the curvature's norm.
	steepness := math.Sqrt(max(p.Smoothness(), 1))
	d.Doubt = correction.Shrinking*p.SlopeNorm() + steepness*(step.Error+vec.Epsilon*math.Sqrt(step.Decrement)) + vec.Epsilon*p.SlopeNorm()
	d.Shrinking, d.Divergence = correction.Shrinking, square(math.Sqrt(correction.Divergence)+step.Error)
	terms := p.Majorants()
	c.measure(d, exactly)
	for n, k := range step.Members {
		ridge := terms[k].L2
		d.gradient[k] = -(step.PenaltySlopes[n] + ridge*step.X[n])
		d.errors[k] = d.Shrinking * math.Abs(d.gradient[k])
		if ridge > 0 {
			d.errors[k] += math.Sqrt(ridge)*step.Error + vec.Epsilon*math.Abs(d.gradient[k])
		}
	}
	for _, dependent := range step.Dependent {
		c.imply(d, step, dependent)
	}
	return d
}

// imply gives a dependent column the gradient that follows from the others'. What really
// remains of the column is charged at first order, for a move as long as the point is large.
func (c *Certifier) imply(d *dualPoint, step *newton.ExactStep, dependent basis.Dependence) {
	p, own := c.p, step.Members[dependent.Column]
	var gradient wide.Sum
	d.errors[own] = 0
	for n, share := range dependent.Coefficients {
		if k := step.Members[n]; k != own && share != 0 {
			gradient.AddProduct(-share, d.gradient[k])
			d.errors[own] += math.Abs(share) * (d.errors[k] + vec.Epsilon*math.Abs(d.gradient[k]))
		}
	}
	d.gradient[own] = gradient.Value()
	reach := math.Abs(p.X()[own]) + p.PlainSize()/p.Columns()[own].Norm
	d.charge += dependent.Norm * (p.SlopeNorm() + math.Sqrt(step.Decrement)) * reach
}

// measure computes the members' gradients, in double-double if exactly.
func (c *Certifier) measure(d *dualPoint, exactly bool) {
	m, columns := c.p.Matrix, c.p.Columns()
	d.gradient = make([]float64, len(columns))
	if exactly {
		totals := m.ExactSums(d.slopes)
		for k := range columns {
			d.gradient[k] = m.ExactProduct(&columns[k], d.slopes, totals).Value()
		}
	} else {
		m.Products(columns, d.slopes, d.gradient)
	}
	c.setErrors(d, exactly)
}

// setErrors allows for the doubt, and for each dot product's rounding. By Cauchy–Schwarz none
// of its partial sums is larger than the product of the two norms.
func (c *Certifier) setErrors(d *dualPoint, exactly bool) {
	columns, slopeNorm := c.p.Columns(), d.norm(c.p)
	d.errors = vec.Resized(c.errors, len(columns))
	c.errors = d.errors
	for k := range columns {
		rounding := vec.Epsilon * math.Abs(d.gradient[k])
		if !exactly {
			rounding = vec.SumRounding(columns[k].Vector.Len()) * slopeNorm * columns[k].Norm
		}
		d.errors[k] = d.Doubt*columns[k].Norm + rounding
	}
}

// norm bounds that of the slopes.
func (d *dualPoint) norm(p *iterate.Point) float64 {
	return p.SlopeNorm() + math.Sqrt(2*p.Smoothness()*d.Divergence)
}

// forgive stands in for the correction where the unpenalised columns are too many for a basis.
// It charges gradients that are within rounding at first order, which assumes that those
// columns are not nearly dependent.
func (c *Certifier) forgive(d *dualPoint, face newton.Face) {
	p := c.p
	d.gradient = slices.Clone(d.gradient)
	noise, largest := p.Noise(), 0.0
	for _, k := range face.Members {
		if size := math.Abs(d.gradient[k]) / p.Columns()[k].Norm; size <= noise {
			largest, d.gradient[k], d.errors[k] = max(largest, size), 0, 0
		}
	}
	d.charge = largest * math.Sqrt(float64(len(face.Members))) * p.Size()
}

func square(v float64) float64 { return v * v }
