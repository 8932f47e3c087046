// Command step shows that a solver's step costs one column or one row, and allocates nothing.
//
// It times epochs at equal non-zeros with ten times the rows, or for the row methods ten times
// the columns. A step that touched them all would make an epoch ten times dearer. The times
// include the certificates, which also make the few allocations.
//
// With -python it races proximal SAGA against scikit-learn's instead.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"text/tabwriter"

	"github.com/lariat-go/lariat/internal/synth"
	"github.com/lariat-go/lariat/solvers"
)

func main() {
	log.SetFlags(0)
	python := flag.String("python", "", "the `path` of a Python that has scikit-learn")
	flag.Parse()
	run := compareShapes
	if *python != "" {
		run = func() error { return raceSAGA(*python) }
	}
	if err := run(); err != nil {
		log.Fatal("step: ", err)
	}
}

func compareShapes() error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "solver\tintercept\tshapes\tms an epoch\tratio\tallocations in 10,000 steps")
	taller := [2]synth.Spec{{Rows: 5_000, Cols: 10_000}, {Rows: 50_000, Cols: 10_000}}
	wider := [2]synth.Spec{{Rows: 10_000, Cols: 5_000}, {Rows: 10_000, Cols: 50_000}}
	for _, c := range []struct {
		solver solvers.Solver
		shapes [2]synth.Spec
	}{
		{solvers.APCGAdaptive, taller}, {solvers.APCG, taller}, {solvers.APCG0, taller},
		{solvers.SAGA, wider}, {solvers.SVRG, wider},
	} {
		for _, intercept := range []bool{false, true} {
			costs := [2]cost{{seconds: math.Inf(1)}, {seconds: math.Inf(1)}}
			for k, shape := range c.shapes {
				shape.NonZeros = 500_000
				x, y, err := synth.Generate(shape)
				if err != nil {
					return err
				}
				for range 3 {
					// By 80 epochs, certificates have settled to one in ten.
					run, err := measure(solvers.Problem{X: x, Y: y, NoIntercept: !intercept}, c.solver, 0.01, 80, 120)
					if err != nil {
						return err
					}
					costs[k] = cost{min(costs[k].seconds, run.seconds), max(costs[k].allocations, run.allocations)}
				}
			}
			small, large := c.shapes[0], c.shapes[1]
			fmt.Fprintf(table, "%s\t%v\t%d×%d, %d×%d\t%.2f, %.2f\t%.2f\t%.1f\n", c.solver, intercept,
				small.Rows, small.Cols, large.Rows, large.Cols, 1e3*costs[0].seconds, 1e3*costs[1].seconds,
				costs[1].seconds/costs[0].seconds, max(costs[0].allocations, costs[1].allocations))
		}
	}
	return table.Flush()
}

// cost is that of one epoch.
type cost struct{ seconds, allocations float64 }

// measure averages over the epochs between the last certificates before from and to.
func measure(problem solvers.Problem, solver solvers.Solver, ratio, from, to float64) (cost, error) {
	var first, last solvers.Progress
	var before, after runtime.MemStats
	settings := solvers.Settings{Solver: solver, Tol: math.SmallestNonzeroFloat64, MaxEpochs: int(to) + 1, Threads: 1}
	settings.Progress = func(p solvers.Progress) {
		if p.Epochs <= from {
			first = p
			runtime.ReadMemStats(&before)
		} else if p.Epochs <= to {
			last = p
			runtime.ReadMemStats(&after)
		}
	}
	lambdas := solvers.Lambdas{Values: []float64{ratio}, Relative: true}
	err := solvers.Solve(context.Background(), problem, lambdas, settings, func(solvers.Result) {})
	epochs := last.Epochs - first.Epochs
	if err == nil && epochs <= 0 {
		err = fmt.Errorf("%s stopped before it could be timed", solver)
	}
	return cost{(last.Seconds - first.Seconds) / epochs, float64(after.Mallocs-before.Mallocs) / epochs}, err
}
