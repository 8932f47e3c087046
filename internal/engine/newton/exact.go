package newton

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// Minimise is an active-set method on exact steps, over the first count members. It ends when
// a step would gain less than enough, or when approve, which may be nil, refuses one. It
// reports whether more steps would have been no use.
//
// It is far dearer than a Stepper, and is for what that cannot see: an optimum that lies a
// long way along the difference of nearly equal columns.
func (e *Exact) Minimise(count int, enough float64, approve func(*ExactStep) bool) (finished bool) {
	const patience = 2
	p := e.p
	// A step may lose as much as the last digits of the coefficients are worth.
	leeway := p.Noise() * p.Noise() / (2 * p.Smoothness())
	var trend effort.Trend
	var face Face
	var settled bool
	opened := false // blocks have just left zero
	failed := false // the last step was too long for any search
	for steps, renew := e.affordableSteps(count), true; !trend.Stuck(patience); steps-- {
		if steps == 0 {
			return false
		}
		if renew {
			face = e.freeFace(count)
		}
		step := e.solve(face)
		damped := p.Family.Logarithmic && !p.Family.Sampled && (step == nil || failed) // logistic rows never lose all their curvature
		if damped {
			step = e.dampedStep()
		}
		if step == nil || approve != nil && !approve(step) {
			return false
		}
		if step, settled = e.review(step, enough); step == nil {
			return false
		}
		if e.dropDependent(step, count, enough) {
			renew = true
			continue
		}
		direction, reach := e.slide(step), vec.Inf
		if direction == nil {
			if settled && renew {
				if opened || !e.openBlocks(count) {
					return true
				}
				opened = true
				continue
			}
			opened = opened && settled
			direction, reach = step.X, e.reach(step, damped)
		}
		face = step.Face
		to, blocked := e.destination(count, face, direction, reach)
		length := e.travel(newDeparture(p, slices.Clone(p.X()[:count]), leeway), to)
		e.curved, failed = nil, length == 0
		if renew = blocked < 0 || length < 1; !renew {
			face.remove(blocked)
			continue
		}
		trend.Note(p.Objective(), step.Gain)
	}
	return true
}

// review reports whether a step shows that its face needs no more. It may return a better step, or nil.
func (e *Exact) review(s *ExactStep, enough float64) (_ *ExactStep, settled bool) {
	// A block that turns takes the dual point past its threshold, and the scale that mends that costs the whole objective.
	if s.Gain+s.turn*e.p.Magnitude() > enough {
		return s, false
	}
	if e.p.Family.Quadratic || e.divergence(s) <= 2*enough {
		return s, true
	}
	if e.coupled() != nil {
		return s, e.divergence(s) < vec.Inf // the dual can use only a short step
	}
	s = e.DualStep(s.Face, enough)
	return s, s != nil && s.Gain <= enough
}

// reach returns the share of a step that is worth trying first.
func (e *Exact) reach(s *ExactStep, damped bool) float64 {
	p := e.p
	if e.coupled() != nil || damped {
		// Such steps can be longer than any search could cut, and multinomial intercepts are slow to bring back.
		const mostGrowth = 100
		return min(1, mostGrowth*p.Size()/vec.Peak(s.Rows))
	}
	kinked, ok := p.Loss().(loss.Kinked)
	if !ok {
		return 1
	}
	var slope, curvature float64
	terms := p.Majorants()
	for n, k := range s.Members {
		slope += terms[k].Slope(p.X()[k], s.Signs[n]) * s.X[n]
		curvature += terms[k].L2 * s.X[n] * s.X[n]
	}
	return kinked.Search(s.Rows, slope, max(0, curvature-s.straight))
}

// affordableSteps bounds the work, since each step may need a new basis. A small problem
// gets enough steps for every member to come and go.
func (e *Exact) affordableSteps(count int) int {
	const leastSteps, newtonSteps, stepsPerMember, mostMultiplications = 8, 100, 4, 2e9
	size, multiplications := float64(count), min(cmp.Or(e.Allowance, mostMultiplications), mostMultiplications)
	cost := size * (float64(design.Entries(e.p.Columns()[:count])) + size*size)
	return int(max(leastSteps, min(newtonSteps+stepsPerMember*size, multiplications/max(cost, 1))))
}

