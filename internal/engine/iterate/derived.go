package iterate

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/wide"
)

// derived is what follows from the coefficients, and how much of it is up to date.
type derived struct {
	predictions, penalised []float64   // A·x, and the penalised members' part of it
	exact                  wide.Vector // A·x instead, where its terms cancel
	summedExactly          bool
	evaluation             loss.Evaluation
	gradient               []float64
	price                  float64 // the penalty

	penalisedCurrent, evaluated, priced bool
	differentiated                      int // so many leading members have their gradient
	estimated                           estimated
	moves                               int
}

// estimated marks what came from a solver, and not afresh from the coefficients.
type estimated struct {
	loss, gradient bool
	lagging        bool // each gradient is from before its coordinate's last step
}

// moved must follow any change to the first count coefficients.
func (p *Point) moved(count int) {
	p.penalisedCurrent = p.penalisedCurrent && count <= p.unpenalised
	p.evaluated, p.priced, p.differentiated, p.estimated = false, false, 0, estimated{}
	p.moves++
}

// Moves counts the changes so far, so that a caller can tell whether what it made still holds.
func (p *Point) Moves() int { return p.moves }

// Evaluation returns the state of the loss, which may be a solver's estimate.
func (p *Point) Evaluation() *loss.Evaluation {
	if p.evaluated {
		return &p.evaluation
	}
	p.evaluated = true
	p.summedExactly = p.Cancels()
	if !p.summedExactly {
		p.evaluation.InterceptLow = 0
		p.loss.Evaluate(p.predict(), &p.evaluation)
		p.summedExactly = p.losesDigits()
	}
	if p.summedExactly {
		p.evaluateExactly()
	}
	return &p.evaluation
}

func (p *Point) predict() []float64 {
	free := p.unpenalised
	if !p.penalisedCurrent {
		clear(p.penalised)
		p.Matrix.Accumulate(p.columns[free:], p.x[free:], p.penalised)
		p.penalisedCurrent = true
	}
	if free == 0 {
		return p.penalised
	}
	p.predictions = append(p.predictions[:0], p.penalised...)
	p.Matrix.Accumulate(p.columns[:free], p.x, p.predictions)
	return p.predictions
}

// evaluateExactly takes off what the predictions have in common before they are rounded, as
// that may be all that is large in them.
func (p *Point) evaluateExactly() {
	m, e := p.Matrix, &p.evaluation
	p.exact.Reset(m.Height())
	section := func(output int) wide.Vector {
		return wide.Vector{High: m.Section(p.exact.High, output), Low: m.Section(p.exact.Low, output)}
	}
	constants, intercepts := make([]wide.Sum, m.Outputs), make([]wide.Sum, m.Outputs)
	for k, x := range p.x {
		output := m.Output(&p.columns[k])
		m.AddExactly(x, &p.columns[k], section(output), &constants[output])
	}
	for k, constant := range constants {
		section(k).Shift(constant)
		if m.Intercept {
			low, high := m.Range(section(k).High)
			intercepts[k].High = -min(max(0, low), high)
			section(k).Shift(intercepts[k])
		}
	}
	// The rows where the loss is curved may have more in common than that, which it then finds.
	const mostAttempts, harmless = 3, 100
	for attempt := 1; ; attempt++ {
		e.Intercept, e.InterceptLow = 0, 0
		p.loss.Evaluate(p.exact.High, e)
		if !p.Family.Logarithmic || math.Abs(e.Intercept) < harmless || attempt == mostAttempts {
			break
		}
		intercepts[0].Add(e.Intercept)
		p.exact.Shift(wide.Sum{High: e.Intercept})
	}
	for k, intercept := range intercepts {
		intercept.AddScaled(1, e.InterceptOf(k))
		e.SetIntercept(k, intercept)
	}
}

// Curvature returns each row's wᵢℓ″.
func (p *Point) Curvature() []float64 {
	p.Evaluation()
	return p.loss.Curvature()
}

// Gradient returns the loss's gradient for the first count members, which may be a
// solver's estimate.
func (p *Point) Gradient(count int) []float64 {
	if known := p.differentiated; known < count {
		p.Matrix.Products(p.columns[known:count], p.Evaluation().Slopes, p.gradient[known:])
		p.differentiated = count
	}
	return p.gradient[:count]
}

// Lagging reports that each gradient is from before its coordinate's last step.
func (p *Point) Lagging() bool { return p.estimated.lagging }

// Objective returns the loss plus the penalty.
func (p *Point) Objective() float64 { return p.Evaluation().Value + p.penaltyValue() }

// Magnitude is the objective, but with a negative multiplier's penalty counted as positive.
func (p *Point) Magnitude() float64 { return p.Evaluation().Value + math.Abs(p.penaltyValue()) }

func (p *Point) penaltyValue() float64 {
	if !p.priced {
		p.price, p.priced = penalty.Value(p.terms, p.x), true
	}
	return p.price
}

// Expansion returns the objective to first order in the first count members.
func (p *Point) Expansion(count int) quadratic.Expansion {
	return quadratic.Expansion{Columns: p.columns[:count], Terms: p.terms[:count], Loss: p.Evaluation()}
}

// MoveEstimated is Move for every member, with the gradient that a solver found there.
func (p *Point) MoveEstimated(x, gradient []float64) {
	p.Move(x)
	copy(p.gradient, gradient)
	p.differentiated, p.estimated.gradient = len(x), true
}

// MoveLagging is MoveEstimated after a sweep, which also knows the loss and writes it out.
func (p *Point) MoveLagging(x, gradient []float64, evaluate func(*loss.Evaluation)) {
	p.MoveEstimated(x, gradient)
	evaluate(&p.evaluation)
	p.evaluated, p.estimated = true, estimated{loss: true, gradient: true, lagging: true}
}
