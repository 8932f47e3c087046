package lariat

import (
	"context"

	"github.com/lariat-go/lariat/csc"
)

// Rule says how cross-validation chooses λ.
type Rule string

// The rules. The empty Rule means RuleMin.
const (
	RuleMin Rule = "min" // the λ with the best mean score
	Rule1SE Rule = "1se" // the greatest λ within one standard error of that
)

// CVOptions describes a cross-validation. The zero value is five folds of the
// default path. OnModel and Progress see the fits of every fold, and then the refit.
// A fold waits while they run. On one thread they see one fold after the other, so the calls
// of a fold that runs beside an earlier one come when that has ended.
type CVOptions struct {
	PathOptions
	// Folds is the number of folds, and zero means 5. The rows are shuffled from Seed,
	// and each class is spread evenly, as are Cox's events.
	Folds int
	// FoldOf gives the folds instead: rows with the same number, which must not be
	// negative, are held out together.
	FoldOf []int
	Rule   Rule
	// Metric is what is scored. A fold in which it is undefined is left out, as for the AUC of one
	// class. So are, from the multinomial loss, rows of a class that their training rows lack.
	Metric Metric
}

// CVResult is the outcome of a cross-validation. A score is the Metric on a fold's held-out rows.
type CVResult struct {
	// Lambdas is the grid, in decreasing order.
	Lambdas []float64 `json:"lambdas"`
	// Mean and StdErr summarise the folds' scores at each λ. A fold counts in
	// proportion to the weight of its rows.
	Mean      []float64 `json:"mean"`
	StdErr    []float64 `json:"stderr"`
	LambdaMin float64   `json:"lambda_min"`
	Lambda1SE float64   `json:"lambda_1se"`
	// Model is fitted on all rows, at the λ that the rule chose.
	Model *Model `json:"model"`
	// FoldScores holds each fold's score at each λ.
	FoldScores [][]float64 `json:"fold_scores"`
	Metric     Metric      `json:"metric"`
	// NonZeros is the mean, over the folds, of the number of columns in the model at each λ.
	NonZeros []float64 `json:"nonzeros"`
}

// CrossValidate fits a path without each fold in turn, scores it on that fold, and
// refits on all rows at the best λ. The grid comes from all rows; means and scales
// come from each fold's training rows alone. Folds share x and their passes over it, and run in parallel.
// With MaxFeatures, a path on all rows first finds where the grid ends.
//
// If the error matches [ErrStoppedShort] the result is still valid. After a timeout
// or cancellation it rests on the folds that got furthest and the λ that they reached,
// and if that is a single fold its standard errors are zero. With any other error it is nil.
func CrossValidate(ctx context.Context, x *csc.Matrix, y []float64, options CVOptions) (*CVResult, error) {
	v, err := newValidation(ctx, x, y, &options)
	if err != nil {
		return nil, err
	}
	caller := callbacks{options.Progress, options.OnModel}
	var curves []curve
	caller.relay(ctx, func(ctx context.Context, relayed callbacks) { curves, err = v.runFolds(ctx, relayed) })
	if err != nil {
		return nil, err
	}
	result := summarize(v.lambdas, curves, v.metric)
	lambda := result.LambdaMin
	if options.Rule == Rule1SE {
		lambda = result.Lambda1SE
	}
	if result.Model, err = v.refit(ctx, lambda, caller); err != nil {
		return nil, err
	}
	return result, v.fits.err(ctx)
}
