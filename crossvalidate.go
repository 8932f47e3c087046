package lariat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/solvers"
)

// Rule says how cross-validation chooses λ.
type Rule string

// The rules. The empty Rule means RuleMin.
const (
	RuleMin Rule = "min" // the λ with the least mean score
	Rule1SE Rule = "1se" // the greatest λ within one standard error of that
)

// CVOptions describes a cross-validation. The zero value is five folds of the
// default path. OnModel and Progress see the fits of every fold, and then the refit.
// A fold waits while they run. On one thread they see one fold after the other, so the calls
// of a fold that runs beside an earlier one come when that has ended.
type CVOptions struct {
	PathOptions
	// Folds is the number of folds, and zero means 5. The rows are shuffled from Seed,
	// and under logistic loss each class is spread evenly.
	Folds int
	// FoldOf gives the folds instead: rows with the same number, which must not be
	// negative, are held out together.
	FoldOf []int
	Rule   Rule
}

// CVResult is the outcome of a cross-validation. A score is the weighted mean, over
// a fold's held-out rows, of the squared error or the log loss.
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
}

// CrossValidate fits a path without each fold in turn, scores it on that fold, and
// refits on all rows at the best λ. The grid comes from all rows; means and scales
// come from each fold's training rows alone. Folds share x and their passes over it, and run in parallel.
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
	result := summarize(v.lambdas, curves)
	lambda := result.LambdaMin
	if options.Rule == Rule1SE {
		lambda = result.Lambda1SE
	}
	if result.Model, err = v.refit(ctx, lambda, caller); err != nil {
		return nil, err
	}
	return result, v.fits.err(ctx)
}

// validation is a cross-validation under way.
type validation struct {
	*task
	options *CVOptions
	lambdas []float64
	folds   []fold
	began   time.Time

	mutex sync.Mutex // guards the fields below
	fits  tally
	// fallback is the best model of the fold that got furthest, which reached that
	// many λ. It stands in when there is no time left for a refit.
	fallback Coefficients
	reached  int
}

func newValidation(ctx context.Context, x *csc.Matrix, y []float64, o *CVOptions) (*validation, error) {
	began := time.Now()
	switch {
	case o.Folds < 0 || o.Folds == 1:
		return nil, optionError("folds", "must be at least 2, not %d", o.Folds)
	case o.Rule != "" && o.Rule != RuleMin && o.Rule != Rule1SE:
		return nil, optionError("rule", "%q is not one of %s, %s", o.Rule, RuleMin, Rule1SE)
	}
	t, grid, err := newPathTask(ctx, x, y, &o.PathOptions)
	if err != nil {
		return nil, err
	}
	// This also checks the problem, on which the folds rely.
	lambdas, err := t.absolute(ctx, grid)
	if err != nil {
		return nil, err
	}
	folds, err := o.folds(t)
	if err != nil {
		return nil, err
	}
	v := &validation{task: t, options: o, lambdas: lambdas, folds: folds, began: began}
	v.fits.planned = len(folds)*len(v.lambdas) + 1
	return v, nil
}

// runFolds runs the folds in groups that share their passes over the matrix, and as many
// groups at once as keep the threads busy. Only those take memory.
func (v *validation) runFolds(ctx context.Context, tell callbacks) ([]curve, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	threads := runtime.GOMAXPROCS(0)
	if v.options.Threads > 0 {
		threads = min(threads, v.options.Threads)
	}
	width := min(groupWidth(v.problem.X), len(v.folds))
	groups := (len(v.folds) + width - 1) / width
	atOnce := min(groups, (threads*groups+len(v.folds)-1)/len(v.folds))
	data := lanes.Data{Columns: v.problem.X.Columns(), Weights: v.problem.Weights, Threads: threads / atOnce}
	curves, errs := make([]curve, len(v.folds)), make([]error, len(v.folds))
	var running errgroup.Group
	running.SetLimit(atOnce)
	// The first fold always runs, so that there is a result.
	for group := 0; group < groups && (group == 0 || !v.expired(ctx)); group++ {
		first, end := parallel.Range(len(v.folds), group, groups)
		order := turns{callbacks: tell}
		run := func(ctx context.Context, lane, share int) {
			tell := tell
			if threads == 1 {
				tell = order.of(lane)
				defer order.end(lane)
			}
			if k := first + lane; k == 0 || !v.expired(ctx) {
				if curves[k], errs[k] = v.runFold(ctx, k, share, tell); errs[k] != nil {
					cancel()
				}
			}
		}
		running.Go(func() error {
			data.Run(ctx, end-first, run)
			return nil
		})
	}
	return curves, cmp.Or(running.Wait(), cmp.Or(errs...))
}

