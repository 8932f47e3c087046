package paper

import (
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/fixture"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/project"
)

// This file has what the tests share that compare each algorithm with the paper's text,
// transcribed on whole dense vectors.

// printedProblem is ½‖Ax − y‖² + l1·‖x‖₁ + l2/2·‖x‖², with A stored by rows.
type printedProblem struct {
	a      [][]float64
	y      []float64
	l1, l2 float64
}

func drawPrinted(seed uint64, rows, cols int, density float64) printedProblem {
	data := fixture.Draw(seed, rows, cols, density)
	return printedProblem{a: data.A, y: data.Y}
}

// options is what a test may vary in a problem.
type options struct {
	penalty.Penalty
	cols                int
	response, weights   []float64
	intercept, logistic bool
	set                 project.Set
	constrained         bool
}

func (p printedProblem) options(intercept bool) options {
	return options{Penalty: penalty.Penalty{L1Ratio: 1}, cols: len(p.a[0]), response: slices.Clone(p.y), intercept: intercept}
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

// start returns an algorithm at the feasible point nearest to zero, without the driver's loop.
func (p printedProblem) start(t *testing.T, build func(Run) Stepper, o options, lambda float64, tuning Tuning, seed uint64) Stepper {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	m, err := design.New(fixture.Regression{A: p.a}.Matrix(t).Columns(), o.weights, o.intercept, 1)
	must(err)
	point, err := iterate.New(iterate.Problem{Matrix: m, Family: loss.Families[vec.CountIf(o.logistic)], Data: loss.Data{Y: o.response}, Penalty: &o.Penalty})
	must(err)
	point.SetLambda(lambda)
	must(point.AdmitAll(o.constrained))
	if o.set != nil {
		point.Set = &penalty.Set{Project: o.set.Project}
		x := make([]float64, o.cols)
		o.set.Project(x)
		point.Move(x)
	}
	s := build(Run{Point: point, Tuning: tuning, Budget: &effort.Budget{Context: t.Context()}, Random: random.New(seed), Constrained: o.constrained})
	s.reset()
	return s
}

func requireSameIterate(t *testing.T, epoch int, got, want []float64) {
	t.Helper()
	for j := range got {
		if !(math.Abs(got[j]-want[j]) <= 1e-11*(1+math.Abs(want[j]))) {
			t.Fatalf("epoch %d: coefficient %d is %v, but the transcription has %v", epoch, j, got[j], want[j])
		}
	}
}
