package certify

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// ErrSeparable reports a problem with no minimiser.
var ErrSeparable = errors.New(noMinimiserText(loss.Logistic.Recedes))

// A direction still recedes if no margin falls by more than this share of its parts: when
// the direction is accurate, and when it is a last step that rounding has blurred.
const (
	sharpSlack   = 1e-7
	blurredSlack = 1e-3
	// exactSlack is for the best of several exact steps, each blurred by the point's last digits.
	exactSlack = 1e-5
)

const (
	// leastRise tells a receding direction, along which Newton's steps raise margins by about 1.
	leastRise = 0.01
	// collinear is the share of its parts under which float64 cannot be sure that a margin rises.
	collinear = 1e-11
	// separatedLoss is less than one unweighted row on the wrong side would cost.
	separatedLoss = 0.1
)

// RequireMinimiser must come before the first certificate at λ = 0. It returns ErrSeparable
// if there is no minimiser. If that cannot be decided, the fit will not converge.
func (c *Certifier) RequireMinimiser() error {
	decided, err := c.checkSeparation(0, c.budget.Limit)
	c.undecided = !decided
	return err
}

// checkSeparation looks for proof that the loss falls for ever at lambda: a direction that
// costs nothing, and raises some margins and lowers none. It reports false if the epochs,
// the time or the digits ran out first.
//
// That depends only on which rows count and which ways are open. So it fits a problem
// with nothing else in it, from zero, where no start or weight can hide such a direction.
func (c *Certifier) checkSeparation(lambda, epochs float64) (decided bool, err error) {
	decided, err = c.separates(lambda, epochs)
	if errors.Is(err, ErrSeparable) && c.p.Family.Recedes != loss.Logistic.Recedes {
		err = noMinimiser{c.p.Family}
	}
	return decided, err
}

func (c *Certifier) separates(lambda, epochs float64) (decided bool, err error) {
	p, err := recessionCone(c.p, lambda)
	if p == nil {
		return true, err
	}
	if err := p.AdmitAll(false); err != nil {
		return false, err
	}
	for k := range p.Len() {
		if separatesAlone(p, k) {
			return true, ErrSeparable
		}
	}
	p.MarkUnpenalised()
	budget := effort.Budget{Context: c.budget.Context, Limit: epochs}
	var all newton.Face
	for k := range p.Len() {
		all.Add(p, k, 0)
	}
	exact := newton.NewExact(p, &budget)
	nearlyDependent := exact.NearlyDependent(all)
	if !nearlyDependent {
		if err := separatesPlainly(p, newton.NewStepper(p, c.random), &budget); err != nil || p.Len() > 0 && budget.Exhausted() {
			return false, err
		}
	}
	if p.Len() > basis.Limit {
		// Coefficients that cancel are a sign of nearly equal columns, between which a direction may hide.
		return !p.Cancels(), nil
	}
	decided, err = separatesExactly(p, exact, nearlyDependent)
	// A penalised fit has a gap, which needs no minimiser unless float64 cannot see the way to one.
	decided = decided || lambda > 0 && !nearlyDependent
	return decided && !budget.Cancelled(), err
}

// separatesPlainly fits in float64. Under complete separation the point itself soon recedes,
// and under partial separation the Newton step does.
func separatesPlainly(p *iterate.Point, stepper *newton.Stepper, budget *effort.Budget) error {
	step, intercept, interceptStep := make([]float64, p.Len()), p.Evaluation().Intercept, 0.0
	err := stepper.FitUnpenalised(budget, func(from []float64) error {
		floats.SubTo(step, p.X(), from)
		intercept, interceptStep = p.Evaluation().Intercept, p.Evaluation().Intercept-intercept
		if recedes(p, step, interceptStep, sharpSlack) || recedes(p, p.X(), intercept, sharpSlack) {
			return ErrSeparable
		}
		return nil
	})
	// Near a minimiser the steps vanish, so the last should not be long. Exact steps
	// tell that better, where they can be had.
	if err == nil && !budget.Exhausted() && p.Len() > basis.Limit && recedes(p, step, interceptStep, blurredSlack) {
		return ErrSeparable
	}
	return err
}

