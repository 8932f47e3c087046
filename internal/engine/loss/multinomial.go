package loss

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
)

// multinomialFamily is ℓ = log Σₖ exp(tₖ) − t of the row's class. A response is the class's output.
var multinomialFamily = Family{
	Name:    "multinomial",
	Traits:  Traits{Approximate: true, Logarithmic: true, Smoothness: multinomialSmoothness},
	Accepts: func(y float64) bool { return y >= 0 && y < math.MaxInt32 && y == math.Trunc(y) },
	Domain:  "the number of a class, from 0",
	Recedes: "separate the classes",
	New:     newMultinomial,
}

// multinomial keeps each row's own class apart from its rivals, so that a small loss has all its digits.
type multinomial struct {
	*design.Matrix
	data   Data
	own    []int     // each row's class
	shares []float64 // each class's weight
	base   float64

	// A row's odds are its exponentials under the intercepts in origins, over the largest of them.
	// Those of its own class are zero there, and kept apart with their logarithm.
	odds             []float64
	ownOdds, ownLogs []float64
	origins          []float64
	span             float64 // bounds −log of every probability
	// Each class's odds count times its factor: the exponential of its intercept, less its origin.
	intercepts, factors []float64
	// For each row: the rivals' odds, and its weight over all its odds.
	rivals, units []float64
	// For each class: the weight that other classes' rows give it, and that its own rows give others.
	gained, lost []float64

	predictions           []float64
	solver                interceptSolver
	curvature             []float64 // empty until it is asked for
	roots, scratch, spare []float64
}

func newMultinomial(m *design.Matrix, d Data) (Loss, error) {
	rows, classes := func() []float64 { return make([]float64, m.Rows) }, func() []float64 { return make([]float64, m.Outputs) }
	l := &multinomial{
		Matrix: m, data: d, own: make([]int, m.Rows), odds: hugepage.Make[float64](m.Height()),
		ownOdds: rows(), ownLogs: rows(), rivals: rows(), units: rows(), scratch: rows(), spare: rows(),
		shares: classes(), origins: classes(), intercepts: classes(), factors: classes(), gained: classes(), lost: classes(),
	}
	for i, y := range d.Y {
		if int(y) >= m.Outputs {
			return nil, fmt.Errorf("response: row %d is %v, but there are only %d classes", i, y, m.Outputs)
		}
		l.own[i] = int(y)
		l.shares[l.own[i]] += m.Weights[i]
	}
	l.base = m.TotalWeight*float64(m.Outputs) + offsetSquares(m, d.Offsets)
	for k := 0; k < m.Outputs && m.Intercept; k++ {
		if l.shares[k] == 0 {
			return nil, fmt.Errorf("multinomial loss needs rows of every class, but class %d has no weight", k)
		}
		l.intercepts[k] = math.Log(l.shares[k] / m.TotalWeight)
	}
	return l, nil
}

func (l *multinomial) Evaluate(predictions []float64, e *Evaluation) {
	l.predictions = predictions
	l.exponentiate()
	l.curvature = l.curvature[:0]
	if l.Intercept {
		l.solver.solve(l)
	}
	for k, intercept := range l.intercepts {
		e.SetIntercept(k, wide.Sum{High: intercept})
		l.weighOdds(k, l.Section(e.Slopes, k))
	}
	var value, against, squares float64
	for i, k := range l.own {
		w, own, rivals := l.Weights[i], l.factors[k]*l.ownOdds[i], l.rivals[i]
		miss := rivals * l.units[i]
		e.Slopes[k*l.Rows+i] = -miss
		if own > leastOdds {
			value += w * math.Log1p(rivals/own)
		} else {
			value += w * (math.Log(rivals) - l.ownLogs[i] - (l.intercepts[k] - l.origins[k]))
		}
		against, squares = against+w*rivals/(own+leastNormal), squares+miss*rivals/(rivals+own)
	}
	// The shrink cost is χ². The rivals' slopes are together no larger than the row's own.
	e.Value, e.ShrinkCost, e.SlopeNorm = value, min(against, mostCost), math.Sqrt(2*squares)
	e.Smoothness, e.Sensitivity = multinomialSmoothness, min(1, 2*e.SlopeNorm/math.Sqrt(l.TotalWeight))
}

