package oracle

import "math"

// basis orthogonalises weighted columns one at a time, by modified Gram–Schmidt in wide
// numbers. A ridge gives a column one more row, of its own. With an intercept, that must
// come first.
type basis struct {
	*frame
	weights []float64
	roots   []float64
	members []member
	extents []extent // of the members, under weights
	// withRidge is unset where only the columns themselves matter.
	withRidge bool
}

// member is a column, with what is left of it beside the independent ones before it.
type member struct {
	*coordinate
	// combination holds a multiple of each member up to this one, whose own is 1.
	// They add up to residual.
	combination []wide
	residual    []wide
	square      wide // of the residual's norm
	// clearance is the residual's norm over the threshold of dependence.
	clearance float64
	dependent bool
}

func (m *member) distance() float64 { return math.Sqrt(m.square.high) }

// grey reports a member that may be read as dependent or not.
func (m *member) grey() bool { return float64(bold) < m.clearance && m.clearance <= float64(cautious) }

func (f *frame) newBasis(weights []float64, withRidge bool) *basis {
	b := &basis{frame: f, weights: weights, roots: make([]float64, len(weights)), withRidge: withRidge}
	for i, w := range weights {
		b.roots[i] = math.Sqrt(w)
	}
	return b
}

// add appends a column. The result is valid until the basis next changes.
func (b *basis) add(c *coordinate) *member {
	n, k := len(b.roots), len(b.members)
	m := member{coordinate: c, combination: make([]wide, k+1), residual: make([]wide, b.height(c))}
	m.combination[k] = widen(1)
	for i, a := range c.column {
		m.residual[i] = a.times(widen(b.roots[i]))
	}
	if b.withRidge && c.l2 > 0 {
		m.residual[n+k] = widen(math.Sqrt(c.l2))
	}
	for e := range b.members {
		if earlier := &b.members[e]; !earlier.dependent {
			multiple := wideDot(earlier.residual, m.residual).over(earlier.square).negated()
			addWide(m.residual, multiple, earlier.residual)
			addWide(m.combination, multiple, earlier.combination)
		}
	}
	m.square = wideDot(m.residual, m.residual)
	b.extents = append(b.extents, b.extent(c, b.weights))
	if m.square.high > leastSquare {
		m.clearance = m.distance() / dependenceThreshold(m.combination, b.extents)
	}
	m.dependent = m.clearance <= float64(b.reading)
	b.members = append(b.members, m)
	return &b.members[k]
}

// leastSquare keeps the low parts from underflowing where every row's curvature has all but vanished.
const leastSquare = 1e-200

// height is the number of rows that the next column needs.
func (b *basis) height(c *coordinate) int {
	switch k := len(b.members); {
	case b.withRidge && c.l2 > 0:
		return len(b.roots) + k + 1
	case k > 0:
		return len(b.members[k-1].residual)
	}
	return len(b.roots)
}

// truncate keeps the first count members.
func (b *basis) truncate(count int) { b.members, b.extents = b.members[:count], b.extents[:count] }

// extent measures a coordinate's column. The intercept is no term of a combination, and has none.
func (f *frame) extent(c *coordinate, weights []float64) extent {
	var total, mean, squares float64
	for i, a := range c.column {
		total += weights[i]
		mean += weights[i] * a.high
	}
	if c == f.intercept || total == 0 {
		return extent{}
	}
	if mean /= total; !f.Intercept {
		mean = 0
	}
	for i, a := range c.column {
		squares += weights[i] * square(a.high-mean)
	}
	return extent{math.Sqrt(squares + total*square(mean+c.mean.high/c.scale)), math.Sqrt(squares)}
}
