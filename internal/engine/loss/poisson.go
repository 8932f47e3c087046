package loss

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// poissonFamily is half the deviance: ℓ = y·log y − y·t − y + eᵗ. The mean is μ = eᵗ.
var poissonFamily = Family{
	Name:    "poisson",
	Traits:  Traits{Logarithmic: true, Smoothness: vec.Inf},
	Accepts: func(y float64) bool { return y >= 0 && y <= design.Huge },
	Domain:  "a count, from 0 to 1e100",
	Recedes: "single out rows whose counts are zero",
	New:     newPoisson,
}

const (
	// A row with no weight gets this offset, so that its mean is zero whatever is predicted.
	dropped = -1e300
	// The value is summed row by row if its terms cancel so far that it would be less precise than this.
	poissonPrecision = 1e-11
)

type poisson struct {
	*design.Matrix
	data     Data
	offsets  []float64 // or nil
	counts   []float64 // wᵢyᵢ
	positive []int32   // the rows where those are not zero
	// total is their sum. constant is the part of the value that no prediction changes, and
	// constantSize that of its terms.
	total, constant, constantSize float64
	base                          float64

	means, residuals, curvature []float64
}

func newPoisson(m *design.Matrix, d Data) (Loss, error) {
	p := &poisson{Matrix: m, data: d, offsets: d.Offsets, counts: make([]float64, m.Rows)}
	p.means, p.curvature = make([]float64, m.Rows), make([]float64, m.Rows)
	vec.Multiply(d.Y, m.Weights, p.counts)
	var last, logarithm float64 // most counts repeat
	for i, count := range p.counts {
		if count > 0 {
			if d.Y[i] != last {
				last, logarithm = d.Y[i], math.Log(d.Y[i])
			}
			term := count * (logarithm - vec.Entry(d.Offsets, i, 0) - 1)
			p.positive, p.constant, p.constantSize = append(p.positive, int32(i)), p.constant+term, p.constantSize+math.Abs(term)
		}
	}
	switch p.total = m.Sum(p.counts); {
	case p.total == 0 && m.Intercept:
		return nil, errors.New("poisson loss needs a count above zero, but every row that has weight is 0, so there is no minimiser")
	case design.Vanishes(kernels.Dense(d.Y)):
		return nil, errVanishes
	}
	if !m.Unweighted {
		p.residuals, p.offsets = make([]float64, m.Rows), make([]float64, m.Rows)
		for i, w := range m.Weights {
			p.offsets[i] = vec.Entry(d.Offsets, i, 0) + dropped*float64(vec.CountIf(w == 0))
		}
	}
	level := math.Log(cmp.Or(p.total/m.TotalWeight, 1))
	p.base = m.TotalWeight*(1+level*level) + offsetSquares(m, d.Offsets)
	return p, nil
}

func (p *poisson) Evaluate(predictions []float64, e *Evaluation) {
	e.Intercept = p.exponentiate(predictions)
	residuals := p.residuals
	if p.Unweighted {
		residuals = e.Slopes
	}
	copy(residuals, p.means)
	vec.Axpy(-1, p.data.Y, residuals)
	vec.Multiply(p.means, p.Weights, p.curvature)
	if !p.Unweighted {
		vec.Multiply(residuals, p.Weights, e.Slopes)
	}
	e.SlopeNorm, e.Smoothness = math.Sqrt(vec.Dot(residuals, e.Slopes)), max(vec.Peak(p.means), leastNormal)
	e.Sensitivity = math.Sqrt(vec.Dot(p.means, p.curvature) / p.TotalWeight)

	fitted, linear := p.Sum(p.curvature), vec.Dot(p.counts, predictions)
	e.Value = fitted - linear - e.Intercept*p.total + p.constant
	e.Rounding = vec.SumRounding(p.Rows) * (fitted + math.Abs(linear) + math.Abs(e.Intercept)*p.total + p.constantSize)
	if e.Rounding > poissonPrecision*e.Value {
		p.sumByRows(predictions, e)
		return
	}
	// The shrink cost is χ², Σ w(μ − y)²/μ, multiplied out.
	ratios := 0.0
	for _, i := range p.positive {
		ratios += p.counts[i] * (p.data.Y[i] / p.means[i])
	}
	e.ShrinkCost = min(fitted-2*p.total+ratios+4*e.Rounding, mostCost)
}