// groupWidth is how many folds run together: as many as fit in 2 GiB, or in the matrix's own
// size if that is more, even if each grows to its largest.
func groupWidth(x *csc.Matrix) int {
	const (
		leastMemory                = 2 << 30
		perRow, perColumn, perPair = 160, 80, 12 // bytes; a pair is an entry of a Gram matrix and its factor
		perEntry, largestGram      = 12, 4096
	)
	rows, cols := x.Dims()
	order, entries := float64(min(cols, 2*rows, largestGram)), float64(x.NonZeros())
	fold := perRow*float64(rows) + perColumn*float64(cols) + perPair*order*order + perEntry*min(entries, maxCompacted)
	return int(min(max(max(leastMemory, perEntry*entries)/fold, 1), lanes.Width))
}

// runFold fits the path with no weight on the fold's rows, which the solvers treat
// as dropping them, and scores each model as it arrives.
func (v *validation) runFold(ctx context.Context, k, threads int, tell callbacks) (curve, error) {
	f, problem, settings := v.folds[k], v.problem, v.remaining()
	settings.Threads, settings.Progress = threads, tell.progress
	if problem.Weights = slices.Clone(problem.Weights); problem.Weights == nil {
		problem.Weights = slices.Repeat([]float64{1}, len(problem.Y))
	}
	var c curve
	for _, i := range f.rows {
		c.weight += problem.Weights[i]
		problem.Weights[i] = 0
	}
	held := newHeldOut(&v.problem, f.rows)
	best, least := Coefficients{}, math.Inf(1)
	var scoreErr error
	err := solvers.Solve(ctx, problem, solvers.Lambdas{Values: v.lambdas}, settings, func(r solvers.Result) {
		score := held.score(r.Intercept, r.Coefficients)
		if scoreErr == nil && !finite(score) {
			scoreErr = fmt.Errorf("the held-out error overflows at lambda %v", r.Lambda)
		}
		if score < least {
			best, least = r.Coefficients, score
		}
		c.scores = append(c.scores, score)
		v.finished(r, tell)
	})
	if errors.As(err, new(*OptionError)) {
		return c, err
	}
	if err = cmp.Or(err, scoreErr); err != nil {
		return c, fmt.Errorf("with fold %d held out: %w", f.number, err)
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if len(c.scores) > v.reached {
		v.fallback, v.reached = best, len(c.scores)
	}
	return c, nil
}

func (v *validation) refit(ctx context.Context, lambda float64, tell callbacks) (*Model, error) {
	settings := v.remaining()
	settings.Tol = v.options.Tol // one model has a tighter default than a path
	if v.expired(ctx) {
		settings.Start = v.fallback
	}
	var model *Model
	err := solvers.Solve(ctx, v.problem, solvers.Lambdas{Values: []float64{lambda}}, settings, func(r solvers.Result) {
		model = v.model(r)
		v.finished(r, tell)
	})
	return model, err
}

func (v *validation) finished(r solvers.Result, tell callbacks) {
	v.mutex.Lock()
	v.fits.add(r.Report.Status)
	v.mutex.Unlock()
	if tell.onModel != nil {
		tell.onModel(v.model(r))
	}
}

// remaining returns the settings with what is left of the timeout.
func (v *validation) remaining() solvers.Settings {
	settings := v.settings
	if settings.Timeout > 0 {
		settings.Timeout = max(settings.Timeout-time.Since(v.began), time.Nanosecond)
	}
	return settings
}

func (v *validation) expired(ctx context.Context) bool {
	return ctx.Err() != nil || v.settings.Timeout > 0 && time.Since(v.began) >= v.settings.Timeout
}
