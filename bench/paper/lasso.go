package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/lariat-go/lariat/solvers"
)

// lassoFigure is one of Figures 2 to 5: a race of four solvers at each of several λ.
type lassoFigure struct {
	title string
	recipe
	lambdas []float64
	// supports are the paper's numbers of non-zeros, where it gives them.
	supports []int
	epochs   int
}

var (
	year = lassoFigure{
		"Figure 2: Year, 1000 × 2070", recipe{file: "year", rows: 1000, extra: 1980, unitColumns: true, standardY: true},
		[]float64{2.4e-3, 1e-3, 4.1e-4, 1.9e-4}, []int{39, 292, 636, 821}, 400,
	}
	reged = lassoFigure{
		"Figure 3: REGED, 500 × 999", recipe{file: "reged_scaled", rows: 500},
		[]float64{5e-5, 2e-5, 1e-5, 5e-6, 2e-6, 1e-6}, []int{34, 80, 127, 209, 343, 395}, 1000,
	}
	madelon = lassoFigure{
		"Figure 4: Madelon, 2000 × 4000", recipe{file: "madelon", rows: 2000, extra: 3500, unitColumns: true},
		[]float64{1e-3, 5e-4, 2e-4, 1e-4, 5e-5, 2e-5}, []int{126, 618, 1250, 1594, 1777, 1912}, 200,
	}
	marti = lassoFigure{
		"Figure 5: MARTI, 500 × 1024", recipe{file: "marti", rows: 500, unitColumns: true},
		[]float64{2e-3, 5e-4, 5e-5, 1e-5, 2e-6, 2e-7}, nil, 1000,
	}
)

var racers = []solvers.Solver{solvers.APCGAdaptive, solvers.APCG0, solvers.Katyusha, solvers.SVRG}

// floor is the least error drawn. The optima are certified to well below it.
const floor = 1e-11

func (f lassoFigure) draw(file string) error {
	problem, err := f.load()
	if err != nil {
		return err
	}
	optima, err := solveClosely(problem, f.lambdas)
	if err != nil {
		return err
	}
	curves := make([]plotter.XYs, len(optima)*len(racers))
	if err := inParallel(len(curves), func(k int) (err error) {
		settings := solvers.Settings{Solver: racers[k%len(racers)]}
		curves[k], err = errorCurve(problem, optima[k/len(racers)], settings, f.epochs)
		return err
	}); err != nil {
		return err
	}
	var panels []*plot.Plot
	for l, optimum := range optima {
		title := fmt.Sprintf("λ = %.2g, %d non-zeros", optimum.Lambda, len(optimum.Coefficients.Index))
		if f.supports != nil {
			title += fmt.Sprintf(" (paper: %d)", f.supports[l])
		}
		race := curves[l*len(racers):][:len(racers)]
		panel := errorPanel(title, "epochs", "F − F*", race)
		panel.X.Max, panels = float64(f.epochs), append(panels, panel)
		fmt.Print(title)
		for k, curve := range race {
			fmt.Printf("; %s %.0e at %.0f", racers[k], lowest(curve), curve[len(curve)-1].X)
		}
		fmt.Println()
	}
	return savePage(file, f.title, []string{"adaptive two-stage APCG", "APCG₀", "Katyusha", "Prox-SVRG"}, panels, len(panels)/2)
}

func solveClosely(problem solvers.Problem, lambdas []float64) (optima []solvers.Result, err error) {
	err = solvers.Solve(context.Background(), problem, solvers.Lambdas{Values: lambdas}, solvers.Settings{Tol: floor / 2},
		func(r solvers.Result) { optima = append(optima, r) })
	for _, r := range optima {
		if *r.Report.Gap > floor/4 {
			return nil, fmt.Errorf("the optimum at λ = %v is certified only to %.1e", r.Lambda, *r.Report.Gap)
		}
	}
	return optima, err
}

// errorCurve returns F − F* against epochs, as far as the floor. These are the algorithm's
// own iterates: the coordinate pass that ends a fit is left out.
func errorCurve(problem solvers.Problem, optimum solvers.Result, settings solvers.Settings, epochs int) (plotter.XYs, error) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	var curve plotter.XYs
	settings.Tol, settings.MaxEpochs, settings.Threads = math.SmallestNonzeroFloat64, epochs+1, 1
	settings.Progress = func(p solvers.Progress) {
		excess := p.Objective - optimum.Report.Objective
		curve = append(curve, plotter.XY{X: p.Epochs, Y: max(excess, floor)})
		if excess <= floor {
			stop()
		}
	}
	var lambdas solvers.Lambdas
	if problem.Constraint == nil {
		lambdas.Values = []float64{optimum.Lambda}
	}
	if err := solvers.Solve(ctx, problem, lambdas, settings, func(solvers.Result) {}); err != nil {
		return nil, err
	}
	return curve[:max(len(curve)-1, 1)], nil
}

func lowest(curve plotter.XYs) float64 {
	least, _ := plotter.Range(plotter.YValues{XYer: curve})
	return least
}
