package oracle

import "math"

// twins is a set of columns of which the last is nearly a combination of the others and
// of the intercept.
type twins struct {
	columns  []int
	distance float64
}

// drawTwins overwrites up to three columns with a pair, a triple, a near sum or a column
// that is nearly the intercept, from 1e-12 to 1e-6 apart.
func (g *generator) drawTwins() twins {
	n, chosen := len(g.Y), g.Perm(len(g.Columns))
	t := twins{chosen[:min(len(chosen), int(g.pick(1, 2, 2, 2, 3, 3)))], 1e-9 * g.spread(3)}
	near := func(column []float64, distance float64) []float64 {
		twin, noise := scaled(g.pick(1, 1, -1, 0.3), column), g.normals(n)
		if g.chance(0.2) { // they differ in one row
			clear(noise)
			noise[g.IntN(n)] = 1
		}
		addScaled(twin, distance*math.Sqrt(dot(twin, twin)/float64(n)), noise)
		return twin
	}
	first, last := t.columns[0], t.columns[len(t.columns)-1]
	if g.chance(0.1) {
		g.Columns[first] = filled(n, 1) // an intercept of the caller's own
	}
	source := g.Columns[first]
	switch size := len(t.columns); {
	case size == 1:
		source = filled(n, 1)
	case size == 3 && g.chance(0.5):
		g.Columns[t.columns[1]] = near(source, 1e-9*g.spread(3))
	case size == 3:
		source = scaled(g.pick(1, -1, 0.5), source)
		addScaled(source, 1, g.Columns[t.columns[1]])
	}
	g.Columns[last] = near(source, t.distance)
	return t
}

// release takes the penalty off the twins, or all but does.
func (g *generator) release(t twins) {
	for _, j := range t.columns {
		g.Factors[j] = 0
	}
	last := t.columns[len(t.columns)-1]
	if g.chance(0.15) {
		// The optimum lies about 1/distance out, where these bounds may or may not stop it.
		far := g.truth[last] / t.distance * g.spread(2) / 10
		g.Lower[last], g.Upper[last] = -far, far
	}
	if g.chance(0.8) {
		return
	}
	g.Extreme = true
	tiny := 1e-11 * g.spread(4)
	if g.chance(0.5) {
		g.Factors[last] = tiny
		return
	}
	for _, j := range t.columns {
		g.Factors[j] = tiny
	}
	// λmax is now theirs, and λ must come down as far for the other columns to enter.
	g.Ratios = scaled(tiny, g.Ratios)
}

// drawRoundedConstant overwrites a column with a value whose last bits vary, as those of
// a sum of shares do. In an extreme case they may vary too much to count as constant.
func (g *generator) drawRoundedConstant() {
	j, value := g.IntN(len(g.Columns)), g.pick(1, 1, 0.1, -3, 1e6)
	ulps := int(g.size([]float64{1, 2, 8, 60}, 70, 200))
	for i, w := range g.Weights {
		g.Columns[j][i] = value + float64(g.IntN(ulps+1))*2*halfULP(value)
		if w == 0 && g.chance(0.5) {
			g.Columns[j][i] = 0
		}
	}
	g.truth[j] = g.responseScale / math.Abs(value)
}
