package paper

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// printedAPCG holds the paper's vectors. The ridge counts as part of f.
type printedAPCG struct {
	printedProblem
	x, z   []float64
	a      float64 // Algorithm 5's
	d      float64
	random random.Source
	taken  int
	// after is called at the end of each epoch.
	after func(epoch int, x []float64)
}

func (p *printedAPCG) partial(j int, x []float64) (gradient, lipschitz float64) {
	gradient, lipschitz = p.l2*x[j], p.l2
	for i, row := range p.printedProblem.a {
		gradient += row[j] * (plainDot(row, x) - p.y[i])
		lipschitz += row[j] * row[j]
	}
	return gradient, lipschitz
}

// argmin is (30) and (33).
func (p *printedAPCG) argmin(centre, y []float64, a float64) []float64 {
	j := p.random.Below(len(y))
	gradient, lipschitz := p.partial(j, y)
	z, h := slices.Clone(centre), p.d*a*lipschitz
	z[j] = softThreshold(centre[j]-gradient/h, p.l1/h)
	return z
}

func (p *printedAPCG) moveTo(x, z []float64) {
	p.x, p.z = x, z
	if p.taken++; p.taken%len(x) == 0 {
		p.after(p.taken/len(x), x)
	}
}

func (p *printedAPCG) algorithm5(steps int) {
	p.z, p.a = p.x, 1/p.d
	for range steps {
		p.a = (math.Sqrt(math.Pow(p.a, 4)+4*p.a*p.a) - p.a*p.a) / 2
		y := blend(1-p.a, p.x, p.a, p.z)
		z := p.argmin(p.z, y, p.a)
		p.moveTo(blend(1, y, p.d*p.a, blend(1, z, -1, p.z)), z)
	}
}

func (p *printedAPCG) algorithm4(steps int, mu float64) {
	p.z = p.x
	p.continueAlgorithm4(steps, mu)
}

func (p *printedAPCG) continueAlgorithm4(steps int, mu float64) {
	a := math.Sqrt(mu) / p.d
	for range steps {
		y := blend(1/(1+a), p.x, a/(1+a), p.z)
		z := p.argmin(blend(1-a, p.z, a, y), y, a)
		x := blend(1, y, p.d*a, blend(1, z, -1, p.z))
		p.moveTo(blend(1, x, p.d*a*a, blend(1, p.z, -1, y)), z)
	}
}

// gradientMap is ‖T(x) − x‖²_V of (79), with d for its n.
func (p *printedAPCG) gradientMap() (total float64) {
	for j, x := range p.x {
		gradient, lipschitz := p.partial(j, p.x)
		h := p.d * lipschitz
		total += lipschitz * math.Pow(softThreshold(x-gradient/h, p.l1/h)-x, 2)
	}
	return total
}

// algorithm7 returns the largest C that it used.
func (p *printedAPCG) algorithm7(firstStage, reviews int, mu float64) (largest float64) {
	d, c := len(p.x), 1.0
	p.algorithm5(firstStage * d)
	p.z = p.x
	previous, history := p.gradientMap(), []float64{mu}
	for range reviews {
		p.continueAlgorithm4(10*d, mu)
		now := p.gradientMap()
		if now >= c*math.Pow(1-math.Sqrt(mu)/p.d, 10*p.d)*previous {
			mu, p.z = mu/2, p.x
		} else {
			mu = math.Min(1, 2*mu)
		}
		previous, history = now, append(history, mu)
		if k := len(history) - 6; k >= 0 && mu <= history[k]/32 {
			c *= 2
		} else if k >= 0 && mu >= 32*history[k] {
			c = math.Max(1, c/2)
		}
		largest = math.Max(largest, c)
	}
	return largest
}

