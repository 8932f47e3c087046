package solvers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// printedRows is a finite sum whose methods keep whole gradient vectors and update
// every coefficient at every step. With an intercept, that is its last column.
type printedRows struct {
	printedProblem
	Problem
	cols   int
	x      []float64
	random random
	// after takes the iterate once the solver has run so many more epochs.
	after func(epochs int, x []float64)
}

func (p *printedRows) weight(i int) float64 { return entry(p.Weights, i, 1) }

func (p *printedRows) gradient(i int, x []float64) []float64 {
	prediction := plainDot(p.a[i], x)
	slope := prediction - p.y[i]
	if p.Loss == Logistic {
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
	if p.Loss == Logistic {
		largest /= 4
	}
	return largest * math.Ceil(float64(n)/float64(batch)) / float64(n)
}

func (p *printedRows) proximalStep(x []float64, step float64, gradient []float64) []float64 {
	w := blend(1, x, -step, gradient)
	if p.Constraint != nil && p.Constraint.Shape != Box {
		newFeasibleSet(p.Constraint).project(w[:p.cols])
		return w
	}
	for j := range p.cols {
		w[j] = softThreshold(w[j], step*p.l1) / (1 + step*p.l2)
		w[j] = min(max(w[j], entry(p.Lower, j, math.Inf(-1))), entry(p.Upper, j, math.Inf(1)))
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
			j := p.random.below(len(table))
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
		i := p.random.below(len(p.a))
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
var rowVariants = map[string]func(p *Problem){
	"lasso":        func(*Problem) {},
	"elastic net":  func(p *Problem) { p.L1Ratio = new(0.5) },
	"slight ridge": func(p *Problem) { p.L1Ratio = new(0.99) },
	"ridge":        func(p *Problem) { p.L1Ratio = new(0.0) },
	"bounds":       func(p *Problem) { boundColumns(p); p.L1Ratio = new(0.9) },
	"weights":      weighRows,
	"logistic":     classify,
}

func boundColumns(p *Problem) {
	_, cols := p.X.Dims()
	for j := range cols {
		bounds := [][2]float64{{-0.1, 0.2}, {0, 3}, {-2, 0.05}, {0.02, 0.3}, {-0.3, -0.01}}[j%5]
		p.Lower, p.Upper = append(p.Lower, bounds[0]), append(p.Upper, bounds[1])
	}
}

func weighRows(p *Problem) {
	for i := range p.Y {
		p.Weights = append(p.Weights, []float64{1, 0.3, 0.6, 0, 1}[i%5])
	}
}

func classify(p *Problem) {
	p.Loss = Logistic
	for i := range p.Y {
		p.Y[i] = math.Copysign(1, p.Y[i]-2)
	}
	p.Y[0], p.Y[1] = 1, -1
}

func compareRowsWithPrinted(t *testing.T, settings Settings, variants map[string]func(*Problem), printed func(*printedRows, stepper)) {
	for name, vary := range variants {
		for _, density := range []float64{0.12, 1} {
			for _, intercept := range []bool{false, true} {
				t.Run(fmt.Sprint(name, settings.Tuning.Batch, density, intercept), func(t *testing.T) {
					const rows, cols, lambda = 31, 12, 0.02
					p := &printedRows{printedProblem: drawPrinted(5, rows, cols, density), cols: cols, random: newRandom(settings.Seed)}
					p.Problem = p.problem(t, intercept)
					vary(&p.Problem)
					lambdas := Lambdas{}
					if p.Constraint == nil {
						lambdas.Values = []float64{lambda}
					}
					s := startStepper(t, p.Problem, lambdas, settings)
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
	members := f.p.members
	inOrder := func(values []float64) (ordered []float64) {
		for k := range values {
			ordered = append(ordered, values[members[k].index])
		}
		return ordered
	}
	p.x, p.Lower, p.Upper = f.variables(), inOrder(p.Lower), inOrder(p.Upper)
	copy(p.x, f.p.x)
	for i, row := range p.a {
		p.a[i], p.y[i] = blend(1, inOrder(row), -1, f.shifts), p.Y[i]-f.origin
		if !p.NoIntercept {
			p.a[i] = append(p.a[i], f.unit)
		}
	}
	lambda, alpha := f.p.lambda/float64(len(p.a)), f.p.penalty.l1Ratio
	p.l1, p.l2 = lambda*alpha, lambda*(1-alpha)
}

func TestSAGAIsAlgorithms1And2(t *testing.T) {
	constrained := map[string]func(*Problem){
		"l1 ball": func(p *Problem) { p.Constraint = &Constraint{Shape: L1Ball, Radius: 1.5} },
		"l2 ball": func(p *Problem) { p.Constraint = &Constraint{Shape: L2Ball, Radius: 0.5}; classify(p) },
		"simplex": func(p *Problem) { p.Constraint = &Constraint{Shape: Simplex, Radius: 2}; weighRows(p) },
		"box":     func(p *Problem) { p.Constraint = &Constraint{Shape: Box}; boundColumns(p) },
	}
	for _, variants := range []map[string]func(*Problem){rowVariants, constrained} {
		for _, batch := range []int{1, 4, 100} {
			settings := Settings{Solver: SAGA, Seed: 3, Tuning: Tuning{Batch: batch}}
			compareRowsWithPrinted(t, settings, variants, func(p *printedRows, s stepper) {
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
	compareRowsWithPrinted(t, Settings{Solver: SVRG, Seed: 3}, rowVariants, func(p *printedRows, _ stepper) { p.proxSVRG() })
}

func TestKatyushaIsItsAlgorithm2(t *testing.T) {
	compareRowsWithPrinted(t, Settings{Solver: Katyusha, Seed: 3}, rowVariants, func(p *printedRows, _ stepper) { p.katyusha() })
}

func TestRepeatEqualsSingleSteps(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	for range 20_000 {
		bounds := []float64{pick(-unbounded, -1, 0, 0.25), pick(unbounded, 1, 0, -0.25)}
		slices.Sort(bounds)
		m := proximal{pick(0, 1.0/64, r.Float64()/50), 1 - pick(0, 0, 1e-15, 1e-6, 1e-3, 0.3, 1), bounds[0], bounds[1]}
		start, push := m.apply(pick(0, 0.5, r.NormFloat64())), pick(0, m.threshold, -m.threshold, 1.0/32, r.NormFloat64()/30)
		count := 1 + r.IntN(1<<r.IntN(10))
		x, sum, size := start, start, 1.0
		for range count {
			x = m.apply(x - push)
			sum, size = sum+x, max(size, math.Abs(x))
		}
		last, total := m.repeat(start, push, float64(count))
		if !(math.Abs(last-x) <= 1e-12*size && math.Abs(total-sum) <= 1e-11*size*float64(count)) {
			t.Fatalf("%+v, %d steps of %v from %v: got %v and the sum %v, want %v and %v", m, count, push, start, last, total, x, sum)
		}
	}
}
