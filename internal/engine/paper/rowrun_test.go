package paper

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/engine/fixture"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/project"
)

// printedRows is a finite sum whose methods keep whole gradient vectors and update
// every coefficient at every step. With an intercept, that is its last column.
type printedRows struct {
	printedProblem
	options
	x      []float64
	random random.Source
	// after takes the iterate once the solver has run so many more epochs.
	after func(epochs int, x []float64)
}

func (p *printedRows) weight(i int) float64 { return vec.Entry(p.weights, i, 1) }

func (p *printedRows) gradient(i int, x []float64) []float64 {
	prediction := plainDot(p.a[i], x)
	slope := prediction - p.y[i]
	if p.logistic {
		slope = (math.Tanh(prediction/2) - p.y[i]) / 2
	}
	return blend(p.weight(i)*slope, p.a[i], 0, x)
}

// meanGradient is the gradient of the rows from first to end, in a mean of so many batches.
func (p *printedRows) meanGradient(first, end, batches int, x []float64) []float64 {
	sum := make([]float64, len(x))
	for i := first; i < end; i++ {
		sum = blend(1, sum, float64(batches)/float64(len(p.a)), p.gradient(i, x))
	}
	return sum
}

func (p *printedRows) lipschitz(batch int) (largest float64) {
	n := len(p.a)
	for first := 0; first < n; first += batch {
		var rows []float64
		for i := first; i < min(first+batch, n); i++ {
			rows = append(rows, blend(math.Sqrt(p.weight(i)), p.a[i], 0, p.x)...)
		}
		var svd mat.SVD
		svd.Factorize(mat.NewDense(len(rows)/len(p.x), len(p.x), rows), mat.SVDNone)
		largest = max(largest, math.Pow(svd.Values(nil)[0], 2))
	}
	if p.logistic {
		largest /= 4
	}
	return largest * math.Ceil(float64(n)/float64(batch)) / float64(n)
}

func (p *printedRows) proximalStep(x []float64, step float64, gradient []float64) []float64 {
	w := blend(1, x, -step, gradient)
	if p.set != nil {
		p.set.Project(w[:p.cols])
		return w
	}
	for j := range p.cols {
		w[j] = softThreshold(w[j], step*p.l1) / (1 + step*p.l2)
		w[j] = min(max(w[j], vec.Entry(p.Lower, j, math.Inf(-1))), vec.Entry(p.Upper, j, math.Inf(1)))
	}
	return w
}

func (p *printedRows) algorithm2(batch int, gamma float64) {
	n, x := len(p.a), p.x
	table := make([][]float64, (n+batch-1)/batch)
	gradientOf := func(j int) []float64 { return p.meanGradient(j*batch, min((j+1)*batch, n), len(table), x) }
	for j := range table {
		table[j] = gradientOf(j)
	}
	p.after(1, x)
	for range 6 {
		for range 3 * len(table) {
			j := p.random.Below(len(table))
			fresh := gradientOf(j)
			direction := blend(1, fresh, -1, table[j])
			for _, stored := range table {
				direction = blend(1, direction, 1/float64(len(table)), stored)
			}
			x, table[j] = p.proximalStep(x, gamma, direction), fresh
		}
		p.after(3, x)
	}
}

// varianceReduced returns the SVRG estimate of the gradient, on a new random row each time.
func (p *printedRows) varianceReduced(snapshot []float64) func(x []float64) []float64 {
	full := p.meanGradient(0, len(p.a), 1, snapshot)
	return func(x []float64) []float64 {
		i := p.random.Below(len(p.a))
		return blend(1, full, 1, blend(1, p.gradient(i, x), -1, p.gradient(i, snapshot)))
	}
}

func (p *printedRows) proxSVRG() {
	snapshot, eta, m := p.x, 0.1/p.lipschitz(1), 2*len(p.a)
	for range 12 {
		estimate, x, mean := p.varianceReduced(snapshot), snapshot, make([]float64, len(p.x))
		for range m {
			x = p.proximalStep(x, eta, estimate(x))
			mean = blend(1, mean, 1/float64(m), x)
		}
		snapshot = mean
		p.after(3, snapshot)
	}
}

func (p *printedRows) katyusha() {
	snapshot, y, z, lipschitz, m := p.x, p.x, p.x, p.lipschitz(1), 2*len(p.a)
	for s := range 12 {
		estimate, tau, mean := p.varianceReduced(snapshot), 2/float64(s+4), make([]float64, len(p.x))
		for range m {
			x := blend(1, blend(tau, z, 0.5, snapshot), 0.5-tau, y)
			g := estimate(x)
			z, y = p.proximalStep(z, 1/(3*tau*lipschitz), g), p.proximalStep(x, 1/(3*lipschitz), g)
			mean = blend(1, mean, 1/float64(m), y)
		}
		snapshot = mean
		p.after(3, snapshot)
	}
}

