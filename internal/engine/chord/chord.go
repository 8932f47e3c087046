package chord

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// mostObjectiveError is the share of an objective that may be rounding: twice what a summary is allowed.
const mostObjectiveError = 2e-9

// Chord joins two anchors.
type Chord struct {
	*Maker
	from, to *Anchor
	// strands lists the columns that either end uses, in order.
	strands []strand
	// separation is ‖v₁ − v₀‖² half way, and tilt its derivative.
	separation, tilt float64
}

// strand is one coefficient's way from end to end.
type strand struct {
	column   int
	from, to float64
	kink     *kink // if just one end is zero
}

// kink is what it takes to tell where along the chord a coefficient meets zero.
type kink struct {
	column     kernels.Vector
	output     int
	from, to   float64 // its gradients
	mean, norm float64
	step       float64 // at most 1/curvature
}

// New returns the chord between two anchors, or nil if either is nil or their problems differ.
func New(from, to *Anchor) *Chord {
	if from == nil || to == nil || from.maker != to.maker {
		return nil
	}
	c := &Chord{Maker: from.maker, from: from, to: to, strands: make([]strand, 0, len(to.Index)+len(to.Index)/8)}
	c.separation, c.tilt = c.loss.Separation(from.dual, to.dual)
	for a, b := 0, 0; a < len(from.Index) || b < len(to.Index); {
		s := strand{column: math.MaxInt}
		if a < len(from.Index) {
			s.column = from.Index[a]
		}
		if b < len(to.Index) && to.Index[b] <= s.column {
			s.column, s.to, b = to.Index[b], to.Value[b], b+1
		}
		if a < len(from.Index) && from.Index[a] == s.column {
			s.from, a = from.Value[a], a+1
		}
		if (s.from == 0 || s.to == 0) && c.Penalty.Groups == nil {
			s.kink = c.newKink(s.column)
		}
		c.strands = append(c.strands, s)
	}
	return c
}

func (c *Chord) smoothness() float64 { return max(c.from.smoothness, c.to.smoothness) }

func (c *Chord) newKink(coordinate int) *kink {
	// A column whose mean leaves it less spread than this is just moved less far.
	const leastSpread = 1e-6
	m := c.Matrix
	output, j := m.Split(coordinate)
	column := m.Column(j)
	squares := m.WeightedSquares(column)
	k := &kink{column: column, output: output, norm: math.Sqrt(squares)}
	k.from, k.to = kernels.Dot(column, m.Section(c.from.dual, output)), kernels.Dot(column, m.Section(c.to.dual, output))
	if m.Intercept {
		k.mean = m.WeightedSum(column) / m.TotalWeight
	}
	k.step = 1 / (c.smoothness() * max(squares-k.mean*m.TotalWeight*k.mean, leastSpread*squares))
	return k
}

// At returns the model at a λ between the ends, its objective, and a gap, which is infinite
// where rounding is in the way. All three are on the engine's scale.
func (c *Chord) At(lambda float64) (model Model, objective, gap float64) {
	share := (c.from.lambda - lambda) / (c.from.lambda - c.to.lambda)
	mix := func(from, to float64) float64 { return (1-share)*from + share*to }
	floats.ScaleTo(c.predictions, 1-share, c.from.predictions)
	vec.Axpy(share, c.to.predictions, c.predictions)
	model.Index, model.Value = make([]int, 0, len(c.strands)), make([]float64, 0, len(c.strands))
	m, shifts, moved := c.Matrix, make([]float64, c.Matrix.Outputs), 0.0
	term, plain := c.Penalty.Term(0, lambda), c.Penalty.Plain()
	for _, s := range c.strands {
		if !plain {
			term = c.Penalty.Term(s.column, lambda)
		}
		x := term.Clamp(mix(s.from, s.to))
		// A coefficient that enters or leaves on the way takes a step, toward zero if at all.
		if k := s.kink; k != nil {
			if next := term.Prox(x, mix(k.from, k.to)+term.L2*x, 1/(1/k.step+term.L2)); next*x >= 0 && math.Abs(next) < math.Abs(x) {
				kernels.Axpy(next-x, k.column, m.Section(c.predictions, k.output))
				shifts[k.output], moved, x = shifts[k.output]-(next-x)*k.mean, moved+math.Abs(next-x)*k.norm, next
			}
		}
		if x != 0 {
			model.Index, model.Value = append(model.Index, s.column), append(model.Value, x)
		}
	}
	objective = c.Penalty.Value(model.Index, model.Value, lambda)
	mean := 0.0
	if _, coupled := c.loss.(loss.Coupled); coupled { // whose intercepts keep their sum
		mean = floats.Sum(shifts) / float64(len(shifts))
	}
	for k, shift := range shifts {
		if shift != 0 {
			vec.Axpy(shift, m.Ones, m.Section(c.predictions, k))
		}
		model.Intercepts = append(model.Intercepts, mix(c.from.Intercepts[k], c.to.Intercepts[k])+(shift-mean))
	}
	c.loss.Evaluate(c.predictions, &c.evaluation)
	objective += c.evaluation.Value

	gap = max(0, objective-mix(c.from.floor, c.to.floor)-c.bulge(share))
	rounding := c.rounding(gap, moved)
	if !(rounding <= mostObjectiveError*objective) {
		return model, objective, vec.Inf
	}
	return model, objective, gap + rounding
}

// bulge is at most how far the dual is above the mixture of its ends. That is a mean of the
// separation along the chord, centred on (1+τ)/3, and a convex function's mean is above its tangent.
func (c *Chord) bulge(share float64) float64 {
	squared := c.separation + ((1+share)/3-0.5)*c.tilt - 2*vec.SumRounding(c.Matrix.Height())*c.separation
	distance := max(0, math.Sqrt(max(squared, 0))-c.from.doubt-c.to.doubt)
	return share * (1 - share) / 2 * distance * distance
}

// rounding bounds the error in the objective, after steps of so much in all at the kinks. The
// intercept is within the gap of its best, which bounds the slope that its own rounding meets.
func (c *Chord) rounding(gap, moved float64) float64 {
	smoothness := c.smoothness()
	steps, slopeNorm := vec.SumRounding(len(c.strands))*moved, c.evaluation.SlopeNorm
	rise := max(c.from.interceptRise, c.to.interceptRise)
	return max(c.from.objectiveError, c.to.objectiveError) + c.evaluation.Rounding + steps*(slopeNorm+smoothness*steps) + rise + 2*math.Sqrt(rise*gap)
}
