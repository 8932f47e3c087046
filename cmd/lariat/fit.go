package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/plots"
)

const defaultTol = 1e-6

func fitCommand(c *console) *cobra.Command {
	j := &job{console: c}
	var box bool
	cmd := &cobra.Command{
		Use:   "fit DATA",
		Short: "Fit one model",
		Long: `Fit one model, and certify it with a duality gap.

DATA is LIBSVM, CSV, TSV, Matrix Market, .npy, .npz or .csc, compressed or not,
or - for standard input. Ctrl-C stops the fit and writes the best model so far.`,
		Example: `  lariat fit train.svm -o model.json
  lariat fit train.svm.xz --lambda 0.001 --tol 1e-9 --plot convergence.svg
  lariat fit mail.csv --target kind --loss logistic --l1-ratio 0.5 --standardize
  lariat fit returns.csv --target index --simplex 1 --no-intercept`,
		Args: arguments("DATA"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := atMostOne(cmd, "lambda", "lambda-ratio", "l1-ball", "l2-ball", "simplex", "box"); err != nil {
				return err
			}
			if cmd.Flags().Changed("lambda-ratio") && j.options.LambdaRatio == 0 {
				j.options.Lambda = new(0.0)
			}
			if box {
				j.options.Constraint = &lariat.Constraint{Shape: lariat.Box}
			}
			return j.run(cmd.Context(), args[0], j.fit)
		},
	}
	o := &j.options
	g := newFlagGroup("Penalty or constraint (at most one)")
	define(g, "lambda", &o.Lambda, optional(numberFromZero), "the penalty's weight `L`")
	define(g, "lambda-ratio", &o.LambdaRatio, numberFromZero, "that weight as a fraction `R` of λmax, at which all coefficients are zero (default 0.01)")
	define(g, "l1-ball", &o.Constraint, constraint(lariat.L1Ball), "keep the sum of absolute coefficients within `R`")
	define(g, "l2-ball", &o.Constraint, constraint(lariat.L2Ball), "keep the coefficients' Euclidean norm within `R`")
	define(g, "simplex", &o.Constraint, constraint(lariat.Simplex), "keep the coefficients non-negative, with the sum `R`")
	g.BoolVar(&box, "box", false, "keep the coefficients within --lower and --upper, with no penalty")
	refit := newFlagGroup("Refit")
	o.defineRelax(refit)
	addFlags(cmd, g, refit, o.problemGroup(&j.input), j.input.responseGroup(), j.outputGroup("the model", "the fit", "the convergence"), o.solverGroup("1e-6"), j.input.group())
	return cmd
}

func constraint(shape lariat.Shape) parser[*lariat.Constraint] {
	return func(text string) (*lariat.Constraint, error) {
		radius, err := positiveNumber(text)
		return &lariat.Constraint{Shape: shape, Radius: radius}, err
	}
}

func (j *job) fit(ctx context.Context, data *source, bar *progressBar) (*outcome, error) {
	options := j.options.Options
	options.Progress = j.watch(bar, j.tracePath != "" || j.plotPath != "", func(p lariat.Progress) {
		bar.showFit(p, cmp.Or(options.Tol, defaultTol))
	})
	model, err := lariat.Fit(ctx, data.X, data.Y, options)
	if model == nil {
		return nil, err
	}
	j.describe(data, bar, model)
	return &outcome{
		saved: model, printed: model,
		summary: func(w io.Writer) {
			summarizeProblem(w, data, &options, model)
			summarizeModel(w, data, model)
		},
		figure: func(dataName string) *plots.Figure { return plots.Convergence(dataName, j.trace) },
	}, err
}