const (
	multinomialSmoothness = 0.5
	// A band of so many rows stays in the cache between its passes.
	band = 512
	// Under leastOdds a row's own class is near underflow, and its loss is taken from the logarithm.
	leastOdds = 1e-100
)

// exponentiate sets the odds at the present intercepts.
func (l *multinomial) exponentiate() {
	copy(l.origins, l.intercepts)
	l.span = 0
	for from := 0; from < l.Rows; from += band {
		to := min(from+band, l.Rows)
		part := func(v []float64, k int) []float64 {
			if v == nil {
				return nil
			}
			return v[k*l.Rows+from : k*l.Rows+to]
		}
		highest := l.scratch[from:to]
		for k, origin := range l.origins {
			logs := part(l.odds, k)
			addOffsets(part(l.predictions, k), part(l.data.Offsets, k), logs)
			vec.Axpy(origin, l.Ones[from:to], logs)
			if k == 0 {
				copy(highest, logs)
			}
			simd.Raise(highest, logs)
		}
		for i := from; i < to; i++ {
			l.ownLogs[i] = l.odds[l.own[i]*l.Rows+i] - l.scratch[i]
		}
		for k := range l.origins {
			logs := part(l.odds, k)
			vec.Axpy(-1, highest, logs)
			l.span = max(l.span, vec.Peak(logs))
			kernels.Exp(logs)
		}
		for i := from; i < to; i++ {
			own := &l.odds[l.own[i]*l.Rows+i]
			l.ownOdds[i], *own = *own, 0
		}
	}
	l.normalise()
}

// normalise sets all that follows from the odds and the intercepts.
func (l *multinomial) normalise() {
	clear(l.rivals)
	clear(l.lost)
	clear(l.gained)
	for k := range l.factors {
		l.factors[k] = math.Exp(l.intercepts[k] - l.origins[k])
	}
	for from := 0; from < l.Rows; from += band {
		to := min(from+band, l.Rows)
		rivals, units := l.rivals[from:to], l.units[from:to]
		for k, factor := range l.factors {
			vec.Axpy(factor, l.Section(l.odds, k)[from:to], rivals)
		}
		for n, k := range l.own[from:to] {
			units[n] = l.Weights[from+n] / (rivals[n] + l.factors[k]*l.ownOdds[from+n])
			l.lost[k] += rivals[n] * units[n]
		}
		for k := 0; k < l.Outputs && l.Intercept; k++ {
			l.gained[k] += l.factors[k] * vec.Dot(l.Section(l.odds, k)[from:to], units)
		}
	}
}

// weighOdds writes w·p for a class, on the rows that are not its own.
func (l *multinomial) weighOdds(k int, out []float64) {
	vec.Multiply(l.Section(l.odds, k), l.units, out)
	floats.Scale(l.factors[k], out)
}

// probabilities writes each row's, for every class.
func (l *multinomial) probabilities(out []float64) {
	for i, k := range l.own {
		l.scratch[i] = 1 / (l.rivals[i] + l.factors[k]*l.ownOdds[i])
	}
	for k, factor := range l.factors {
		vec.Multiply(l.Section(l.odds, k), l.scratch, l.Section(out, k))
		floats.Scale(factor, l.Section(out, k))
	}
	for i, k := range l.own {
		out[k*l.Rows+i] = l.factors[k] * l.ownOdds[i] * l.scratch[i]
	}
}

// Roots returns √w·p.
func (l *multinomial) Roots() []float64 {
	l.roots = vec.Resized(l.roots, l.Height())
	l.probabilities(l.roots)
	if !l.Unweighted {
		for i, w := range l.Weights {
			l.scratch[i] = math.Sqrt(w)
		}
		for section := range slices.Chunk(l.roots, l.Rows) {
			vec.Multiply(section, l.scratch, section)
		}
	}
	return l.roots
}

