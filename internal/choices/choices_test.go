package choices

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// The engine lists what it knows when it refuses a name.
func TestTheListsAreTheEngines(t *testing.T) {
	x, err := csc.WrapDense(2, 1, []float64{1, 2})
	if err != nil {
		t.Fatal(err)
	}
	check := func(list any, loss solvers.Loss, solver solvers.Solver) {
		t.Helper()
		problem := solvers.Problem{X: x, Y: []float64{1, 2}, Loss: loss}
		err := solvers.Solve(t.Context(), problem, solvers.Lambdas{Values: []float64{1}}, solvers.Settings{Solver: solver}, func(solvers.Result) {})
		want := "is not one of " + strings.ReplaceAll(strings.Trim(fmt.Sprint(list), "[]"), " ", ", ")
		if err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want an error that ends %q", err, want)
		}
	}
	check(Solvers, "", "unknown")
	check(Losses, "unknown", "")
}