// rowVariants are the options under which every row method is compared.
var rowVariants = map[string]func(*options){
	"lasso":        func(*options) {},
	"elastic net":  func(o *options) { o.L1Ratio = 0.5 },
	"slight ridge": func(o *options) { o.L1Ratio = 0.99 },
	"ridge":        func(o *options) { o.L1Ratio = 0 },
	"bounds":       func(o *options) { o.bound(); o.L1Ratio = 0.9 },
	"weights":      (*options).weigh,
	"logistic":     (*options).classify,
}

func (o *options) bound()    { o.Lower, o.Upper = fixture.Bounds(o.cols) }
func (o *options) weigh()    { o.weights = fixture.Weights(len(o.response)) }
func (o *options) classify() { o.logistic, o.response = true, fixture.Classes(o.response) }

func compareRowsWithPrinted(t *testing.T, build func(Run) Stepper, tuning Tuning, variants map[string]func(*options), printed func(*printedRows, Stepper)) {
	for name, vary := range variants {
		for _, density := range []float64{0.12, 1} {
			for _, intercept := range []bool{false, true} {
				t.Run(fmt.Sprint(name, tuning.Batch, density, intercept), func(t *testing.T) {
					const rows, cols, seed = 31, 12, 3
					data, lambda := drawPrinted(5, rows, cols, density), 0.02
					p := &printedRows{printedProblem: data, options: data.options(intercept), random: random.New(seed)}
					vary(&p.options)
					if p.constrained {
						lambda = 0
					}
					s := data.start(t, build, p.options, lambda, tuning, seed)
					p.takeVariablesOf(s.(interface{ form() *rowForm }).form())
					done := 0
					p.after = func(epochs int, x []float64) {
						for range epochs {
							s.epoch()
						}
						done += epochs
						requireSameIterate(t, done, s.iterate(), x)
					}
					printed(p, s)
				})
			}
		}
	}
}

func (f *rowForm) form() *rowForm { return f }

// takeVariablesOf adopts the solver's starting point, order of columns and change of variables.
func (p *printedRows) takeVariablesOf(f *rowForm) {
	members := f.p.Columns()
	inOrder := func(values []float64) (ordered []float64) {
		for k := range values {
			ordered = append(ordered, values[members[k].Index])
		}
		return ordered
	}
	p.x, p.Lower, p.Upper = f.variables(), inOrder(p.Lower), inOrder(p.Upper)
	copy(p.x, f.p.X())
	for i, row := range p.a {
		p.a[i], p.y[i] = blend(1, inOrder(row), -1, f.shifts), p.response[i]-f.loss.Origin
		if p.intercept {
			p.a[i] = append(p.a[i], f.unit)
		}
	}
	lambda, alpha := f.p.Lambda()/float64(len(p.a)), p.L1Ratio
	p.l1, p.l2 = lambda*alpha, lambda*(1-alpha)
}

func TestSAGAIsAlgorithms1And2(t *testing.T) {
	constrained := map[string]func(*options){
		"l1 ball": func(o *options) { o.constrained, o.set = true, project.L1Ball(1.5) },
		"l2 ball": func(o *options) { o.constrained, o.set = true, project.L2Ball(0.5); o.classify() },
		"simplex": func(o *options) { o.constrained, o.set = true, project.Simplex(2); o.weigh() },
		"box":     func(o *options) { o.constrained = true; o.bound() },
	}
	for _, variants := range []map[string]func(*options){rowVariants, constrained} {
		for _, batch := range []int{1, 4, 100} {
			compareRowsWithPrinted(t, NewSAGA, Tuning{Batch: batch}, variants, func(p *printedRows, s Stepper) {
				gamma, most := s.(*saga).gamma, 1.2 // the power method's error
				if batch == 1 {
					most = 1
				}
				if ratio := gamma * 6 * p.lipschitz(batch); ratio < 1-1e-12 || ratio > most+1e-12 {
					t.Errorf("batch %d: the step is %v times 1/(6·L_b)", batch, ratio)
				}
				p.algorithm2(batch, gamma)
			})
		}
	}
}

func TestSVRGIsProxSVRG(t *testing.T) {
	compareRowsWithPrinted(t, NewSVRG, Tuning{}, rowVariants, func(p *printedRows, _ Stepper) { p.proxSVRG() })
}

func TestKatyushaIsItsAlgorithm2(t *testing.T) {
	compareRowsWithPrinted(t, NewKatyusha, Tuning{}, rowVariants, func(p *printedRows, _ Stepper) { p.katyusha() })
}
