package oracle

import (
	"math"
	"slices"
)

// FamilyCase is a generated Family. The Case has the questions to ask of it, and its Problem is the Family's Base.
type FamilyCase struct {
	Case
	// Family has no Base until Whole joins the two.
	Family Family
	// Starts has a point to start from for each output, or is nil.
	Starts [][]float64
}

// Whole returns the Family on the Case's Problem as it now stands.
func (c FamilyCase) Whole() Family {
	c.Family.Base = c.Problem
	return c.Family
}

// Losses lists every Loss.
var Losses = []Loss{Squared, Logistic, Huber, Poisson, Multinomial, Cox}

// One seed in widePeriod has more coefficients than a first working set, and costs as much as
// hundreds of others. The offset puts it past those of quick tests, and among those of the soak.
const widePeriod, wideOffset = 16_000, 16

type familyGenerator struct {
	*generator
	Family
}

// GenerateFamily returns the case for a seed, mostly with up to a few dozen rows and coefficients. Beside
// the causes that Case lists, it is Extreme if it has counts beyond 1e±6, or offsets in the hundreds
// that the model cannot take up, or if Huber's δ is under 1e-4 of the response or an outlier over 1e6 times it.
func GenerateFamily(seed uint64) FamilyCase {
	g := familyGenerator{generator: newGenerator(^seed)}
	g.Loss = Losses[int(g.pick(0, 1, 2, 2, 3, 3, 4, 4, 5, 5))]
	outputs := 1
	if g.Loss == Multinomial || g.Loss == Squared && g.chance(0.6) {
		outputs = int(g.pick(2, 3, 3, 4))
	}
	n, d := outputs+2+g.IntN(22), 1+g.IntN(10/outputs+1)
	switch g.IntN(10) {
	case 0, 1:
		n, d = max(2, outputs)+g.IntN(4), 1+g.IntN(3)
	case 2:
		n, d = max(2, outputs)+g.IntN(6), (12+g.IntN(16))/outputs
	case 3:
		n, d = 30+g.IntN(20), 1+g.IntN(4)
	}
	usual := seed%widePeriod != widePeriod-wideOffset
	if !usual {
		n, d = 40+g.IntN(80), (150+g.IntN(100))/outputs
	}
	g.Extreme = g.chance(0.15) && usual
	g.Problem = Lasso(g.columns(n, d, g.pick(1, 1, 0.5, 0.15, mixed)), make([]float64, n))
	g.Intercept = g.Loss != Cox && g.chance(0.7)
	var near twins
	if g.chance(twinShare / 2) {
		near = g.drawTwins()
	}
	g.drawWeights()
	g.drawOutputs(outputs)
	g.rescaleAll()
	if g.chance(roundedConstantShare / 2) {
		g.drawRoundedConstant()
	}
	g.drawPenalty()
	if g.drawBlocks(); g.Groups == nil && !g.Joint {
		g.drawBounds()
	}
	if g.drawRatios(usual); near.columns != nil && g.Groups == nil && !g.Joint {
		g.release(near)
	}
	c := FamilyCase{Case: g.Case, Family: g.Family}
	for warm := g.chance(0.2); warm && len(c.Starts) < outputs; {
		c.Starts = append(c.Starts, g.drawStart())
	}
	return c
}

// signal returns predictions that a few columns explain, more or less.
func (g *familyGenerator) signal() []float64 {
	t := scaled(g.pick(0, 0.01, 0.3, 1, 1, 3), g.normals(len(g.Weights)))
	for range 1 + g.IntN(4) {
		addScaled(t, g.NormFloat64(), g.Columns[g.IntN(len(g.Columns))])
	}
	return t
}

func (g *familyGenerator) drawOutputs(outputs int) {
	var signals [][]float64
	spread, level := 0.0, 0.0
	if g.chance(0.4) {
		spread, level = g.size([]float64{0, 0.3, 1, 3}, 30, 100), g.size([]float64{0, 0, 2, -5}, 0, 200, -200)
		if g.Intercept || g.Loss == Cox {
			level = g.pick(0, 0, 5, 300, -300)
		}
	}
	for range outputs {
		offsets := filled(len(g.Weights), level*g.pick(1, 1, 0.5))
		addScaled(offsets, spread, g.normals(len(offsets)))
		g.Offsets, signals = append(g.Offsets, offsets), append(signals, g.signal())
	}
	switch g.Loss {
	case Poisson:
		g.Y = [][]float64{g.drawCounts(signals[0])}
	case Cox:
		g.Y = [][]float64{g.drawTimes(signals[0])}
	case Multinomial:
		g.Y = [][]float64{g.drawClasses(signals)}
	case Logistic:
		y := scaled(2, g.drawClasses(append(signals, g.signal())))
		addScaled(y, -1, filled(len(y), 1))
		g.Y = [][]float64{y}
	default:
		g.drawResiduals(signals)
	}
}

