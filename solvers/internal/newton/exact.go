package newton

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/effort"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// Minimise is an active-set method on exact steps, over the first count members. It ends when
// a step would gain less than enough, or when afterStep, which may be nil, returns false.
//
// It is far dearer than a Stepper, and is for what that cannot see: an optimum that lies a
// long way along the difference of nearly equal columns.
func (e *Exact) Minimise(count int, enough float64, afterStep func(*ExactStep) bool) {
	const patience = 2
	p := e.p
	var trend effort.Trend
	var face Face
	for steps, renew := e.affordableSteps(count), true; steps > 0 && !trend.Stuck(patience); steps-- {
		if renew {
			face = e.freeFace(count)
		}
		step := e.Solve(face)
		if step == nil {
			return
		}
		direction, reach := e.slide(step), vec.Inf
		if direction == nil {
			if step.Decrement/2 <= enough && renew {
				return
			}
			direction, reach = step.X, 1
		}
		face = step.Face
		blocked := e.advance(count, face, direction, reach)
		e.Reweigh()
		if renew = blocked < 0; !renew {
			face.remove(blocked)
			continue
		}
		trend.Note(p.Objective())
		if afterStep != nil && !afterStep(step) {
			return
		}
	}
}

// affordableSteps bounds the work, since each step may need a new basis. A small problem
// gets enough steps for every member to come and go.
func (e *Exact) affordableSteps(count int) int {
	const leastSteps, newtonSteps, stepsPerMember, multiplications = 8, 100, 4, 2e9
	size := float64(count)
	cost := size * (float64(design.Entries(e.p.Columns()[:count])) + size*size)
	return int(max(leastSteps, min(newtonSteps+stepsPerMember*size, multiplications/max(cost, 1))))
}

// freeFace is the interior, and the members at a kink or a bound that would leave it.
func (e *Exact) freeFace(count int) Face {
	p := e.p
	face, slopes := Interior(p, count), p.Fresh().Evaluation().Slopes
	total := p.Matrix.ExactSum(slopes)
	// The slopes after the interior's own step show what no last digit can hide.
	var correction []float64
	for k, x := range p.X()[:count] {
		t, column := &p.Terms()[k], &p.Columns()[k]
		if t.Smooth(x) {
			continue
		}
		if correction == nil {
			step := e.Solve(face)
			if step == nil {
				break
			}
			correction = step.Slopes
		}
		gradient := p.Matrix.ExactProduct(column, slopes, total).Value() + kernels.Dot(column.Vector, correction)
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
		direction := floats.ScaleTo(make([]float64, len(d.Coefficients)), -math.Copysign(1, slope), d.Coefficients)
		if _, blocked := e.firstBreakpoint(s.Face, direction, vec.Inf); blocked >= 0 {
			return direction
		}
	}
	return nil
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

// advance searches along a direction, and returns the member that it left at a breakpoint, or −1.
func (e *Exact) advance(count int, face Face, direction []float64, reach float64) (blocked int) {
	p := e.p
	length, blocked := e.firstBreakpoint(face, direction, reach)
	from := slices.Clone(p.X()[:count])
	to := slices.Clone(from)
	for n, k := range face.Members {
		to[k] += length * direction[n]
		if n == blocked {
			to[k] = p.Terms()[k].Breakpoint(face.Signs[n], direction[n])
		}
	}
	if backtrack(p, from, to, 0) < 1 {
		return -1
	}
	return blocked
}

// Improve is Minimise, except that it goes back if float64 could not predict with the result.
// visit, which may be nil, is called at the minimum before that.
func (e *Exact) Improve(count int, enough float64, visit func()) {
	p := e.p
	from, intercept, before := slices.Clone(p.X()[:count]), p.Evaluation().Intercept, p.Objective()+p.PredictingLoss()
	e.Minimise(count, enough, nil)
	if visit != nil {
		visit()
	}
	if p.Objective()+p.PredictingLoss() > before+p.ObjectiveError()+enough {
		p.MoveNear(from, intercept)
		e.Reweigh()
	}
}
