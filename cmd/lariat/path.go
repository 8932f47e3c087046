package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/plots"
)

const defaultLambdas = 100

// pathJob is a job along a grid of λ.
type pathJob struct {
	job
	grid      lariat.PathOptions
	criterion lariat.Criterion
}

func pathCommand(c *console) *cobra.Command {
	j := &pathJob{job: job{console: c}}
	cmd := &cobra.Command{
		Use:   "path DATA",
		Short: "Fit a model for each λ of a grid",
		Long: `Fit a model for each λ of a grid, from the greatest to the least, each starting
from the one before. Ctrl-C stops the path and writes the models so far.`,
		Example: `  lariat path train.svm --plot path.svg
  lariat path train.csv --standardize --lambdas 20 --min-ratio 0.05
  lariat path train.svm --grid 0.1,0.03,0.01 -o models.json
  lariat path train.csv --standardize --select bic --relax -o model.json`,
		Args: arguments("DATA"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkGridFlags(cmd); err != nil {
				return err
			}
			if j.criterion != "" {
				return j.run(cmd.Context(), args[0], j.choose)
			}
			return j.run(cmd.Context(), args[0], j.path)
		},
	}
	g := j.gridGroup()
	define(g, "select", &j.criterion, oneOf(lariat.AIC, lariat.BIC, lariat.EBIC), "choose one model by a `CRITERION`: aic, bic or ebic")
	addFlags(cmd, g, j.options.problemGroup(&j.input), j.input.responseGroup(), j.outputGroup("the models, or the one selected,", "every fit", "the coefficients against λ"),
		j.options.solverGroup("1e-4; with --select, --relax or --max-features, 5e-8"), j.input.group())
	return cmd
}

func (j *pathJob) gridGroup() flagGroup {
	g := newFlagGroup("Grid")
	define(g, "lambdas", &j.grid.Lambdas, positiveCount, "fit `N` values of λ, falling in equal ratios from λmax, or for ridge from a nearly null model (default 100)")
	define(g, "min-ratio", &j.grid.MinRatio, number("above 0 and below 1", func(v float64) bool { return v > 0 && v < 1 }),
		"end at `R` times the first λ (default 0.01 with fewer rows than columns, else 1e-4; for ridge 1e-6 or less, as the columns need)")
	define(g, "grid", &j.grid.Grid, listOf(numberFromZero), "fit your own `LIST` of λ instead, with commas between")
	define(g, "max-features", &j.grid.MaxFeatures, positiveCount, "end the grid before a model has more than `K` columns")
	j.options.defineRelax(g)
	return g
}

func checkGridFlags(cmd *cobra.Command) error {
	return cmp.Or(atMostOne(cmd, "grid", "lambdas"), atMostOne(cmd, "grid", "min-ratio"))
}

// pathOptions returns the options for so many passes along the grid, which move the bar.
func (j *pathJob) pathOptions(bar *progressBar, passes int) lariat.PathOptions {
	options := j.grid
	options.Options = j.options.Options
	done, total := 0, passes*cmp.Or(len(options.Grid), options.Lambdas, defaultLambdas)
	options.OnModel = func(*lariat.Model) { done++ }
	options.Progress = j.watch(bar, j.tracePath != "", func(p lariat.Progress) {
		bar.show(float64(done)/float64(total), "fit %d of %d, λ %.3g, %s", min(done+1, total), total, p.Lambda, plural(p.NonZeros, "non-zero"))
	})
	return options
}

func (j *pathJob) path(ctx context.Context, data *source, bar *progressBar) (*outcome, error) {
	options, began := j.pathOptions(bar, 1), time.Now()
	models, err := lariat.Path(ctx, data.X, data.Y, options)
	if len(models) == 0 {
		return nil, err
	}
	took, o := time.Since(began), j.pathOutcome(data, bar, models)
	o.summary = func(w io.Writer) {
		summarizeProblem(w, data, &options.Options, models[0])
		fit := models[0].Fit
		field(w, "Path", "%s in %s (solver %s, %s kernels)", plural(len(models), "model"), elapsed(took), fit.Solver, fit.Kernels)
		listModels(w, models)
	}
	return o, err
}

// pathOutcome has all but a summary.
func (j *pathJob) pathOutcome(data *source, bar *progressBar, models []*lariat.Model) *outcome {
	j.describe(data, bar, models...)
	document := map[string]any{"models": models}
	return &outcome{
		saved: document, printed: document, manyLambdas: true,
		figure: func(dataName string) *plots.Figure {
			return plots.Path(dataName, models, func(output, column int) string {
				name := data.coefficientName(models[0], output, column)
				if data.ColumnNames == nil {
					return "column " + name
				}
				return name
			})
		},
	}
}

func listModels(w io.Writer, models []*lariat.Model) {
	fmt.Fprintf(w, "\n%12s %10s %14s %9s %9s  %s\n", "lambda", "non-zeros", "objective", "gap", "epochs", "status")
	for _, m := range models {
		gap := "none"
		if m.Fit.Gap != nil {
			gap = fmt.Sprintf("%.1e", *m.Fit.Gap)
		}
		fmt.Fprintf(w, "%12.6g %10d %14.8g %9s %9.1f  %s\n", m.Lambda, len(nonZeros(m)), m.Fit.Objective, gap, m.Fit.Epochs, m.Fit.Status)
	}
}
