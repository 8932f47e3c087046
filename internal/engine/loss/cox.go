package loss

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// coxFamily is the negative logarithm of the partial likelihood. Each death adds
// w·(log Σ w·eᵗ − t), where the sum is over its risk set: the rows whose time is not earlier.
// Under Efron's rule the l-th of d tied deaths leaves l/d of them out of that sum, and each has
// their mean weight. Where that mean is under 1 the sum is divided by it, so that f ≥ 0.
var coxFamily = Family{
	Name:    "cox",
	Traits:  Traits{Approximate: true, Logarithmic: true, Invariant: true, Smoothness: vec.Inf},
	Accepts: func(time float64) bool { return time >= 0 && vec.Finite(time) },
	Domain:  "a time that is finite and not negative",
	Recedes: "rank every death first in its risk set",
	New:     newCox,
}

// A risk set's sum counts in a new unit once a prediction is this far above the last unit's.
const widestSpan = 100

type cox struct {
	*design.Matrix
	riskSets
	data Data
	base float64

	// These follow the rows of riskSets. A row's risk is w·eᵗ, in its set's unit.
	predictions, risks []float64
	sums               []riskSum
	expected           []float64 // each row's expected deaths, which bound the Hessian
}

// riskSum is a risk set at the last predictions.
type riskSum struct {
	unit         float64 // as a logarithm
	carry        float64 // the previous set's unit, in this one's
	rest, dying  float64 // the risks of those who outlive its time, and of those who do not
	hazard, last float64 // what it adds to the cumulative hazard of each of those kinds
}

func newCox(m *design.Matrix, d Data) (Loss, error) {
	sets := newRiskSets(m, d.Y, d.Events)
	if len(sets.sets) == 0 {
		return nil, errors.New("cox loss needs an event, but every row that has weight is censored")
	}
	return &cox{
		Matrix: m, riskSets: sets, data: d, base: m.TotalWeight + offsetSquares(m, d.Offsets),
		predictions: make([]float64, len(sets.rows)), risks: make([]float64, len(sets.rows)),
		sums: make([]riskSum, len(sets.sets)), expected: make([]float64, m.Rows),
	}, nil
}

func (c *cox) Evaluate(predictions []float64, e *Evaluation) {
	c.exponentiate(predictions)
	e.Intercept, e.Value, e.Rounding, e.ShrinkCost = 0, 0, 0, 0
	total, first := 0.0, 0
	for k, set := range c.sets {
		sum := &c.sums[k]
		sum.rest, sum.dying = total*sum.carry+floats.Sum(c.risks[first:set.firstDeath]), floats.Sum(c.risks[set.firstDeath:set.end])
		total, first = sum.rest+sum.dying, set.end
		c.addDeaths(&set, sum, e)
	}
	c.accumulate()
	copy(e.Slopes, c.expected)
	vec.Axpy(-1, c.deaths, e.Slopes)

	var squares, sensitivity, smoothness float64
	for n, i := range c.rows {
		mean := c.expected[i] * c.inverseWeights[n]
		squares, sensitivity = squares+e.Slopes[i]*c.inverseWeights[n]*e.Slopes[i], sensitivity+mean*c.expected[i]
		if mean > smoothness {
			smoothness = mean
		}
	}
	e.SlopeNorm, e.Sensitivity, e.Smoothness = math.Sqrt(squares), math.Sqrt(sensitivity/c.TotalWeight), smoothness
	e.Rounding, e.ShrinkCost = vec.SumRounding(c.Rows)*e.Rounding, min(e.ShrinkCost, mostCost)
}

