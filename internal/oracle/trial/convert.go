// Package trial puts the oracle's problems to Lariat's solvers, and judges the answers.
package trial

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/layouttest"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// Convert states a case in the solvers' terms, in fresh slices. Options that have their
// default value are left nil, since the solvers have separate paths for that.
func Convert(c oracle.Case) (solvers.Problem, error) {
	p, _, err := convert(c)
	return p, err
}

// convert also returns the slices that the matrix borrows.
func convert(c oracle.Case) (solvers.Problem, any, error) {
	layout := layouttest.Layout{ByRows: c.ByRows, Dense: c.Dense, Float32: c.Float32}
	x, borrowed, err := layout.Store(len(c.Y), len(c.Columns), func(i, j int) float64 { return c.Columns[j][i] })
	p := solvers.Problem{
		X: x, Y: slices.Clone(c.Y), Weights: unlessAll(1, c.Weights),
		NoIntercept: !c.Intercept, Standardize: c.Standardize, PenaltyFactors: unlessAll(1, c.Factors),
		Lower: unlessAll(math.Inf(-1), c.Lower), Upper: unlessAll(math.Inf(1), c.Upper),
	}
	if c.Logistic {
		p.Loss = solvers.Logistic
	}
	if c.Alpha != 1 {
		p.L1Ratio = new(c.Alpha)
	}
	if c.Constrained {
		p.Constraint = &solvers.Constraint{Shape: shapes[c.Shape], Radius: c.Radius}
	}
	return p, borrowed, err
}

var shapes = map[oracle.Shape]solvers.Shape{
	oracle.Unconstrained: solvers.Box, oracle.L1Ball: solvers.L1Ball,
	oracle.L2Ball: solvers.L2Ball, oracle.Simplex: solvers.Simplex,
}

func unlessAll(usual float64, values []float64) []float64 {
	if slices.ContainsFunc(values, func(v float64) bool { return v != usual }) {
		return slices.Clone(values)
	}
	return nil
}

// Sparse returns the non-zeros of x.
func Sparse(x []float64) (c solvers.Coefficients) {
	for j, v := range x {
		if v != 0 {
			c.Index, c.Value = append(c.Index, j), append(c.Value, v)
		}
	}
	return c
}

// outputs returns a result's, even if it has only one.
func outputs(result solvers.Result) []solvers.Output {
	if result.Outputs != nil {
		return result.Outputs
	}
	return []solvers.Output{{Intercept: result.Intercept, Coefficients: result.Coefficients}}
}

// Points returns the Point of each of a result's outputs.
func Points(result solvers.Result, columns int) (at []oracle.Point) {
	for _, output := range outputs(result) {
		at = append(at, Point(solvers.Result{Intercept: output.Intercept, Coefficients: output.Coefficients}, columns))
	}
	return at
}

// Point returns a result's point, with its zeros.
func Point(result solvers.Result, columns int) oracle.Point {
	at := oracle.Point{X: make([]float64, columns), B: result.Intercept}
	for k, j := range result.Coefficients.Index {
		at.X[j] = result.Coefficients.Value[k]
	}
	return at
}