// separatesExactly does the same with exact steps, which see between nearly equal columns.
// It has decided if they vanish, as they do near a minimiser, or plainly do not recede. Nearly
// equal columns blur the ties between rows, and then no step may have come near to receding.
func separatesExactly(p *iterate.Point, exact *newton.Exact, blurred bool) (decided bool, err error) {
	const (
		negligible            = 1e-40 // of the null loss
		plainSlack            = 0.5
		blurMargin, leastBlur = 5, 10 * exactSlack
	)
	least, last := vec.Inf, vec.Inf
	exact.Minimise(p.Len(), negligible*p.NullValue(), func(step *newton.ExactStep) bool {
		last = recessionSlack(p, step)
		least = min(least, last)
		return least > sharpSlack && p.Evaluation().Value > separatedLoss
	})
	decided = last > plainSlack
	if least <= exactSlack && (blurred || !decided) || p.Evaluation().Value <= separatedLoss {
		return true, ErrSeparable
	}
	// The blur is the last digits of what cancels in the predictions.
	blur := min(max(blurMargin*vec.Epsilon*p.Size(), leastBlur), blurredSlack)
	return decided && (!blurred || least > blur), nil
}

// marginChanges turns changes in the predictions into those in the margins, on the rows that count.
func marginChanges(p *iterate.Point, changes []float64) []float64 {
	margins := floats.MulTo(make([]float64, len(changes)), changes, p.Data.Y)
	floats.Mul(margins, p.Matrix.Weights)
	return margins
}

// recessionSlack returns how far a step is from receding: the most that it lowers a margin or
// leans on a bound, over the most that it raises one. That is infinite if the step has vanished.
func recessionSlack(p *iterate.Point, step *newton.ExactStep) float64 {
	margins := marginChanges(p, step.Rows)
	rise, fall := floats.Max(margins), max(0, -floats.Min(margins))
	for n, k := range step.Members {
		if vec.Finite(p.Terms()[k].Limit(step.X[n])) {
			fall = max(fall, math.Abs(step.X[n])*p.Columns()[k].Norm)
		}
	}
	if rise < leastRise {
		return vec.Inf
	}
	return fall / rise
}

// separatesAlone tests one member, as it might be a word that only one class uses.
func separatesAlone(p *iterate.Point, k int) bool {
	var raises, lowers bool
	column, t, signs := p.Columns()[k].Vector, &p.Terms()[k], p.Data.Y
	indices := column.Indices()
	for n, a := range column.Values() {
		i := vec.RowOf(indices, n)
		margin := p.Matrix.Weights[i] * signs[i] * a
		raises, lowers = raises || margin > 0, lowers || margin < 0
	}
	return raises && !lowers && !vec.Finite(t.Upper) || lowers && !raises && !vec.Finite(t.Lower)
}

// recedes tests one direction, less its parts that are bounded or negligible. A margin
// may fall by slack times its own parts, or times the largest rise if that is less.
func recedes(p *iterate.Point, direction []float64, intercept, slack float64) bool {
	const negligibleShare = 1e-6 // of the direction's largest part
	m, columns, signs := p.Matrix, p.Columns(), p.Data.Y
	direction = slices.Clone(direction)
	largest := math.Abs(intercept) * math.Sqrt(m.TotalWeight)
	for k, v := range direction {
		if vec.Finite(p.Terms()[k].Limit(v)) {
			direction[k] = 0
		}
		largest = max(largest, math.Abs(direction[k])*columns[k].Norm)
	}
	negligible := negligibleShare * largest
	if math.Abs(intercept)*math.Sqrt(m.TotalWeight) < negligible {
		intercept = 0
	}
	changes, sizes := make([]float64, m.Rows), make([]float64, m.Rows)
	for k, v := range direction {
		column := &columns[k]
		if math.Abs(v)*column.Norm < negligible {
			continue
		}
		// A centred entry is small only by chance, so it counts as its column's size.
		least, indices := vec.Lesser(math.Abs(column.Shift.High), column.Norm), column.Vector.Indices()
		for n, a := range column.Vector.Values() {
			changes[vec.RowOf(indices, n)] += v * a
			sizes[vec.RowOf(indices, n)] += math.Abs(v) * (math.Abs(a) + least)
		}
	}
	rise := 0.0
	for i := range changes {
		changes[i], sizes[i] = m.Weights[i]*signs[i]*(changes[i]+intercept), sizes[i]+math.Abs(intercept)
		if changes[i] > collinear*sizes[i] {
			rise = max(rise, changes[i])
		}
	}
	for i, change := range changes {
		if change < -slack*min(sizes[i], rise) {
			return false
		}
	}
	return rise > leastRise
}