// exponentiate sets the risks, in units that keep every set's sum from 1 to e¹⁰⁰ times its size.
func (c *cox) exponentiate(predictions []float64) {
	risks := c.risks[:len(c.rows)]
	for n, i := range c.rows {
		risks[n] = predictions[i] + vec.Entry(c.data.Offsets, int(i), 0)
	}
	copy(c.predictions, risks)
	vec.Axpy(1, c.logWeights, risks)
	// Nearly always one unit serves for all, and no set need be looked at.
	unit, first := floats.Max(risks[:c.sets[0].end]), 0
	several := vec.Peak(risks) > widestSpan/2
	for k, set := range c.sets {
		c.sums[k].carry = 1
		if several {
			if highest := floats.Max(risks[first:set.end]); highest > unit+widestSpan {
				unit, c.sums[k].carry = highest, math.Exp(unit-highest)
			}
			floats.AddConst(-unit, risks[first:set.end])
		}
		c.sums[k].unit, first = unit, set.end
	}
	if !several {
		vec.Axpy(-unit, c.Ones[:len(risks)], risks)
	}
	kernels.Exp(risks)
}

// terms returns how many logarithms a set's deaths have.
func (c *cox) terms(set *riskSet) int {
	if c.data.Efron {
		return set.end - set.firstDeath
	}
	return 1
}

// addDeaths adds a set's share to the value, to the size of its terms, and to the shrink cost.
// That is χ², from the shares of the risk to those of the deaths.
func (c *cox) addDeaths(set *riskSet, sum *riskSum, e *Evaluation) {
	var own, concentration float64
	for n := set.firstDeath; n < set.end; n++ {
		w := c.deaths[c.rows[n]]
		own, concentration = own+w*(c.predictions[n]-sum.unit), concentration+w/set.weight*(w/set.weight)/c.risks[n]
	}
	terms := float64(c.terms(set))
	weight, logarithms := set.weight/terms, 0.0
	sum.hazard, sum.last = 0, 0
	for left := terms; left > 0; left-- {
		share := left / terms
		total := sum.rest + share*sum.dying
		sum.hazard, sum.last = sum.hazard+weight/total, sum.last+share*weight/total
		logarithms += weight * math.Log(total)
		e.ShrinkCost += weight * (total/share*concentration*(1+vec.SumRounding(0)*4) - 1)
	}
	// A lone death that nearly fills its set has a loss far under those terms' last digits.
	const nearlyNone = 1e-3
	if sum.rest < nearlyNone*sum.dying && set.end-set.firstDeath == 1 {
		value := set.weight * (math.Log1p(sum.rest/sum.dying) + math.Log(max(set.weight*c.WeightUnit, 1)))
		e.Value, e.Rounding = e.Value+value, e.Rounding+widestSpan*value
		return
	}
	e.Value += max(0, logarithms-own+set.constant)
	e.Rounding += set.weight + math.Abs(logarithms) + math.Abs(own) + math.Abs(set.constant)
}

// accumulate sets each row's expected deaths to its risk times its cumulative hazard.
func (c *cox) accumulate() {
	hazard, sums, out := 0.0, c.sums, c.expected
	for k, set := range slices.Backward(c.sets) {
		first := 0
		if k > 0 {
			first = c.sets[k-1].end
		}
		for n := set.firstDeath; n < set.end; n++ {
			out[c.rows[n]] = c.risks[n] * (hazard + sums[k].last)
		}
		hazard += sums[k].hazard
		for n := first; n < set.firstDeath; n++ {
			out[c.rows[n]] = c.risks[n] * hazard
		}
		hazard *= sums[k].carry
	}
}

// Curvature is an upper bound: the Hessian is this diagonal, less a term for each risk set's mean.
func (c *cox) Curvature() []float64 { return c.expected }

// Balance has only rounding to allow for: the exact slopes sum to zero.
func (c *cox) Balance(e *Evaluation, _ bool) Correction {
	return Correction{Doubt: 2 * vec.SumRounding(c.Rows) * e.Sensitivity * math.Sqrt(c.TotalWeight)}
}

// Separation rests on the Hessian's upper bound, which makes its inverse a lower one.
func (c *cox) Separation(a, b []float64) (squared, derivative float64) {
	return entropySeparation(c.deaths, a, b)
}

func (c *cox) Centred() (Data, []float64) { return c.data, nil }

func (c *cox) Rise(float64) float64 { return 0 }

func (c *cox) Base(float64) float64 { return c.base }
