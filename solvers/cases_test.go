package solvers_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// readCase reads testdata/cases/NAME.csv, whose response is y, and any weights and factors beside it.
func readCase(t *testing.T, name string) oracle.Case {
	t.Helper()
	path := filepath.Join("testdata", "cases", name)
	text, err := os.ReadFile(path + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	header, body, _ := strings.Cut(string(text), "\n")
	names, values := strings.Split(header, ","), numbers(t, body)
	columns := make([][]float64, len(names))
	for k, v := range values {
		columns[k%len(names)] = append(columns[k%len(names)], v)
	}
	response := slices.Index(names, "y")
	y := columns[response]
	c := oracle.Case{Problem: oracle.Lasso(slices.Delete(columns, response, response+1), y), Ratios: []float64{0.01}}
	for extension, vector := range map[string][]float64{".weights": c.Weights, ".factors": c.Factors} {
		if text, err := os.ReadFile(path + extension); err == nil {
			copy(vector, numbers(t, string(text)))
		}
	}
	return c
}

func numbers(t *testing.T, text string) (values []float64) {
	for field := range strings.FieldsSeq(strings.ReplaceAll(text, ",", " ")) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, v)
	}
	return values
}

// converges has the oracle confirm a default fit, and returns it.
func converges(t *testing.T, c oracle.Case) solvers.Result {
	t.Helper()
	o := trial.Run(c, solvers.Settings{})
	if o.Fault != nil || o.Short != "" || len(o.Results) != 1 {
		t.Fatalf("fault %v, status %q, %d results", o.Fault, o.Short, len(o.Results))
	}
	return o.Results[0]
}

func TestTheOptimumAlongTwinColumnsIsFound(t *testing.T) {
	const optimum, withoutTheDifference = 0.50995, 0.51495
	c := readCase(t, "twins")
	if got := converges(t, c).Report.Objective; math.Abs(got-optimum) > 1e-6 {
		t.Errorf("the objective is %.7f, want %v and not %v", got, optimum, withoutTheDifference)
	}
	apart := floats.SubTo(make([]float64, len(c.Y)), c.Columns[1], c.Columns[0])
	for _, scale := range []float64{0.01, 0.3, 3, 100, 1e4} {
		floats.AddScaledTo(c.Columns[1], c.Columns[0], scale, apart)
		converges(t, c)
		for _, solver := range trial.Solvers[1:] {
			if o := trial.Run(c, solvers.Settings{Solver: solver, MaxEpochs: 200}); o.Fault != nil {
				t.Errorf("%s, %g apart: %v", solver, scale*1e-10, o.Fault)
			}
		}
	}
}

func TestAColumnThatIsConstantButForRoundingIsConstant(t *testing.T) {
	c := readCase(t, "total")
	c.Standardize = true
	for name, factor := range map[string]float64{"penalised": 1, "unpenalised": 0} {
		c.Factors[3] = factor
		r := mustConverge(t, converted(t, c), solvers.Lambdas{Values: []float64{0.01}}, solvers.Settings{})[0]
		if x := trial.Point(r, 4).X; !floats.EqualApprox(x, []float64{1.936003, -0.849975, 0.710400, 0}, 1e-6) || x[3] != 0 {
			t.Errorf("%s: got %v", name, x)
		}
	}
}

func TestAFitAtItsOptimumDoesNotStall(t *testing.T) {
	weights, ridge := readCase(t, "weights"), readCase(t, "ridge")
	weights.Logistic, weights.Alpha, weights.Ratios = true, 0.5, []float64{0.5}
	ridge.Logistic, ridge.Alpha = true, 0
	converges(t, weights)
	converges(t, ridge)
}

// One indicator for each group of rows leaves the group means as the optimum.
func TestMoreUnpenalisedColumnsThanABasisHolds(t *testing.T) {
	const groups, size = 4200, 2
	builder, y, factors := csc.NewBuilder(groups*size, groups+1), make([]float64, groups*size), make([]float64, groups+1)
	for i := range y {
		y[i] = float64(i/size%7) + float64(i%size)
		builder.Add(i, i/size, 1)
		builder.Add(i, groups, float64(i%size))
	}
	x, err := builder.Build()
	if err != nil {
		t.Fatal(err)
	}
	factors[groups] = 1
	problem := solvers.Problem{X: x, Y: y, PenaltyFactors: factors, NoIntercept: true}
	r := mustConverge(t, problem, ratiosOf(0.5), solvers.Settings{})[0]
	// Within a group the last column has variance ¼, so λmax is ¼ and its coefficient is ½.
	if want := 0.25*0.25/2 + 0.125*0.5; math.Abs(r.Report.Objective-want) > *r.Report.Gap+1e-15 {
		t.Errorf("the objective is %v with the gap %v, want %v", r.Report.Objective, *r.Report.Gap, want)
	}
}