// exponentiate sets the means, and returns the intercept at which they add up to the counts.
func (p *poisson) exponentiate(predictions []float64) (intercept float64) {
	// If the sum is out of this range, the largest prediction is taken off first.
	const least, most = 1e-30, 1e30
	addOffsets(predictions, p.offsets, p.means)
	kernels.Exp(p.means)
	if !p.Intercept {
		return 0
	}
	sum := vec.Dot(p.means, p.Weights)
	if !(sum > least && sum < most) {
		addOffsets(predictions, p.offsets, p.means)
		intercept = -floats.Max(p.means)
		vec.Axpy(intercept, p.Ones, p.means)
		kernels.Exp(p.means)
		sum = vec.Dot(p.means, p.Weights)
	}
	floats.Scale(p.total/sum, p.means)
	return intercept + math.Log(p.total/sum)
}

// sumByRows is for a close fit to large counts. With d = t − log y, a row's loss is y·(eᵈ − 1 − d).
func (p *poisson) sumByRows(predictions []float64, e *Evaluation) {
	e.Value, e.Rounding, e.ShrinkCost = 0, 0, 0
	for i, y := range p.data.Y {
		if p.counts[i] == 0 {
			e.Value, e.ShrinkCost = e.Value+p.curvature[i], e.ShrinkCost+p.curvature[i]
			continue
		}
		d := predictions[i] + vec.Entry(p.data.Offsets, i, 0) + e.Intercept - math.Log(y)
		e.Value += p.counts[i] * (math.Expm1(d) - d)
		e.ShrinkCost += e.Slopes[i] / (p.means[i] + leastNormal) * (p.means[i] - y)
	}
	e.ShrinkCost = min(e.ShrinkCost, mostCost)
}

func (p *poisson) Curvature() []float64 { return p.curvature }

func (p *poisson) Balance(e *Evaluation, exactly bool) Correction {
	return shrinkExcess(p.Matrix, e, exactly)
}

func (p *poisson) Divergence(slopes, change []float64) Correction {
	return chiSquared(p.curvature, slopes, change)
}

func (p *poisson) Separation(a, b []float64) (squared, derivative float64) {
	return entropySeparation(p.counts, a, b)
}

func (p *poisson) Centred() (Data, []float64) { return p.data, nil }

func (p *poisson) Rise(shift float64) float64 {
	const small = 1e-4
	if math.Abs(shift) < small {
		return p.total * (1 + small) * shift * shift / 2
	}
	return p.total * (math.Expm1(shift) - shift)
}

func (p *poisson) Base(float64) float64 { return p.base }

// Yardsticks keeps to the size of the counts, unless there are none. Without an intercept, or with
// wild offsets, the null model's means can be far larger.
func (p *poisson) Yardsticks() (value, slopeNorm float64) {
	const mostLogRatio = 100 // of a count to its mean
	if p.total == 0 {
		return vec.Inf, vec.Inf
	}
	return mostLogRatio * p.total, math.Sqrt(vec.Dot(p.counts, p.data.Y))
}

// Margins lets a prediction fall where the count is zero, and holds every other still.
func (p *poisson) Margins() (margins []Margin) {
	zeros := 0
	for i, w := range p.Weights {
		if w > 0 {
			margins, zeros = append(margins, Margin{None, i}), zeros+vec.CountIf(p.data.Y[i] == 0)
		}
		if w > 0 && p.data.Y[i] > 0 {
			margins = append(margins, Margin{i, None})
		}
	}
	if zeros == 0 {
		return nil
	}
	return margins
}
