//go:build large

package solvers_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// stacked repeats a problem's rows, which leaves its objective as it was.
func stacked(t *testing.T, p solvers.Problem, times int) solvers.Problem {
	t.Helper()
	rows, cols := p.X.Dims()
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for j := range cols {
		column := p.X.Columns().Column(j)
		for first := 0; first < times*rows; first += rows {
			for k, v := range column.Values() {
				if column.Len() < rows {
					k = int(column.Indices()[k])
				}
				indices, values = append(indices, int32(first+k)), append(values, v)
			}
		}
		offsets = append(offsets, int64(len(values)))
	}
	var err error
	if p.X, err = csc.Wrap(times*rows, cols, offsets, indices, values); err != nil {
		t.Fatal(err)
	}
	if p.Y = slices.Repeat(p.Y, times); p.Weights != nil {
		p.Weights = slices.Repeat(p.Weights, times)
	}
	return p
}

func TestMillionsOfRowsReachTheOptimumOnAnyThreads(t *testing.T) {
	const rows, cols, times = 200, 30, 5500
	for seed := range uint64(6) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			c := oracle.GenerateSized(seed, rows, cols, 0.2)
			if c.Existence(1) != oracle.Exists {
				return
			}
			problem, lambdas := stacked(t, converted(t, c), times), ratiosOf(0.05)
			one := mustConverge(t, problem, lambdas, solvers.Settings{Threads: 1})[0]
			if fault := trial.Judge(c, one, 1e-6, c.Solve(one.Lambda)); fault != nil {
				t.Error(fault)
			}
			three := mustConverge(t, problem, lambdas, solvers.Settings{Threads: 3})[0]
			if three.Report.Seconds = one.Report.Seconds; !reflect.DeepEqual(one, three) {
				t.Errorf("one thread gives %+v, and three %+v", one, three)
			}
		})
	}
}
