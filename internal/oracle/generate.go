package oracle

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Case is a generated problem, with the questions to ask of it.
type Case struct {
	Problem
	// Ratios lists values of λ/λmax. It is empty if the case is Constrained.
	Ratios []float64
	// Constrained is set if the Shape, or else the bounds, replace the penalty.
	Constrained bool
	// Start is a point to start from, which need not be feasible, or nil.
	Start []float64
	// Extreme marks a case on which a solver must be truthful, but need not converge. It may
	// have a scale beyond 1e±12, weights or penalty factors that span more than 1e6, or a
	// ratio that is under 1e-6 and not zero. Or its penalised columns may have a mean over
	// 1e8 times their spread, or differ by less than 1e-5 of their size without being equal.
	Extreme bool
	// These say how a solver is handed the matrix, and change no answer. With none it gets
	// float64 CSC. Float32 needs every entry to be one.
	ByRows, Dense, Float32 bool
	// Lanes, if not zero, has it solved as one of so many folds that share their passes.
	Lanes int
}

type generator struct {
	*rand.Rand
	Case
	truth         []float64 // the size that each coefficient can be expected to have
	responseScale float64
}

// Generate returns the case for a seed, with up to a few dozen rows and columns.
func Generate(seed uint64) Case {
	g := newGenerator(seed)
	n, d := 2+g.IntN(24), 1+g.IntN(12)
	switch g.IntN(12) {
	case 0:
		n = 1 + g.IntN(3)
	case 1:
		d = 1
	case 2:
		n, d = 2+g.IntN(8), 20+g.IntN(50)
	case 3, 4:
		n, d = 30+g.IntN(70), 1+g.IntN(8)
	case 5:
		n, d = 1+g.IntN(5), 1+g.IntN(4)
	}
	return g.generate(n, d, g.pick(1, 1, 0.5, 0.15, mixed), true)
}

// GenerateSized returns a case of the given shape and density, with no constraint
// and none of the extreme sizes.
func GenerateSized(seed uint64, rows, columns int, density float64) Case {
	return newGenerator(seed).generate(rows, columns, density, false)
}

// mixed stands for a density that each column draws for itself.
const mixed = -1

// These shares of cases are enough to meet each of the other options often.
const twinShare, roundedConstantShare = 0.2, 0.06

func newGenerator(seed uint64) *generator {
	return &generator{Rand: rand.New(rand.NewPCG(seed, 0x6f7261636c65))}
}

func (g *generator) generate(n, d int, density float64, anything bool) Case {
	g.Extreme = anything && g.chance(0.15)
	g.Problem = Lasso(g.columns(n, d, density), make([]float64, n))
	g.Logistic = n > 1 && g.chance(0.4)
	g.Intercept = g.chance(0.7)
	var near twins
	if anything && g.chance(twinShare) {
		near = g.drawTwins()
	}
	g.drawResponse()
	g.drawWeights()
	g.rescale()
	if anything && g.chance(roundedConstantShare) {
		g.drawRoundedConstant()
	}
	if g.Constrained = anything && g.chance(0.08); g.Constrained {
		g.drawConstraint()
	} else {
		g.drawPenalty()
		g.drawBounds()
		g.drawRatios(anything)
		if near.columns != nil {
			g.release(near)
		}
	}
	if g.chance(0.2) {
		g.Start = g.drawStart()
	}
	return g.Case
}

func (g *generator) drawStart() []float64 {
	start, distance := make([]float64, len(g.truth)), g.pick(0.1, 1, 1, 30)
	for j := range start {
		if g.chance(min(0.6, 20/float64(len(start)))) {
			start[j] = distance * g.truth[j] * g.NormFloat64()
		}
	}
	return start
}

func (g *generator) chance(p float64) bool { return g.Float64() < p }

func (g *generator) pick(values ...float64) float64 { return values[g.IntN(len(values))] }

