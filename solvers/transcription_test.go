package solvers

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/csc"
)

// This file has what the tests share that compare each algorithm with the paper's text,
// transcribed on whole dense vectors.

// printedProblem is ½‖Ax − y‖² + l1·‖x‖₁ + l2/2·‖x‖², with A stored by rows.
type printedProblem struct {
	a      [][]float64
	y      []float64
	l1, l2 float64
}

// drawPrinted returns a noisy sparse regression whose columns are not centred.
func drawPrinted(seed uint64, rows, cols int, density float64) printedProblem {
	r := rand.New(rand.NewPCG(seed, 1))
	p := printedProblem{a: make([][]float64, rows), y: make([]float64, rows)}
	for i := range p.a {
		p.a[i], p.y[i] = make([]float64, cols), 2+r.NormFloat64()/2
		for j := range cols {
			if r.Float64() < density || j%rows == i {
				p.a[i][j] = 0.7 + r.NormFloat64()
			}
			if j%3 == 0 {
				p.y[i] += p.a[i][j] * float64(1-2*(j%2))
			}
		}
	}
	return p
}

func (p printedProblem) problem(t testing.TB, intercept bool) Problem {
	t.Helper()
	b := csc.NewBuilder(len(p.a), len(p.a[0]))
	for i, row := range p.a {
		for j, v := range row {
			if v != 0 {
				b.Add(i, j, v)
			}
		}
	}
	x, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return Problem{X: x, Y: slices.Clone(p.y), NoIntercept: !intercept}
}

// centred eliminates the intercept.
func (p printedProblem) centred() printedProblem {
	n := float64(len(p.a))
	means, meanY := make([]float64, len(p.a[0])), 0.0
	for i, row := range p.a {
		means, meanY = blend(1, means, 1/n, row), meanY+p.y[i]/n
	}
	c := printedProblem{l1: p.l1, l2: p.l2}
	for i, row := range p.a {
		c.a, c.y = append(c.a, blend(1, row, -1, means)), append(c.y, p.y[i]-meanY)
	}
	return c
}

// blend returns a·u + b·v.
func blend(a float64, u []float64, b float64, v []float64) []float64 {
	sum := make([]float64, len(u))
	for j := range sum {
		sum[j] = a*u[j] + b*v[j]
	}
	return sum
}

func plainDot(u, v []float64) (sum float64) {
	for j := range u {
		sum += u[j] * v[j]
	}
	return sum
}

func softThreshold(v, threshold float64) float64 {
	return math.Copysign(math.Max(math.Abs(v)-threshold, 0), v)
}

// startStepper returns the solver's stepper at its starting point, without the driver's loop.
func startStepper(t testing.TB, problem Problem, lambdas Lambdas, settings Settings) stepper {
	t.Helper()
	d, err := newDriver(context.Background(), &problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	values, err := d.prepare(lambdas)
	if err != nil {
		t.Fatal(err)
	}
	d.setLambda(values[0])
	c, err := d.certify()
	if err == nil {
		err = d.begin(c)
	}
	if err != nil {
		t.Fatal(err)
	}
	return d.algorithm.(stepped).stepper
}

func requireSameIterate(t *testing.T, epoch int, got, want []float64) {
	t.Helper()
	for j := range got {
		if !(math.Abs(got[j]-want[j]) <= 1e-11*(1+math.Abs(want[j]))) {
			t.Fatalf("epoch %d: coefficient %d is %v, but the transcription has %v", epoch, j, got[j], want[j])
		}
	}
}