// freeFace is the interior, and the members at a kink or a bound that would leave it.
func (e *Exact) freeFace(count int) Face {
	p := e.p
	face, slopes := Interior(p, count), p.Fresh().Evaluation().Slopes
	totals, terms := p.Matrix.ExactSums(slopes), slices.Clone(p.Majorants())
	// The slopes after the interior's own step show what no last digit can hide.
	var correction []float64
	held := Held(p, count, nil, nil)
	for k, x := range p.X()[:count] {
		t, column := &terms[k], &p.Columns()[k]
		if t.Smooth(x) || held[k] {
			continue
		}
		if correction == nil {
			step := e.solve(face)
			if step == nil {
				break
			}
			correction = step.Slopes
		}
		gradient := p.Matrix.ExactProduct(column, slopes, totals).Value() + kernels.Dot(column.Vector, correction[column.First:])
		if t.Violation(x, gradient) != 0 {
			face.Add(p, k, gradient)
		}
	}
	return face
}

// slide returns a direction among dependent columns that lowers the penalty, or nil. The
// loss does not change along it.
func (e *Exact) slide(s *ExactStep) []float64 {
	const significant = 1e-12 // of the slope's parts, and well above their rounding
	for _, d := range s.Dependent {
		slope, parts := 0.0, 0.0
		for n, c := range d.Coefficients {
			slope, parts = slope+c*s.PenaltySlopes[n], parts+math.Abs(c*s.PenaltySlopes[n])
		}
		if math.Abs(slope) <= significant*parts {
			continue
		}
		direction := scaled(-math.Copysign(1, slope), d.Coefficients)
		if _, blocked := e.firstBreakpoint(s.Face, direction, vec.Inf); blocked >= 0 {
			return direction
		}
	}
	return nil
}

// dropDependent hands the coefficients of dependent columns to the others, if their size costs
// the predictions too many digits. It reports whether it moved any.
func (e *Exact) dropDependent(s *ExactStep, count int, enough float64) (moved bool) {
	p := e.p
	if len(s.Dependent) == 0 || !e.tame && p.PredictingLoss() <= enough {
		return false
	}
	for _, d := range s.Dependent {
		k := s.Members[d.Column]
		rest := p.Terms()[k].Clamp(0)
		if direction := scaled(rest-p.X()[k], d.Coefficients); p.X()[k] != rest && s.PenaltySlopes[d.Column] == 0 {
			if length, _ := e.firstBreakpoint(s.Face, direction, 1); length == 1 {
				to, _ := e.destination(count, s.Face, direction, 1)
				to[k], moved = rest, true
				p.Move(to)
			}
		}
	}
	return moved
}

func scaled(factor float64, v []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), factor, v)
}

// firstBreakpoint returns how far the face goes in a direction, up to reach, and the member
// that stops it, or −1.
func (e *Exact) firstBreakpoint(face Face, direction []float64, reach float64) (length float64, blocked int) {
	length, blocked = reach, -1
	for n, k := range face.Members {
		room := e.p.Terms()[k].Breakpoint(face.Signs[n], direction[n]) - e.p.X()[k]
		if ratio := math.Abs(room / direction[n]); direction[n] != 0 && ratio < length {
			length, blocked = ratio, n
		}
	}
	return length, blocked
}

// destination returns the coefficients at the first breakpoint in a direction, or at reach.
func (e *Exact) destination(count int, face Face, direction []float64, reach float64) (to []float64, blocked int) {
	p := e.p
	length, blocked := e.firstBreakpoint(face, direction, reach)
	to = slices.Clone(p.X()[:count])
	for n, k := range face.Members {
		to[k] += length * direction[n]
		if n == blocked {
			to[k] = p.Terms()[k].Breakpoint(face.Signs[n], direction[n])
		}
	}
	return to, blocked
}

// Improve is Minimise, for a model that must be of use. The minimum may lie along columns that
// differ only by rounding about a distant mean, where float64 could not predict with it.
// It then settles for the best point that does without those differences, or for its start.
// visit, which may be nil, is called at the minimum.
func (e *Exact) Improve(count int, enough float64, visit func()) (finished bool) {
	p := e.p
	best := e.snapshot(count)
	finished = e.Minimise(count, enough, nil)
	if visit != nil {
		visit()
	}
	if p.PredictingLoss() <= enough {
		return finished
	}
	if minimum := e.snapshot(count); minimum.worth <= best.worth+enough {
		best = minimum
	}
	tame := &Exact{p: p, budget: e.budget, Allowance: e.Allowance, tame: true}
	tame.Minimise(count, enough, nil)
	e.curved = nil
	if !(e.snapshot(count).worth < best.worth-enough) {
		p.MoveNear(best.x, best.intercept)
	}
	return finished
}

type snapshot struct {
	x         []float64
	intercept float64
	worth     float64 // the objective that its predictions would have
}

func (e *Exact) snapshot(count int) snapshot {
	p := e.p
	return snapshot{slices.Clone(p.X()[:count]), p.Evaluation().Intercept, p.Objective() + p.PredictingLoss()}
}