// weigh makes sure that a row counts.
func (g *familyGenerator) weigh(i int) {
	if g.Weights[i] == 0 {
		g.Weights[i] = slices.Max(g.Weights)
	}
}

func (g *familyGenerator) drawResiduals(signals [][]float64) {
	g.Y = signals
	for _, y := range signals {
		if g.chance(0.03) {
			clear(y)
		}
		addScaled(y, g.size([]float64{0, 0, 0, 0.7, 5, 1e4}, 0, 1e9), filled(len(y), 1))
	}
	if g.Loss != Huber {
		return
	}
	g.Delta = g.size([]float64{1.345, 1, 0.5, 0.1, 0.01, 1e-4, 10, 1e9}, 1e-6, 1e-10, 1e30)
	y, share, wild := signals[0], g.pick(0, 0.1, 0.4), g.size([]float64{10, 1e3, 1e6}, 1e9, 1e15)
	whole := g.chance(0.15)
	for i := range y {
		if g.chance(share) {
			y[i] += wild * g.NormFloat64()
		}
		if whole {
			y[i] = math.Round(y[i])
		}
	}
}

func (g *familyGenerator) drawCounts(t []float64) []float64 {
	level, whole, zeros := g.size([]float64{0.2, 1, 1, 5, 1e3, 1e6}, 1e-9, 1e12, 1e40), g.chance(0.6), g.pick(0, 0, 0.3, 0.9)
	for i := range t {
		if t[i] = level * math.Exp(clamp(t[i], -6, 6)); whole {
			t[i] = math.Floor(t[i] + g.Float64())
		}
		if g.chance(zeros) {
			t[i] = 0
		}
	}
	some := g.IntN(len(t))
	t[some] = max(t[some], level)
	g.weigh(some)
	return t
}

// drawClasses gives each class a row with weight, and perhaps no other.
func (g *familyGenerator) drawClasses(signals [][]float64) []float64 {
	y, rare, noise := make([]float64, len(signals[0])), g.chance(0.2), g.pick(0, 1, 1, 5)
	for i := range y {
		best := math.Inf(-1)
		for k, t := range signals {
			if score := t[i] + noise*g.NormFloat64(); score > best && (k > 0 || !rare) {
				best, y[i] = score, float64(k)
			}
		}
	}
	for k, i := range g.Perm(len(y))[:len(signals)] {
		y[i] = float64(k)
		g.weigh(i)
	}
	return y
}

func (g *familyGenerator) drawTimes(t []float64) []float64 {
	grain, censored, random := g.pick(0, 0, 0.1, 1, 3, 1e9), g.pick(0, 0.3, 0.3, 0.8), g.chance(0.8)
	g.Events, g.Efron = make([]float64, len(t)), g.chance(0.5)
	for i := range t {
		if t[i] = math.Exp(-clamp(t[i], -6, 6)); random {
			t[i] *= g.ExpFloat64()
		}
		if grain > 0 {
			t[i] = math.Floor(t[i] / grain)
		}
		if !g.chance(censored) {
			g.Events[i] = 1
		}
	}
	some := g.IntN(len(t))
	g.Events[some] = 1
	g.weigh(some)
	return t
}

// rescaleAll carries the response's scale to whatever has its units.
func (g *familyGenerator) rescaleAll() {
	intercept := g.Intercept
	g.Logistic, g.Intercept = !g.onResiduals(), intercept || g.Loss == Cox
	g.rescale()
	g.Logistic, g.Intercept = false, intercept
	for k := 0; g.onResiduals() && k < g.Outputs(); k++ {
		g.Y[k], g.Offsets[k] = scaled(g.responseScale, g.Y[k]), scaled(g.responseScale, g.Offsets[k])
	}
	g.Delta *= g.responseScale
}

// drawBlocks draws groups that are scattered or in runs, and gives each one factor.
func (g *familyGenerator) drawBlocks() {
	g.Joint = g.Outputs() > 1 && g.chance(0.5)
	if d := len(g.Columns); g.chance(0.45) || g.Outputs() == 1 && (g.Loss == Squared || g.Loss == Logistic) && g.chance(0.6) {
		count, scattered := 1+g.IntN(d), g.chance(0.5)
		for j := range d {
			label := j * count / d
			if scattered {
				label = 7*g.IntN(count) - 9
			}
			g.Groups = append(g.Groups, label)
			g.Factors[j] = g.Factors[slices.Index(g.Groups, label)]
		}
	}
	if g.Groups != nil || g.Joint {
		g.Within = g.pick(0, 0, 0, 0, 0.05, 0.5, 0.5, 0.99, 1)
	}
}
