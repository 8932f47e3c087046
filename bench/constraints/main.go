// Constraints times auto on balls and the simplex, on one thread.
//
//	go run ./bench/constraints [-case REGEXP]
//
// For each data set it fits a Lasso, and then the L1 ball whose radius is that solution's norm,
// which has the same solution. It also fits the L2 ball of that solution's length, and the
// simplex of radius 1. It exits with status 1 unless every fit converges.
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/report"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

// A time is the least of the runs that fit in repeatFor, and of at most mostRuns.
const (
	repeatFor = 300 * time.Millisecond
	mostRuns  = 20
)

func main() {
	filter := flag.String("case", "", "run only the data sets that match this `regexp`")
	ratio := flag.Float64("ratio", 0.01, "the Lasso's λ/λmax")
	logistic := flag.Bool("logistic", false, "use logistic loss, on the sets that have two classes")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	if err := run(*filter, *ratio, workload.Call{Intercept: true, Logistic: *logistic}); err != nil {
		fmt.Fprintln(os.Stderr, "constraints:", err)
		os.Exit(1)
	}
}

func run(filter string, ratio float64, call workload.Call) error {
	chosen, err := regexp.Compile(filter)
	if err != nil {
		return err
	}
	if races.DataDir() == "" {
		fmt.Fprintln(os.Stderr, "LARIAT_DATA is not set, so the data is generated")
	}
	lines := [][]string{{"data", "non-zeros", "Lasso", "L1 ball", "÷ Lasso", "L2 ball", "simplex"}}
	for _, set := range races.Sets() {
		if !chosen.MatchString(set.Name) {
			continue
		}
		table, err := set.Load(filepath.Join("build", "peers", "data"))
		if err != nil {
			return err
		}
		if call.Logistic && floats.Count(func(y float64) bool { return math.Abs(y) != 1 }, table.Y) > 0 {
			continue
		}
		line, err := measure(table, ratio, call.Options(0))
		if err != nil {
			return fmt.Errorf("%s: %w", set.Name, err)
		}
		lines = append(lines, append([]string{set.Name}, line...))
	}
	fmt.Print(report.Markdown(lines))
	return nil
}

func measure(table *workload.Table, ratio float64, options lariat.Options) (line []string, err error) {
	penalised := options
	penalised.LambdaRatio = ratio
	lasso, lassoTime, err := fit(table, penalised)
	if err != nil {
		return nil, err
	}
	x := lasso.Coefficients.Value
	line = []string{fmt.Sprint(len(x)), report.Duration(lassoTime)}
	for _, constraint := range []lariat.Constraint{
		{Shape: lariat.L1Ball, Radius: floats.Norm(x, 1)}, {Shape: lariat.L2Ball, Radius: floats.Norm(x, 2)}, {Shape: lariat.Simplex, Radius: 1},
	} {
		options.Constraint = &constraint
		_, seconds, err := fit(table, options)
		if err != nil {
			return nil, fmt.Errorf("%s of radius %g: %w", constraint.Shape, constraint.Radius, err)
		}
		line = append(line, report.Duration(seconds))
		if constraint.Shape == lariat.L1Ball {
			line = append(line, report.Times(seconds/lassoTime))
		}
	}
	return line, nil
}

func fit(table *workload.Table, options lariat.Options) (model *lariat.Model, seconds float64, err error) {
	seconds = math.Inf(1)
	for runs, began := 0, time.Now(); err == nil && runs < mostRuns && time.Since(began) < repeatFor; runs++ {
		start := time.Now()
		model, err = lariat.Fit(context.Background(), table.X, table.Y, options)
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return model, seconds, err
}