// compareWithPrinted runs the solver beside a transcription, on several shapes of problem.
func compareWithPrinted(t *testing.T, build func(Run) Stepper, tuning Tuning, printed func(p *printedAPCG, d int)) {
	const seed, lambda = 7, 0.004
	for _, shape := range []struct {
		rows, cols       int
		density, l1Ratio float64
	}{{12, 20, 0.2, 1}, {9, 14, 1, 0.8}, {10, 1, 0.6, 1}, {3, 2, 1, 1}} {
		for _, intercept := range []bool{false, true} {
			t.Run(fmt.Sprint(tuning, shape, intercept), func(t *testing.T) {
				data := drawPrinted(seed, shape.rows, shape.cols, shape.density)
				o := data.options(intercept)
				o.L1Ratio = shape.l1Ratio
				s := data.start(t, build, o, lambda, tuning, seed)
				if intercept {
					data = data.centred()
				}
				weight := lambda * float64(shape.rows)
				data.l1, data.l2 = weight*shape.l1Ratio, weight*(1-shape.l1Ratio)
				p := &printedAPCG{printedProblem: data, x: make([]float64, shape.cols), d: float64(shape.cols), random: random.New(seed)}
				p.after = func(epoch int, x []float64) {
					s.epoch()
					requireSameIterate(t, epoch, s.iterate(), x)
				}
				printed(p, shape.cols)
				if vec.Peak(p.x) == 0 {
					t.Fatal("nothing moved")
				}
			})
		}
	}
}

func TestAPCG0IsAlgorithm5(t *testing.T) {
	compareWithPrinted(t, NewAPCG0, Tuning{}, func(p *printedAPCG, d int) { p.algorithm5(300 * d) })
}

// Without folding, c would underflow within 400/√μ epochs.
func TestAPCGIsAlgorithm4(t *testing.T) {
	for _, mu := range []float64{1, 0.6, 0.01} {
		compareWithPrinted(t, NewAPCG, Tuning{Mu: mu}, func(p *printedAPCG, d int) { p.algorithm4(600*d, mu) })
	}
}

func TestAdaptiveAPCGIsAlgorithm7(t *testing.T) {
	compareWithPrinted(t, NewAdaptiveAPCG, Tuning{}, func(p *printedAPCG, _ int) { p.algorithm7(20, 40, 0.1) })
	compareWithPrinted(t, NewAdaptiveAPCG, Tuning{Mu: 1e-4, FirstStage: 1}, func(p *printedAPCG, _ int) { p.algorithm7(1, 20, 1e-4) })
	largest := 0.0
	compareWithPrinted(t, NewAdaptiveAPCG, Tuning{Mu: 1, FirstStage: 3}, func(p *printedAPCG, d int) {
		if c := p.algorithm7(3, 20, 1); d > 2 {
			largest = max(largest, c)
		}
	})
	if largest == 1 {
		t.Error("the rule that relaxes C never fired")
	}
}

func (p *printedAPCG) secondStage(mu float64, restart bool) {
	if !restart {
		p.algorithm4(100*len(p.x), mu)
		return
	}
	alpha := 1 - math.Sqrt(mu)/p.d
	for range 8 {
		p.algorithm4(int(math.Ceil(math.Log(16)/math.Log(1/alpha))), mu)
	}
}

func TestTwoStageIsAlgorithm3(t *testing.T) {
	for _, restart := range []bool{false, true} {
		compareWithPrinted(t, NewTwoStageAPCG, Tuning{Mu: 0.03, Restart: restart}, func(p *printedAPCG, d int) {
			p.algorithm5(20 * d)
			p.secondStage(0.03, restart)
		})
	}
	compareWithPrinted(t, NewTwoStageAPCG, Tuning{Mu: 0.03, FirstStage: 2, Restart: true, RestartEvery: 7}, func(p *printedAPCG, d int) {
		p.algorithm5(2 * d)
		for range 10 {
			p.algorithm4(7*d, 0.03)
		}
	})
}

func TestTwoStagePlusIsAlgorithm6(t *testing.T) {
	for _, restart := range []bool{false, true} {
		tuning := Tuning{Mu: 0.03, Mu0: 0.4, FirstStage: 15, Restart: restart}
		compareWithPrinted(t, NewTwoStagePlusAPCG, tuning, func(p *printedAPCG, d int) {
			for p.taken < 15*d {
				p.algorithm5(int(math.Ceil(2*math.Sqrt(3)*p.d*math.Sqrt(1+1/0.4) - 2*p.d + 1)))
			}
			p.secondStage(0.03, restart)
		})
	}
}
