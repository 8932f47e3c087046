//go:build reference

package solvers_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// optimum is a row of reference.tsv. Its ratio is "-" if λ was given outright.
type optimum struct {
	data, ratio                    string
	loss                           solvers.Loss
	intercept                      bool
	lambda, objective, relativeGap float64
	nonZeros                       int
}

func readOptima(t *testing.T) (directory string, optima []optimum) {
	directory = os.Getenv("LARIAT_DATA")
	if directory == "" {
		t.Skip("LARIAT_DATA is not set; the other tests cover generated data")
	}
	text, err := os.ReadFile(filepath.Join(directory, "reference.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		var o optimum
		if _, err := fmt.Sscan(line, &o.data, &o.loss, &o.intercept, &o.ratio, &o.lambda, &o.objective, &o.nonZeros, &o.relativeGap); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		optima = append(optima, o)
	}
	return directory, optima
}

func TestReferenceOptima(t *testing.T) {
	directory, optima := readOptima(t)
	loaded := map[string]*dataset.Data{}
	for _, o := range optima {
		t.Run(fmt.Sprintf("%s/%s,intercept=%t,λ=%.3g", o.data, o.loss, o.intercept, o.lambda), func(t *testing.T) {
			if loaded[o.data] == nil {
				data, err := dataset.Open(filepath.Join(directory, o.data+".svm.xz"))
				if err != nil {
					t.Fatal(err)
				}
				loaded[o.data] = data
			}
			problem := solvers.Problem{X: loaded[o.data].X, Y: loaded[o.data].Y, Loss: o.loss, NoIntercept: !o.intercept}
			t.Run("auto", func(t *testing.T) {
				for _, tol := range []float64{1e-3, 1e-6, 1e-10} {
					o.check(t, problem, solvers.Settings{Tol: tol})
				}
			})
			switch name := o.data + " " + o.ratio; {
			case o.loss != solvers.Squared:
			case name == "reged_scaled -":
				t.Run("support", func(t *testing.T) {
					r := o.check(t, problem, solvers.Settings{Solver: solvers.APCGAdaptive, Tol: 1e-10})
					if got := len(r.Coefficients.Index); got != o.nonZeros {
						t.Errorf("the support has %d columns, and the paper's has %d", got, o.nonZeros)
					}
				})
			case name == "reuters 0.01", name == "news20 0.1", name == "imdb 0.1":
				t.Run("apcg-adaptive", func(t *testing.T) {
					t.Logf("%g epochs", o.check(t, problem, solvers.Settings{Solver: solvers.APCGAdaptive}).Report.Epochs)
				})
			}
		})
	}
}

// check solves at the row's λ, and holds the gap of each certificate to the true error.
func (o optimum) check(t *testing.T, problem solvers.Problem, settings solvers.Settings) solvers.Result {
	t.Helper()
	digits := 1e-11 * o.objective // λ and the objective are given to twelve
	settings.Progress = func(p solvers.Progress) {
		if p.Objective-o.objective > *p.Gap+digits {
			t.Errorf("%q at epoch %g: error %g, gap %g", settings.Solver, p.Epochs, p.Objective-o.objective, *p.Gap)
		}
	}
	r := mustConverge(t, problem, solvers.Lambdas{Values: []float64{o.lambda}}, settings)[0]
	objective := sparseObjective(problem, r)
	if excess := objective - o.objective; excess > *r.Report.Gap+digits || excess < -o.relativeGap*o.objective-digits ||
		math.Abs(objective-r.Report.Objective) > digits {
		t.Errorf("%q: the objective is %.13g, reported as %.13g with gap %g, against %.13g",
			settings.Solver, objective, r.Report.Objective, *r.Report.Gap, o.objective)
	}
	if ratio := fmt.Sprintf("%.9g", o.lambda/r.Report.LambdaMax); o.ratio != "-" && ratio != o.ratio {
		t.Errorf("λ/λmax is %s, not %s", ratio, o.ratio)
	}
	return r
}

// sparseObjective recomputes F for a matrix that is too large for the dense oracle.
func sparseObjective(problem solvers.Problem, r solvers.Result) float64 {
	rows, cols := problem.X.Dims()
	x, predictions := make([]float64, cols), make([]float64, rows)
	var loss, size float64
	for k, j := range r.Coefficients.Index {
		x[j] = r.Coefficients.Value[k]
		size += math.Abs(x[j])
	}
	problem.X.DoNonZero(func(i, j int, a float64) { predictions[i] += a * x[j] })
	for i, y := range problem.Y {
		if t := predictions[i] + r.Intercept; problem.Loss == solvers.Logistic {
			loss += math.Log1p(math.Exp(-y * t))
		} else {
			loss += (y - t) * (y - t) / 2
		}
	}
	return loss/float64(rows) + r.Lambda*size
}

// An L1 ball of a Lasso solution's norm has the same solution, so its optimum is known. The
// others are held to the Frank–Wolfe gap, which shares nothing with the solver's certificate.
func TestReferenceConstraints(t *testing.T) {
	directory, _ := readOptima(t)
	for _, name := range []string{"wheat", "madelon", "year", "leukemia", "a9a"} {
		t.Run(name, func(t *testing.T) {
			data, err := dataset.Open(filepath.Join(directory, name+".svm.xz"))
			if err != nil {
				t.Fatal(err)
			}
			problem := solvers.Problem{X: data.X, Y: data.Y}
			lasso := mustConverge(t, problem, ratiosOf(0.01), solvers.Settings{Tol: 1e-11})[0]
			norm := floats.Norm(lasso.Coefficients.Value, 1)
			for _, c := range []solvers.Constraint{
				{Shape: solvers.L1Ball, Radius: norm}, {Shape: solvers.L1Ball, Radius: 61.8},
				{Shape: solvers.L2Ball, Radius: floats.Norm(lasso.Coefficients.Value, 2) / 4}, {Shape: solvers.Simplex, Radius: 1},
			} {
				problem.Constraint = &c
				r := mustConverge(t, problem, solvers.Lambdas{}, solvers.Settings{})[0]
				objective, null := sparseObjective(problem, r), stat.PopVariance(data.Y, nil)/2
				if best := lasso.Report.Objective - lasso.Lambda*norm; c.Radius == norm && math.Abs(objective-best) > *r.Report.Gap+1e-10*null {
					t.Errorf("the ball has %.12g with the gap %g, and the Lasso %.12g", objective, *r.Report.Gap, best)
				}
				if gap := min(frankWolfeGap(problem, r), objective); r.Report.Solver != solvers.Auto || gap > 1e-3*objective+1e-12*null {
					t.Errorf("%s of radius %g: %s left %g of %g", c.Shape, c.Radius, r.Report.Solver, gap, objective)
				}
			}
		})
	}
}

// frankWolfeGap bounds the error of a constrained least-squares fit, more loosely than its own gap.
func frankWolfeGap(problem solvers.Problem, r solvers.Result) float64 {
	rows, cols := problem.X.Dims()
	x, gradient := trial.Point(r, cols).X, make([]float64, cols)
	residuals := floats.ScaleTo(make([]float64, rows), -1, problem.Y)
	problem.X.DoNonZero(func(i, j int, a float64) { residuals[i] += a * x[j] })
	floats.AddConst(-stat.Mean(residuals, nil), residuals)
	problem.X.DoNonZero(func(i, j int, a float64) { gradient[j] += a * residuals[i] / float64(rows) })
	lowest := map[solvers.Shape]float64{
		solvers.L1Ball: -floats.Norm(gradient, math.Inf(1)), solvers.L2Ball: -floats.Norm(gradient, 2), solvers.Simplex: floats.Min(gradient),
	}[problem.Constraint.Shape]
	return floats.Dot(gradient, x) - problem.Constraint.Radius*lowest
}