// size picks from usual, or in an extreme case may pick from extreme.
func (g *generator) size(usual []float64, extreme ...float64) float64 {
	if g.Extreme && g.chance(0.6) {
		return g.pick(extreme...)
	}
	return g.pick(usual...)
}

// spread returns a number within the given decades of 1, uniform in its logarithm.
func (g *generator) spread(decades float64) float64 {
	return math.Pow(10, decades*(2*g.Float64()-1))
}

func (g *generator) normals(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = g.NormFloat64()
	}
	return v
}

func (g *generator) columns(n, d int, density float64) [][]float64 {
	common, correlation := g.normals(n), g.pick(0, 0, 1, 10)
	whole, oddness := g.chance(0.25), g.pick(0, 0, 0.15, 0.5)
	columns := make([][]float64, d)
	for j := range columns {
		if g.chance(oddness) {
			columns[j] = g.oddColumn(n, columns[:j])
			continue
		}
		share := density
		if density == mixed {
			share = g.pick(1, 0.9, 0.5, 0.1)
		}
		columns[j] = make([]float64, n)
		for i := range n {
			if g.chance(share) {
				columns[j][i] = (g.NormFloat64() + correlation*common[i]) / (1 + correlation)
			}
			if whole {
				columns[j][i] = math.Ceil(math.Abs(columns[j][i]))
			}
		}
	}
	if g.chance(0.15) {
		empty, copied, source := g.IntN(n), g.IntN(n), g.IntN(n)
		for _, column := range columns {
			column[empty], column[copied] = 0, column[source]
		}
	}
	return columns
}

// oddColumn returns a column that is empty, constant or a single entry, or that
// depends on earlier ones exactly or nearly.
func (g *generator) oddColumn(n int, earlier [][]float64) []float64 {
	column := make([]float64, n)
	kind := g.IntN(7)
	if kind >= 3 && len(earlier) > 0 {
		copy(column, earlier[g.IntN(len(earlier))])
	}
	switch {
	case kind == 1:
		return filled(n, g.pick(1, 0.1, -3))
	case kind == 2:
		column[g.IntN(n)] = 1
	case kind == 4:
		return scaled(g.pick(-1, 2, 0.3), column)
	case kind == 5 && len(earlier) > 0:
		addScaled(column, g.pick(1, -1, 0.5), earlier[g.IntN(len(earlier))])
	case kind == 6:
		addScaled(column, g.size([]float64{1e-2, 1e-3, 1e-4}, 1e-6, 1e-7, 1e-8), g.normals(n))
	}
	return column
}

func (g *generator) drawResponse() {
	n := len(g.Y)
	g.Y = scaled(g.pick(0, 0.01, 0.3, 1, 1, 3), g.normals(n))
	for range 1 + g.IntN(4+len(g.Columns)/20) {
		addScaled(g.Y, g.NormFloat64(), g.Columns[g.IntN(len(g.Columns))])
	}
	if !g.Logistic {
		if g.chance(0.03) {
			clear(g.Y)
		}
		addScaled(g.Y, g.size([]float64{0, 0, 0, 0.7, 5, 1e4}, 0, 1e9), filled(n, 1))
		return
	}
	threshold := slices.Sorted(slices.Values(g.Y))[int(g.pick(0.5, 0.5, 0.2, 0.97)*float64(n))]
	for i, t := range g.Y {
		g.Y[i] = math.Copysign(1, t-threshold)
	}
	if !slices.Contains(g.Y, -1) {
		g.Y[g.IntN(n)] = -1
	}
}

// drawWeights leaves some weight on each class.
func (g *generator) drawWeights() {
	if g.chance(0.6) {
		return
	}
	whole, decades := g.chance(0.5), g.size([]float64{0.5, 1, 3}, 6)
	scale := g.size([]float64{1, 1, 1e-12, 1e12}, 1e-60, 1e60)
	for i := range g.Weights {
		g.Weights[i] = scale * g.spread(decades)
		if whole {
			g.Weights[i] = scale * float64(g.IntN(4))
		}
	}
	g.Weights[slices.Index(g.Y, slices.Min(g.Y))] = scale
	g.Weights[slices.Index(g.Y, slices.Max(g.Y))] = scale
}