// Curvature is the Hessian's diagonal, w·p·(1−p).
func (l *multinomial) Curvature() []float64 {
	if len(l.curvature) > 0 {
		return l.curvature
	}
	l.curvature = vec.Resized(l.curvature, l.Height())
	l.probabilities(l.curvature)
	for section := range slices.Chunk(l.curvature, l.Rows) {
		copy(l.spare, l.Ones)
		vec.Axpy(-1+vec.SumRounding(0), section, l.spare) // which keeps 1 − p above zero
		vec.Multiply(section, l.spare, section)
		if !l.Unweighted {
			vec.Multiply(section, l.Weights, section)
		}
	}
	for i, k := range l.own {
		l.curvature[k*l.Rows+i] = l.rivals[i] * l.units[i] * l.factors[k] * l.ownOdds[i] * l.scratch[i]
	}
	return l.curvature
}

// Hessian counts each row's changes from its own class's, which keeps the digits of a row that is
// nearly certain.
func (l *multinomial) Hessian(change, out []float64) {
	l.probabilities(out)
	for i, own := range l.own {
		origin, mean := change[own*l.Rows+i], 0.0
		for at := i; at < len(out); at += l.Rows {
			mean += out[at] * (change[at] - origin)
		}
		for at := i; at < len(out); at += l.Rows {
			out[at] *= l.Weights[i] * (change[at] - origin - mean)
		}
	}
}

// Canonical counts from the last class.
func (l *multinomial) Canonical(change wide.Vector) {
	for _, part := range [][]float64{change.High, change.Low} {
		last := l.Section(part, l.Outputs-1)
		for k := range l.Outputs - 1 {
			vec.Axpy(-1, last, l.Section(part, k))
		}
		clear(last)
	}
}

// Balance mixes into every row's probabilities the least share of one distribution that gives
// each class its own weight. By convexity the slack is then at most that share of the span.
func (l *multinomial) Balance(e *Evaluation, exactly bool) Correction {
	mixed := 0.0
	for k := 0; k < l.Outputs && l.Intercept; k++ {
		size, rounding := excess(l.Matrix, l.Section(e.Slopes, k), exactly)
		mixed = max(mixed, (size+(rounding+vec.Epsilon)*(l.gained[k]+l.lost[k]))/l.shares[k])
	}
	mixed = min(mixed, 1)
	span := l.span + math.Log(floats.Sum(l.factors)/floats.Min(l.factors))
	return Correction{
		Doubt:      mixed*math.Sqrt(2*l.TotalWeight) + vec.SumRounding(l.Outputs)*e.SlopeNorm,
		Divergence: mixed * l.TotalWeight * span,
	}
}

func (l *multinomial) Separation(a, b []float64) (squared, derivative float64) {
	counts := l.scratch
	for k := range l.Outputs {
		for i, own := range l.own {
			counts[i] = l.Weights[i] * float64(vec.CountIf(own == k))
		}
		part, tilt := entropySeparation(counts, l.Section(a, k), l.Section(b, k))
		squared, derivative = squared+part, derivative+tilt
	}
	return squared, derivative
}

func (l *multinomial) Centred() (Data, []float64) { return l.data, nil }

func (l *multinomial) Rise(shift float64) float64 {
	return multinomialSmoothness * l.TotalWeight * shift * shift / 2
}

// RiseTogether leaves out the first order, since the slopes sum to zero. A row then has
// log Σ p·exp(shift − the mean shift under p).
func (l *multinomial) RiseTogether(shifts []float64) (rise float64) {
	const small = 1e-5 // under which the second order has all the digits that eˢ − 1 − s would
	chances := make([]float64, l.Height())
	l.probabilities(chances)
	for i, w := range l.Weights {
		var mean, excess float64
		for k, shift := range shifts {
			mean += chances[k*l.Rows+i] * (shift - shifts[l.own[i]])
		}
		for k, shift := range shifts {
			s := min(shift-shifts[l.own[i]]-mean, simd.MarginLimit)
			if math.Abs(s) < small {
				excess += chances[k*l.Rows+i] * s * s / 2 * (1 + s/3)
			} else {
				excess += chances[k*l.Rows+i] * (math.Expm1(s) - s)
			}
		}
		rise += w * math.Log1p(excess)
	}
	return rise
}

func (l *multinomial) Base(float64) float64 { return l.base }

// Margins puts each row's own class above each of the others.
func (l *multinomial) Margins() (margins []Margin) {
	for i, own := range l.own {
		for k := range l.Outputs {
			if k != own && l.Weights[i] > 0 {
				margins = append(margins, Margin{own*l.Rows + i, k*l.Rows + i})
			}
		}
	}
	return margins
}
