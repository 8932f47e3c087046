package main

import (
	"fmt"
	"io"
	"slices"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

func (j job) drawFirst() (oracle.Case, solvers.Settings) {
	return trial.Draw(j.first, j.solverFor(j.first))
}

// write saves the case and the settings of the job's first seed.
func (j job) write(path string) error {
	c, settings := j.drawFirst()
	return trial.WriteFile(path, c, settings)
}

// replay explains a saved case.
func replay(out io.Writer, path string) error {
	c, settings, err := trial.ReadFile(path)
	if err != nil {
		return err
	}
	return explain(out, c, settings)
}

// explain runs one case in this process, where a debugger can follow it. It prints each
// answer beside the oracle's, and returns the fault if there is one.
func explain(out io.Writer, c oracle.Case, settings solvers.Settings) error {
	printCase(out, c, settings)
	if c.Constrained {
		problem, _ := trial.Convert(c)
		fmt.Fprintf(out, "constraint %s, radius %g\n", problem.Constraint.Shape, c.Radius)
	} else {
		lambdaMax, _ := c.LambdaMax()
		fmt.Fprintf(out, "ratios %g of λmax %.12g\n", c.Ratios, lambdaMax)
	}
	o := trial.Run(c, settings)
	for k, result := range o.Results {
		at := trial.Point(result, len(c.Columns))
		printReport(out, result, c.Objective(result.Lambda, at), c.Rounding(result.Lambda, at))
		printPoints(out, at)
		if k < len(o.Rivals) {
			printRival(out, o.Rivals[k], o.Rivals[k].Point)
		}
	}
	return verdict(out, o)
}

// explainFamily is explain for a case of any loss and penalty.
func explainFamily(out io.Writer, c oracle.FamilyCase, settings solvers.Settings) error {
	printCase(out, c.Case, settings)
	f := c.Whole()
	fmt.Fprintf(out, "%s, %d outputs, δ %g, Efron %t, groups %d, within %g, joint %t, warm starts %t, lanes %d\n",
		f.Loss, f.Outputs(), f.Delta, f.Efron, f.Groups, f.Within, f.Joint, c.Starts != nil, c.Lanes)
	fmt.Fprintf(out, "y %.4g\nevents %g\noffsets %.3g\nratios %g of λmax %.12g\n", f.Y, f.Events, f.Offsets, c.Ratios, f.LambdaMax())
	o := trial.RunFamily(c, settings)
	for _, result := range o.Results {
		at := trial.Points(result, len(c.Columns))
		objective, rounding := f.Objective(result.Lambda, at)
		printReport(out, result, objective, rounding)
		printPoints(out, at...)
		rival, optimum := f.Optimum(result.Lambda, at)
		printRival(out, rival, optimum...)
	}
	return verdict(out, o)
}

func printCase(out io.Writer, c oracle.Case, settings solvers.Settings) {
	fmt.Fprintf(out, "%s on %d×%d, tol %g, max epochs %d, threads %d (0 is the default)\n",
		settings.Solver, len(c.Y), len(c.Columns), settings.Tol, settings.MaxEpochs, settings.Threads)
	fmt.Fprintf(out, "logistic %t, intercept %t, standardize %t, α %g, weights %.3g to %.3g, warm start %t, extreme %t\n",
		c.Logistic, c.Intercept, c.Standardize, c.Alpha, slices.Min(c.Weights), slices.Max(c.Weights), c.Start != nil, c.Extreme)
	fmt.Fprintf(out, "by rows %t, dense %t, float32 %t\n", c.ByRows, c.Dense, c.Float32)
	fmt.Fprintf(out, "factors %.3g\nlower %.3g\nupper %.3g\n", head(c.Factors), head(c.Lower), head(c.Upper))
}

func verdict(out io.Writer, o trial.Outcome) error {
	if o.Fault != nil {
		return o.Fault
	}
	fmt.Fprintf(out, "\nno fault: refused %t, separable %t, excuse %q\n", o.Refused, o.Separable, o.Excuse)
	return nil
}

func printReport(out io.Writer, result solvers.Result, objective, rounding float64) {
	report, gap := result.Report, "none"
	if report.Gap != nil {
		gap = fmt.Sprintf("%.3g", *report.Gap)
	}
	fmt.Fprintf(out, "\nλ = %g: %s after %g epochs, gap %s, λmax %.12g\n", result.Lambda, report.Status, report.Epochs, gap, report.LambdaMax)
	fmt.Fprintf(out, "  solver  F %.17g, reported as %.17g, rounding %.3g\n", objective, report.Objective, rounding)
}

func printRival(out io.Writer, rival oracle.Rival, at ...oracle.Point) {
	fmt.Fprintf(out, "  rival   F %.17g, ambiguity %.3g, resolution %.3g, grey rank %t\n",
		rival.Objective, rival.Ambiguity, rival.Resolution, rival.Grey)
	printPoints(out, at...)
}

func printPoints(out io.Writer, at ...oracle.Point) {
	for _, output := range at {
		fmt.Fprintf(out, "          b %g, x %g\n", output.B, head(output.X))
	}
}

// head keeps all of a small case's columns, and spares the screen a large one's.
func head(v []float64) []float64 {
	const most = 70
	return v[:min(len(v), most)]
}
