package solvers

import "math"

// penalty holds what the penalty says of every column. A nil slice means the default.
type penalty struct {
	l1Ratio      float64
	factors      []float64
	scales       []float64 // the deviations, when standardising
	lower, upper []float64
}

// uniform reports whether every column's unit is 1.
func (p *penalty) uniform() bool { return p.factors == nil && p.scales == nil }

// plain reports whether every column has the same, unbounded penalty.
func (p *penalty) plain() bool {
	return p.uniform() && p.lower == nil && p.upper == nil
}

// unit returns column j's L1 threshold when λ·α is 1.
func (p *penalty) unit(j int) float64 { return entry(p.factors, j, 1) * entry(p.scales, j, 1) }

func (p *penalty) excludes(j int) bool { return entry(p.factors, j, 1) > math.MaxFloat64 }

// bounded reports whether every coefficient is confined to a finite range.
func (p *penalty) bounded(cols int) bool {
	for j := range cols {
		if t := p.term(j, 0); !finite(t.lower) || !finite(t.upper) {
			return false
		}
	}
	return true
}

// pull returns the λ·α below which column j leaves zero, given its gradient there.
func (p *penalty) pull(j int, gradient float64) float64 {
	if gradient > 0 && entry(p.lower, j, -1) == 0 || gradient < 0 && entry(p.upper, j, 1) == 0 {
		return 0
	}
	return math.Abs(gradient) / p.unit(j)
}

// term returns column j's penalty at lambda.
func (p *penalty) term(j int, lambda float64) term {
	if p.excludes(j) {
		return term{}
	}
	weight := min(lambda*p.unit(j), math.MaxFloat64)
	return term{
		l1:    weight * p.l1Ratio,
		l2:    min(weight*(1-p.l1Ratio)*entry(p.scales, j, 1), math.MaxFloat64),
		lower: entry(p.lower, j, -unbounded),
		upper: entry(p.upper, j, unbounded),
	}
}

var unbounded = math.Inf(1)

// term is one coefficient's penalty: l1·|x| + l2/2·x² on [lower, upper].
type term struct{ l1, l2, lower, upper float64 }

func (t *term) value(x float64) float64 { return t.l1*math.Abs(x) + t.l2*x*x/2 }

func (t *term) unpenalised() bool { return t.l1 == 0 && t.l2 == 0 }

func (t *term) clamp(x float64) float64 {
	if x < t.lower {
		return t.lower
	}
	if x > t.upper {
		return t.upper
	}
	return x
}

// limit returns the bound that x meets when it moves in the given direction.
func (t *term) limit(direction float64) float64 {
	if direction > 0 {
		return t.upper
	}
	return t.lower
}

// shrink moves v toward zero by threshold, and stops there.
func shrink(v, threshold float64) float64 {
	if excess := math.Abs(v) - threshold; excess > 0 {
		return math.Copysign(excess, v)
	}
	return 0
}

// prox minimises gradient·(z−x) + (z−x)²/(2·step) + l1·|z| within the bounds. The
// caller counts the ridge as part of the smooth function, in gradient and step.
func (t *term) prox(x, gradient, step float64) float64 {
	return t.clamp(shrink(x-step*gradient, step*t.l1))
}

// violation returns the smallest subgradient of the loss plus the term at x, given the
// loss's gradient. It is zero exactly where x is optimal.
func (t *term) violation(x, gradient float64) float64 {
	if x == 0 {
		gradient = shrink(gradient, t.l1)
	} else {
		gradient += math.Copysign(t.l1, x) + t.l2*x
	}
	if x == t.limit(-gradient) {
		return 0
	}
	return gradient
}

// slack returns h(x) + h*(v) − v·x for this term h: its share of the duality gap.
func (t *term) slack(x, v float64) float64 {
	best := shrink(v, t.l1)
	if best != 0 {
		best /= t.l2 // infinite without a ridge, so that only a bound can hold it
	}
	best = t.clamp(best)
	if !finite(best) {
		return unbounded
	}
	return t.l1*(math.Abs(x)-math.Abs(best)) + (x-best)*(t.l2*(x+best)/2-v)
}