// rescale shifts and scales the columns and the response.
func (g *generator) rescale() {
	scale := func() float64 { return g.size([]float64{1, 1, 1, 1, 1e-3, 1e3, 1e-12, 1e12}, 1, 1e-40, 1e40) }
	columnScale := scale()
	g.responseScale = 1
	if !g.Logistic {
		g.responseScale = scale()
		g.Y = scaled(g.responseScale, g.Y)
	}
	decades, shifted := g.size([]float64{0, 0, 0, 1, 4}, 0, 10), g.pick(0, 0, 0, 0.3, 1)
	for j, column := range g.Columns {
		if size := math.Sqrt(dot(column, column)); size > 0 && g.chance(shifted) {
			// Without an intercept a shared mean makes columns nearly collinear.
			mean := g.size([]float64{1, 10, 100}, 1e4, 1e7)
			if g.Intercept {
				mean = g.size([]float64{1, 100, 1e4, 1e7}, 1e9, 1e12)
			}
			addScaled(column, mean*size/math.Sqrt(float64(len(column))), filled(len(column), 1))
		}
		factor := columnScale * g.spread(decades)
		g.Columns[j] = scaled(factor, column)
		g.truth = append(g.truth, g.responseScale/factor)
	}
}

func (g *generator) drawPenalty() {
	g.Standardize = g.chance(0.3)
	g.Alpha = g.pick(1, 1, 1, 1, 0.999, 0.5, 0.5, 0.01, 0)
	if g.chance(0.6) {
		return
	}
	decades := g.size([]float64{0, 1, 3}, 6)
	free := min(g.pick(0, 0.15, 0.4), 8/float64(len(g.Factors)))
	for j := range g.Factors {
		switch {
		case g.chance(free):
			g.Factors[j] = 0
		case g.chance(0.1):
			g.Factors[j] = math.Inf(1)
		default:
			g.Factors[j] = g.spread(decades)
		}
	}
}

func (g *generator) drawBounds() {
	if g.chance(0.65) {
		return
	}
	if g.chance(0.3) {
		clear(g.Lower)
		return
	}
	inf := math.Inf(1)
	for j, size := range g.truth {
		a, b := size*g.spread(1)/3, size*g.spread(1)/3
		choices := [][2]float64{
			{-inf, inf}, {0, inf}, {-inf, 0}, {-a, b}, {0, b}, {-a, inf}, {-inf, b}, {0, 0},
			{a, a + b}, {-inf, -a}, {a, a},
		}
		if math.IsInf(g.Factors[j], 1) || g.chance(max(0.5, 1-10/float64(len(g.truth)))) {
			choices = choices[:8] // those that allow zero
		}
		choice := choices[g.IntN(len(choices))]
		g.Lower[j], g.Upper[j] = choice[0], choice[1]
	}
}

func (g *generator) drawConstraint() {
	g.Shape = Shape(g.IntN(4))
	if g.Shape != Unconstrained {
		g.Radius = g.truth[0] * g.spread(1.5)
		return
	}
	for j, size := range g.truth {
		g.Lower[j] = size * (g.NormFloat64() - 1) / 2
		g.Upper[j] = g.Lower[j] + size*g.spread(1)
	}
}

func (g *generator) drawRatios(anything bool) {
	usual := []float64{2, 1.001, 0.999, 0.5, 0.3, 0.1, 0.1, 0.03, 0.01, 0.01}
	if anything {
		usual = append(usual, 1, 1e-3, 1e-3, 1e-4, 1e-6, 0, 0)
	}
	for range int(g.pick(1, 1, 1, 2, 4)) {
		g.Ratios = append(g.Ratios, g.size(usual, 0.1, 1e-8, 1e-12, 1e6))
	}
	if g.chance(0.8) {
		slices.Sort(g.Ratios)
		slices.Reverse(g.Ratios)
	}
}
