// Command step shows that a solver's step costs one column or one row, and allocates nothing.
//
// It times epochs on problems with equal non-zeros and ten times the rows, or for the row
// methods ten times the columns. A step that touched every row would make an epoch ten times
// dearer. Certificates are included, one to ten epochs.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"runtime"
	"text/tabwriter"

	"github.com/lariat-go/lariat/internal/synth"
	"github.com/lariat-go/lariat/solvers"
)

const (
	nonZeros = 500_000
	// Timing starts once certificates have settled to their usual spacing.
	warmUp, timed = 80, 60
)

func main() {
	log.SetFlags(0)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "solver\tintercept\tshapes\tms an epoch\tratio\tallocations an epoch\tsteps an epoch")
	tall := [2]synth.Spec{{Rows: 5_000, Cols: 10_000}, {Rows: 50_000, Cols: 10_000}}
	for _, c := range []struct {
		solver solvers.Solver
		shapes [2]synth.Spec
	}{{solvers.APCGAdaptive, tall}, {solvers.APCG, tall}, {solvers.APCG0, tall}} {
		for _, intercept := range []bool{false, true} {
			var costs [2]cost
			for k, shape := range c.shapes {
				var err error
				if costs[k], err = measure(c.solver, shape, intercept); err != nil {
					log.Fatal(err)
				}
			}
			small, large := c.shapes[0], c.shapes[1]
			fmt.Fprintf(table, "%s\t%v\t%d×%d, %d×%d\t%.2f, %.2f\t%.2f\t%.1f\t10000\n", c.solver, intercept,
				small.Rows, small.Cols, large.Rows, large.Cols, 1e3*costs[0].seconds, 1e3*costs[1].seconds,
				costs[1].seconds/costs[0].seconds, max(costs[0].allocations, costs[1].allocations))
		}
	}
	table.Flush()
}

// cost is that of one epoch. The few allocations are the certificates'.
type cost struct{ seconds, allocations float64 }

func measure(solver solvers.Solver, shape synth.Spec, intercept bool) (cost, error) {
	shape.NonZeros = nonZeros
	x, y, err := synth.Generate(shape)
	if err != nil {
		return cost{}, err
	}
	var first, last solvers.Progress
	var before, after runtime.MemStats
	settings := solvers.Settings{Solver: solver, Tol: 1e-300, MaxEpochs: warmUp + timed + 1, Threads: 1}
	settings.Progress = func(p solvers.Progress) {
		if p.Epochs <= warmUp {
			first = p
			runtime.ReadMemStats(&before)
		} else if p.Epochs <= warmUp+timed {
			last = p
			runtime.ReadMemStats(&after)
		}
	}
	problem := solvers.Problem{X: x, Y: y, NoIntercept: !intercept}
	lambdas := solvers.Lambdas{Values: []float64{0.01}, Relative: true}
	err = solvers.Solve(context.Background(), problem, lambdas, settings, func(solvers.Result) {})
	epochs := last.Epochs - first.Epochs
	if err == nil && epochs <= 0 {
		err = fmt.Errorf("%s stopped before it could be timed", solver)
	}
	return cost{(last.Seconds - first.Seconds) / epochs, float64(after.Mallocs-before.Mallocs) / epochs}, err
}
