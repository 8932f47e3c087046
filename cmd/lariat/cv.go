package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/plots"
)

const defaultFolds = 5

type cvJob struct {
	pathJob
	folds  int
	rule   lariat.Rule
	metric lariat.Metric
}

func cvCommand(c *console) *cobra.Command {
	j := &cvJob{rule: lariat.RuleMin}
	j.console = c
	cmd := &cobra.Command{
		Use:   "cv DATA",
		Short: "Choose λ by cross-validation, and fit a model there",
		Long: `Fit a path without each fold in turn and score it on that fold, by its loss
or another metric. Then fit one model on all rows, at the best λ.`,
		Example: `  lariat cv train.svm -o model.json --plot cv.svg
  lariat cv mail.csv --target kind --loss logistic --folds 10 --rule 1se
  lariat cv visits.csv --standardize --fold-of patient.txt --json`,
		Args: arguments("DATA"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(checkGridFlags(cmd), atMostOne(cmd, "folds", "fold-of", "fold-column")); err != nil {
				return err
			}
			return j.run(cmd.Context(), args[0], j.crossValidate)
		},
	}
	g := newFlagGroup("Cross-validation")
	define(g, "folds", &j.folds, wholeNumber(2), "shuffle the rows into `K` folds, with each class spread evenly (default 5)")
	define(g, "fold-of", &j.options.foldOf, nonEmpty, "a `FILE` with each row's fold instead, as a number or a word, one a line")
	define(g, "fold-column", &j.input.FoldColumn, nonEmpty, "a table's `COLUMN` with those instead")
	define(g, "rule", &j.rule, oneOf(lariat.RuleMin, lariat.Rule1SE),
		"the `RULE` for λ: min for the best score (default), 1se for the greatest λ within a standard error of it")
	define(g, "metric", &j.metric, oneOf(lariat.MetricLoss, lariat.MetricMAE, lariat.MetricError, lariat.MetricAUC, lariat.MetricCIndex),
		"the score's `NAME`: loss (default), mae, error for classes, auc for logistic loss, or c-index for cox")
	addFlags(cmd, g, j.gridGroup(), j.options.problemGroup(&j.input), j.input.responseGroup(), j.outputGroup("the final model", "the final fit", "the score against λ"),
		j.options.solverGroup("1e-4 in the folds, 1e-6 for the final model"), j.input.group())
	return cmd
}

func (j *cvJob) crossValidate(ctx context.Context, data *source, bar *progressBar) (*outcome, error) {
	foldOf := j.options.folds
	folds := cmp.Or(len(slices.Compact(slices.Sorted(slices.Values(foldOf)))), j.folds, defaultFolds)
	options := lariat.CVOptions{
		PathOptions: j.pathOptions(bar, folds),
		Folds:       j.folds, FoldOf: foldOf, Rule: j.rule, Metric: j.metric,
	}
	// The refit runs alone and last, so its trace is what follows the model before it.
	var lastTrace []lariat.Progress
	count := options.OnModel
	options.OnModel = func(m *lariat.Model) {
		count(m)
		lastTrace, j.trace = j.trace, nil
	}
	began := time.Now()
	result, err := lariat.CrossValidate(ctx, data.X, data.Y, options)
	if result == nil {
		return nil, err
	}
	took := time.Since(began)
	j.trace = lastTrace
	j.describe(data, bar, result.Model)
	if left := folds - len(result.FoldScores); err == nil && left > 0 {
		j.note(fmt.Sprintf("left out %d of %d folds, whose rows give no %s", left, folds, scoreName(result)))
	}
	if least := slices.Min(result.Lambdas); err == nil && options.Grid == nil && options.MaxFeatures == 0 && result.LambdaMin == least && least < result.Lambdas[0] {
		j.note("the best score is at the grid's least λ, so a lesser one may be better still; see --min-ratio")
	}
	return &outcome{
		saved: result.Model, printed: result,
		summary: func(w io.Writer) {
			summarizeProblem(w, data, &options.Options, result.Model)
			j.summarizeFolds(w, result, took)
			summarizeModel(w, data, result.Model)
		},
		figure: func(dataName string) *plots.Figure {
			return plots.CrossValidation(dataName, scoreName(result), result)
		},
	}, err
}

func (j *cvJob) summarizeFolds(w io.Writer, r *lariat.CVResult, took time.Duration) {
	field(w, "Validation", "%s × %s in %s", plural(len(r.FoldScores), "fold"), plural(len(r.Lambdas), "lambda"), elapsed(took))
	for k, rule := range []lariat.Rule{lariat.RuleMin, lariat.Rule1SE} {
		l, chosen := slices.Index(r.Lambdas, []float64{r.LambdaMin, r.Lambda1SE}[k]), ""
		if rule == j.rule {
			chosen = " (chosen)"
		}
		field(w, "Rule "+string(rule), "λ = %.6g, %s %.6g ± %.4g%s", r.Lambdas[l], scoreName(r), r.Mean[l], r.StdErr[l], chosen)
	}
}

var (
	metricTitles = map[lariat.Metric]string{
		lariat.MetricMAE: "mean absolute error", lariat.MetricError: "error rate", lariat.MetricAUC: "AUC", lariat.MetricCIndex: "C-index",
	}
	lossTitles = map[lariat.Loss]string{
		lariat.Squared: "mean squared error", lariat.Logistic: "log loss", lariat.Multinomial: "log loss",
		lariat.Huber: "Huber loss", lariat.Poisson: "Poisson loss", lariat.Cox: "Cox loss",
	}
)

func scoreName(r *lariat.CVResult) string {
	return cmp.Or(metricTitles[r.Metric], lossTitles[r.Model.Loss])
}
