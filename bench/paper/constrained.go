package main

import (
	"context"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/lariat-go/lariat/solvers"
)

const (
	recoveryCols   = 48
	recoveryTrials = 6
	recoveryEpochs = 4000
)

// recoveries counts successes on a grid of sparsity (across) and rows (up).
type recoveries [12][12]float64

func (*recoveries) Dims() (c, r int)     { return 12, 12 }
func (*recoveries) X(c int) float64      { return float64(1 + 2*c) }
func (*recoveries) Y(r int) float64      { return float64(4 + 4*r) }
func (g *recoveries) Z(c, r int) float64 { return g[c][r] }

// drawRecovery shows where SAGA on an L1 ball finds a sparse vector from few rows.
func drawRecovery(file string) error {
	var grid recoveries
	across, up := grid.Dims()
	if err := inParallel(across*up, func(cell int) error {
		c, r := cell/up, cell%up
		for trial := range recoveryTrials {
			found, err := recovers(uint64(cell*recoveryTrials+trial), int(grid.Y(r)), int(grid.X(c)))
			if err != nil {
				return err
			}
			if found {
				grid[c][r]++
			}
		}
		return nil
	}); err != nil {
		return err
	}
	panel := newPanel(fmt.Sprintf("share of %d trials recovered: none (dark) to all (white)", recoveryTrials), "non-zeros", "rows")
	panel.Add(plotter.NewHeatMap(&grid, greys(recoveryTrials+1)))
	var predicted plotter.XYs
	for c := range across {
		predicted = append(predicted, plotter.XY{X: grid.X(c), Y: statisticalDimension(grid.X(c), recoveryCols)})
		// Each row of the grid that fails moves the transition up by one spacing.
		found := grid.Y(up-1) + (grid.Y(1)-grid.Y(0))*(0.5-floats.Sum(grid[c][:])/recoveryTrials)
		fmt.Printf("%.0f non-zeros: transition at %.0f rows, predicted %.0f\n", grid.X(c), found, predicted[c].Y)
	}
	panel.Add(&plotter.Line{XYs: predicted, LineStyle: lineStyle(0)})
	title := fmt.Sprintf("Recovery by L1-constrained SAGA, %d columns", recoveryCols)
	return savePage(file, title, []string{"predicted transition"}, []*plot.Plot{panel}, 1)
}

func recovers(seed uint64, rows, sparsity int) (bool, error) {
	problem, miss, err := planted(seed, rows, recoveryCols, sparsity)
	if err != nil {
		return false, err
	}
	settings := solvers.Settings{Seed: seed, MaxEpochs: recoveryEpochs, Threads: 1, Tuning: solvers.Tuning{StepScale: 1}} // any tuning makes auto run SAGA
	err = solvers.Solve(context.Background(), problem, solvers.Lambdas{}, settings, func(r solvers.Result) {
		for k, j := range r.Coefficients.Index {
			miss[j] -= r.Coefficients.Value[k]
		}
	})
	return floats.Norm(miss, 2) < 0.01*math.Sqrt(float64(sparsity)), err
}

// statisticalDimension is that of the L1 norm's descent cone at a vector with s of d entries
// non-zero: the least mean squared distance from a Gaussian vector to τ times the subdifferential.
func statisticalDimension(s, d float64) float64 {
	least := d
	for tau := 0.0; tau < 5; tau += 0.01 {
		tail := 2 * ((1+tau*tau)*distuv.UnitNormal.Survival(tau) - tau*distuv.UnitNormal.Prob(tau))
		least = min(least, s*(1+tau*tau)+(d-s)*tail)
	}
	return least
}

// greys is a palette of so many shades, from dark to white.
type greys int

func (count greys) Colors() (shades []color.Color) {
	for k := range int(count) {
		shades = append(shades, color.Gray{Y: uint8(85 + 170*k/int(count-1))})
	}
	return shades
}

// drawRate shows Corollary 2.4: a linear rate with fewer rows than columns, and how far
// batches can grow before an epoch does less.
func drawRate(file string) error {
	const rows, cols, sparsity, epochs = 400, 1000, 10, 1000
	batches := []int{1, 5, 20, 100, rows}
	problem, _, err := planted(1, rows, cols, sparsity)
	if err != nil {
		return err
	}
	byEpochs, bySteps := make([]plotter.XYs, len(batches)), make([]plotter.XYs, len(batches))
	var names []string
	for k, batch := range batches {
		settings := solvers.Settings{Solver: solvers.SAGA, Tuning: solvers.Tuning{Batch: batch}}
		if byEpochs[k], err = errorCurve(problem, solvers.Result{}, settings, epochs); err != nil {
			return err
		}
		for _, point := range byEpochs[k][1:] { // the first epoch only fills the table
			bySteps[k] = append(bySteps[k], plotter.XY{X: (point.X - 1) * float64(rows/batch) / 1000, Y: point.Y})
		}
		names = append(names, fmt.Sprint("batch ", batch))
		last := len(bySteps[k]) - 1
		fmt.Printf("%s: %.0e after %.0f epochs, %.0f steps\n", names[k], bySteps[k][last].Y, byEpochs[k][last+1].X, 1000*bySteps[k][last].X)
	}
	title := fmt.Sprintf("L1-constrained SAGA, %d × %d, %d non-zeros", rows, cols, sparsity)
	return savePage(file, title, names, []*plot.Plot{
		errorPanel("by work", "epochs", "f − f*", byEpochs),
		errorPanel("by steps", "thousands of steps", "f − f*", bySteps),
	}, 2)
}
