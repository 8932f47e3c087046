package solvers_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// problemUnder is smallCase under any loss, on the rows listed or on all of them.
func problemUnder(t *testing.T, loss oracle.Loss, rows []int) solvers.Problem {
	t.Helper()
	c := smallCase(false)
	if rows != nil {
		vectors := append(c.Columns, c.Y)
		for k, v := range vectors {
			vectors[k] = nil
			for _, i := range rows {
				vectors[k] = append(vectors[k], v[i])
			}
		}
		c.Problem = oracle.Lasso(vectors[:len(c.Columns)], vectors[len(c.Columns)])
	}
	p := converted(t, c)
	p.Loss = solvers.Loss(loss)
	for i, y := range p.Y {
		switch loss {
		case oracle.Huber:
			p.HuberDelta = 0.7
		case oracle.Logistic:
			p.Y[i] = math.Copysign(1, y)
		case oracle.Poisson:
			p.Y[i] = math.Floor(math.Exp(y / 2))
		case oracle.Multinomial:
			p.Y[i], p.Outputs = min(max(math.Round(y/2)+1, 0), 2), 3
		case oracle.Cox:
			p.Y[i], p.Events = math.Floor(4*math.Exp(-y/2)), append(p.Events, min(1, math.Floor(math.Mod(math.Abs(100*y), 4))))
		}
	}
	return p
}

func forEveryLoss(t *testing.T, test func(t *testing.T, loss oracle.Loss)) {
	for _, loss := range oracle.Losses {
		t.Run(string(loss), func(t *testing.T) { test(t, loss) })
	}
}

// tightFit returns the result at a λ, and the point of each output.
func tightFit(t *testing.T, p solvers.Problem, lambda float64) (solvers.Report, []oracle.Point) {
	t.Helper()
	_, cols := p.X.Dims()
	result := mustConverge(t, p, solvers.Lambdas{Values: []float64{lambda}}, solvers.Settings{Tol: 1e-11})[0]
	return result.Report, trial.Points(result, cols)
}

// someLambda leaves some of smallCase's coefficients at zero, under every loss.
const someLambda = 0.04

func requireNear(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
		t.Fatalf("%s is %.15g, want %.15g", name, got, want)
	}
}

func requireSameFit(t *testing.T, p, other solvers.Problem) {
	t.Helper()
	got, gotPoints := tightFit(t, p, someLambda)
	want, wantPoints := tightFit(t, other, someLambda)
	requireNear(t, "the objective", got.Objective, want.Objective)
	requireNear(t, "λmax", got.LambdaMax, want.LambdaMax)
	for k := range wantPoints {
		requireSamePoint(t, gotPoints[k], wantPoints[k])
	}
}

func TestGroupsOfOneAreTheLasso(t *testing.T) {
	forEveryLoss(t, func(t *testing.T, loss oracle.Loss) {
		lasso := problemUnder(t, loss, nil)
		for _, within := range []float64{0, 0.4} {
			grouped := lasso
			grouped.Groups, grouped.Within = []int{5, -1, 3, 40, 0, 2, 9, 7}, within
			requireSameFit(t, grouped, lasso)
		}
	})
}

// The classes share a logistic coefficient x as they like under L1, and as ±x/2 under the joint penalty.
func TestTwoClassesAreLogistic(t *testing.T) {
	logistic := problemUnder(t, oracle.Logistic, nil)
	want, wantPoints := tightFit(t, logistic, someLambda)
	for joint, factor := range map[bool]float64{false: 1, true: math.Sqrt2} {
		p := logistic
		p.Loss, p.Outputs, p.Joint, p.Y = solvers.Multinomial, 2, joint, slices.Clone(p.Y)
		transform(p.Y, 0.5, 0.5)
		got, classes := tightFit(t, p, factor*someLambda)
		requireNear(t, "the objective", got.Objective, want.Objective)
		requireNear(t, "λmax", got.LambdaMax, factor*want.LambdaMax)
		for j, x := range classes[0].X {
			classes[1].X[j] -= x
		}
		requireSamePoint(t, oracle.Point{X: classes[1].X, B: classes[1].B - classes[0].B}, wantPoints[0])
	}
}

func TestHuberWithAHugeDeltaIsSquared(t *testing.T) {
	huber := problemUnder(t, oracle.Huber, nil)
	for _, huber.HuberDelta = range []float64{1e3, 1e300} {
		requireSameFit(t, huber, problemUnder(t, oracle.Squared, nil))
	}
}

func TestIntegerWeightsAreRepeatedRowsUnderEveryLoss(t *testing.T) {
	forEveryLoss(t, func(t *testing.T, loss oracle.Loss) {
		weighted := problemUnder(t, loss, nil)
		var rows []int
		for i := range weighted.Y {
			weighted.Weights, rows = append(weighted.Weights, float64(i%4)), append(rows, slices.Repeat([]int{i}, i%4)...)
		}
		repeated := problemUnder(t, loss, rows)
		weighted.Standardize, repeated.Standardize = true, true
		requireSameFit(t, weighted, repeated)
	})
}

func TestSeveralResponsesAreSeparateFits(t *testing.T) {
	for _, groups := range [][]int{nil, {0, 1, 0, 1, 2, 2, 3, 0}} {
		both := problemUnder(t, oracle.Squared, nil)
		both.Groups = groups
		first, second := both, both
		second.Y = problemUnder(t, oracle.Poisson, nil).Y
		both.Y, both.Outputs = slices.Concat(first.Y, second.Y), 2
		got, points := tightFit(t, both, someLambda)
		var objective, lambdaMax float64
		for k, alone := range []solvers.Problem{first, second} {
			report, want := tightFit(t, alone, someLambda)
			requireSamePoint(t, points[k], want[0])
			objective, lambdaMax = objective+report.Objective, max(lambdaMax, report.LambdaMax)
		}
		requireNear(t, "the objective", got.Objective, objective)
		requireNear(t, "λmax", got.LambdaMax, lambdaMax)
	}
}
