package oracle

import (
	"math"
	"slices"
)

// bigProblem is a Problem at one λ, in numbers, with nothing centred or scaled. The
// intercept is its last variable. Of the oracle it uses only the test for a constant.
type bigProblem struct {
	logistic             bool
	y, shares            []number
	columns              [][]number
	l1, l2, lower, upper []number
}

func newBigProblem(p Problem, lambda float64) *bigProblem {
	b := &bigProblem{logistic: p.Logistic, y: numbers(p.Y), shares: numbers(p.Weights)}
	ones := numbers(filled(len(p.Y), 1))
	total := numberDot(b.shares, ones)
	for i := range b.shares {
		b.shares[i] = b.shares[i].over(total)
	}
	add := func(column []number, l1, l2 number, lower, upper float64) {
		b.columns, b.l1, b.l2 = append(b.columns, column), append(b.l1, l1), append(b.l2, l2)
		b.lower, b.upper = append(b.lower, num(lower)), append(b.upper, num(upper))
	}
	for j, values := range p.Columns {
		column, scale := numbers(values), num(1)
		mean := numberDot(b.shares, column)
		if _, constant := constantSpread(values, p.Weights); constant && p.Intercept {
			column = slices.Repeat([]number{mean}, len(column))
		} else if !constant && p.Standardize {
			scale = number{blank().Sqrt(b.weightedDot(b.shares, column, column).minus(mean.times(mean)).Float)}
		}
		if math.IsInf(p.Factors[j], 1) {
			add(column, num(0), num(0), 0, 0)
			continue
		}
		weight := num(lambda).times(num(p.Factors[j])).times(scale)
		add(column, weight.times(num(p.Alpha)), weight.times(num(1).minus(num(p.Alpha))).times(scale), p.Lower[j], p.Upper[j])
	}
	reach := 0.0
	if p.Intercept {
		reach = math.Inf(1)
	}
	add(ones, num(0), num(0), -reach, reach)
	return b
}

func (*bigProblem) weightedDot(weights, a, b []number) number {
	total := num(0)
	for i, w := range weights {
		total = total.plus(w.times(a[i]).times(b[i]))
	}
	return total
}

// position returns a frame's variables, without rounding them.
func position(f *frame) []number {
	x := numbers(make([]float64, len(f.Columns)))
	intercept := f.offset.exact().plus(f.intercept.z.exact())
	for _, c := range f.coordinates {
		x[c.index] = c.x().exact()
		intercept = intercept.minus(x[c.index].times(c.mean.exact()))
	}
	return append(x, intercept)
}

// evaluate returns F, and the weighted derivatives of each row's loss.
func (b *bigProblem) evaluate(x []number) (objective number, slopes, curvatures []number) {
	objective, half, one := num(0), num(0.5), num(1)
	for j, v := range x {
		objective = objective.plus(b.l1[j].times(v.abs())).plus(half.times(b.l2[j]).times(v).times(v))
	}
	for i, w := range b.shares {
		t := num(0)
		for j, v := range x {
			t = t.plus(v.times(b.columns[j][i]))
		}
		slope := t.minus(b.y[i])
		value, curvature := half.times(slope).times(slope), one
		if b.logistic {
			margin := t.times(b.y[i])
			e := num(0).minus(margin.abs()).exp()
			wrong := e.over(one.plus(e))
			value, curvature = e.log1p(), wrong.times(one.minus(wrong))
			if margin.Sign() < 0 {
				value, wrong = value.minus(margin), one.minus(wrong)
			}
			slope = num(-1).times(b.y[i]).times(wrong)
		}
		objective = objective.plus(w.times(value))
		slopes, curvatures = append(slopes, w.times(slope)), append(curvatures, w.times(curvature))
	}
	return objective, slopes, curvatures
}

// bigPiece is a variable, with an interval on which F is smooth and its derivative there.
type bigPiece struct {
	j                   int
	lower, upper, slope number
}

// pieces returns the variables that are off their kinks and bounds, and those that F pulls off them.
func (b *bigProblem) pieces(x, slopes []number) (free, pulled []bigPiece) {
	for j, v := range x {
		p := bigPiece{j, b.lower[j], b.upper[j], numberDot(b.columns[j], slopes).plus(b.l2[j].times(v))}
		switch {
		case b.l1[j].Sign() == 0:
		case v.Sign() > 0 || v.Sign() == 0 && p.slope.Sign() < 0:
			p.slope, p.lower = p.slope.plus(b.l1[j]), num(max(p.lower.float(), 0))
		default:
			p.slope, p.upper = p.slope.minus(b.l1[j]), num(min(p.upper.float(), 0))
		}
		switch canFall, canRise := p.lower.less(v), v.less(p.upper); {
		case canFall && canRise:
			free = append(free, p)
		case canFall && p.slope.Sign() > 0 || canRise && p.slope.Sign() < 0:
			pulled = append(pulled, p)
		}
	}
	return free, pulled
}

// improve takes Newton steps from x, on the free variables and with each pulled one in
// turn, and returns the least F that it finds and the slopes there.
func (b *bigProblem) improve(x []number) (objective number, slopes []number) {
	const rounds = 3
	for range rounds {
		x = b.step(x, -1)
		for j := range x {
			x = b.step(x, j)
		}
	}
	objective, slopes, _ = b.evaluate(x)
	return objective, slopes
}

// step returns a point that is no worse than x. It does nothing if entering is a
// variable, and is not pulled.
func (b *bigProblem) step(x []number, entering int) []number {
	objective, slopes, curvatures := b.evaluate(x)
	pieces, pulled := b.pieces(x, slopes)
	if k := slices.IndexFunc(pulled, func(p bigPiece) bool { return p.j == entering }); k >= 0 {
		pieces = append(pieces, pulled[k])
	} else if entering >= 0 {
		return x
	}
	system := make([][]number, len(pieces))
	for k, p := range pieces {
		for _, q := range pieces {
			system[k] = append(system[k], b.weightedDot(curvatures, b.columns[p.j], b.columns[q.j]))
		}
		// A trace of ridge lets exactly dependent columns through.
		trace := num(1e-90).times(b.weightedDot(b.shares, b.columns[p.j], b.columns[p.j])).plus(num(1e-300))
		system[k][k] = system[k][k].plus(b.l2[p.j]).plus(trace)
		system[k] = append(system[k], num(0).minus(p.slope))
	}
	direction, length := eliminate(system), num(1)
	within := func(k int) number {
		p := pieces[k]
		switch to := x[p.j].plus(length.times(direction[k])); {
		case to.less(p.lower):
			return p.lower
		case p.upper.less(to):
			return p.upper
		default:
			return to
		}
	}
	for k, p := range pieces {
		if direction[k].Sign() != 0 && (within(k).Cmp(p.lower.Float) == 0 || within(k).Cmp(p.upper.Float) == 0) {
			// A little past the end, so that the variable lands on it exactly.
			length = within(k).minus(x[p.j]).over(direction[k]).times(num(1).plus(num(1e-120)))
		}
	}
	for range 5 {
		next := slices.Clone(x)
		for k, p := range pieces {
			next[p.j] = within(k)
		}
		// The logarithm has 30 digits, and the last steps gain less than those can show.
		if after, _, _ := b.evaluate(next); after.less(objective.times(num(1).plus(num(1e-28)))) {
			return next
		}
		length = length.times(num(0.1))
	}
	return x
}
