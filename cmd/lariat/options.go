package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/choices"
	"github.com/lariat-go/lariat/internal/usage"
)

// optionFlags fills in the library's options. Flags that name a file wait for load.
type optionFlags struct {
	lariat.Options
	folds           []int
	groupCategories bool

	weights, penaltyFactors, lower, upper, foldOf, warmStart, groups string
}

func (f *optionFlags) problemGroup(input *dataFlags) flagGroup {
	g := newFlagGroup("Problem")
	define(g, "loss", &f.Loss, oneOf(choices.Losses...), "the loss's `NAME`: squared (default), "+join(choices.Losses[1:]))
	define(g, "huber-delta", &f.HuberDelta, positiveNumber, "the residual `D` beyond which huber loss is straight (default 1.345 robust deviations of the response)")
	define(g, "ties", &f.Ties, oneOf(lariat.Breslow, lariat.Efron), "cox loss's `RULE` for deaths at one time: breslow (default) or efron")
	share := number("from 0 to 1", func(v float64) bool { return v >= 0 && v <= 1 })
	define(g, "l1-ratio", &f.L1Ratio, optional(share), "the L1 share `A` of the penalty, from 0 for ridge to 1 for the Lasso (default)")
	g.BoolVar(&f.NoIntercept, "no-intercept", false, "fit no intercept")
	g.BoolVar(&f.Standardize, "standardize", false, "penalise columns as if each had unit deviation; coefficients keep the original scale")
	define(g, "weights", &f.weights, nonEmpty, "a `FILE` with each row's weight, one a line")
	define(g, "weights-column", &input.WeightsColumn, nonEmpty, "a table's `COLUMN` with those instead")
	define(g, "penalty-factors", &f.penaltyFactors, nonEmpty, "a `FILE` with each column's factor, one a line: 0 is unpenalised, inf is excluded")
	define(g, "groups", &f.groups, nonEmpty, "a `FILE` with each column's label, one a line; a group's columns enter together")
	g.BoolVar(&f.groupCategories, "group-categories", false, "make each category's indicators a group instead")
	define(g, "within", &f.Within, share, "the share `V` of a group's penalty that falls on its columns one by one (default 0)")
	g.BoolVar(&f.Joint, "joint", false, "with several responses or classes, let a column enter all of them or none")
	g.BoolVar(&f.Positive, "positive", false, "allow no negative coefficient")
	define(g, "lower", &f.lower, lowerRule.flag, "a lower `BOUND`: one number for every coefficient, or a file with one a line")
	define(g, "upper", &f.upper, upperRule.flag, "an upper `BOUND`, in the same form")
	return g
}

// defineRelax adds the flag that fit, path and cv each list in a group of their own.
func (f *optionFlags) defineRelax(g flagGroup) {
	g.BoolVar(&f.Relax, "relax", false, "refit the columns that the penalty chose, without it")
}

func (f *optionFlags) solverGroup(defaultTol string) flagGroup {
	g := newFlagGroup("Solver")
	define(g, "solver", &f.Solver, oneOf(choices.Solvers...), "the algorithm's `NAME`: auto (default), "+join(choices.Solvers[1:]))
	define(g, "tol", &f.Tol, positiveNumber, "stop at a duality gap of `T` times the objective (default "+defaultTol+")")
	define(g, "max-epochs", &f.MaxEpochs, positiveCount, "stop each fit after `N` passes' worth of steps (default 100000)")
	define(g, "timeout", &f.Timeout, duration, "stop fitting after this `TIME`, such as 30s or 5m")
	define(g, "seed", &f.Seed, wholeNumber[uint64](0), "the seed `N` of all random choices (default 0)")
	define(g, "warm-start", &f.warmStart, nonEmpty, "start from the coefficients of this `MODEL`")
	t := &f.Tuning
	ratio := number("above 0 and at most 1", func(v float64) bool { return v > 0 && v <= 1 })
	define(g, "mu", &t.Mu, ratio, "the ratio `S` = μ/L, for the APCG solvers that need it")
	define(g, "mu0", &t.Mu0, ratio, "the ratio `S` that sets how often the first stage of apcg-two-stage-plus restarts")
	define(g, "first-stage", &t.FirstStage, positiveCount, "run the first stage of a two-stage solver for `N` epochs")
	g.BoolVar(&t.Restart, "restart", false, "use the restarted form of a two-stage solver")
	define(g, "restart-every", &t.RestartEvery, positiveCount, "restart every `N` epochs")
	define(g, "batch", &t.Batch, positiveCount, "give saga minibatches of `B` rows")
	define(g, "step-scale", &t.StepScale, positiveNumber, "multiply the step of saga, svrg or katyusha by `C`")
	return g
}

// checkBounds refuses bounds that cross whatever the data. Those in files wait for the fit.
func (f *optionFlags) checkBounds() error {
	lower, lowerErr := strconv.ParseFloat(f.lower, 64)
	upper, upperErr := strconv.ParseFloat(f.upper, 64)
	switch {
	case upperErr != nil:
	case lowerErr == nil && lower > upper:
		return usage.Errorf("--lower %s is above --upper %s", f.lower, f.upper)
	case f.Positive && upper < 0:
		return usage.Errorf("--positive cannot be met with --upper %s", f.upper)
	}
	return nil
}

// checkLoss refuses responses that the loss cannot take, and two sources of one thing, before they are read.
func (f *optionFlags) checkLoss(input *dataFlags) error {
	switch events := input.event != "" || input.events != ""; {
	case f.Loss == lariat.Cox && !events:
		return usage.Errorf("--loss cox needs --event COLUMN or --events FILE")
	case f.Loss != lariat.Cox && events:
		return usage.Errorf("--event and --events need --loss cox")
	case f.weights != "" && input.WeightsColumn != "":
		return usage.Errorf("--weights and --weights-column cannot be used together")
	case f.groups != "" && f.groupCategories:
		return usage.Errorf("--groups and --group-categories cannot be used together")
	}
	return input.checkSeveral(cmp.Or(f.Loss, lariat.Squared))
}

// load reads the files that the flags name, and checks them against the data.
func (f *optionFlags) load(ctx context.Context, input *dataFlags, data *source) (err error) {
	_, cols := data.X.Dims()
	read := func(path string, rule vectorRule) (values []float64) {
		if path != "" && err == nil {
			values, err = rule.read(ctx, path, input, data)
		}
		return values
	}
	bounds := func(text string, rule vectorRule) []float64 {
		if bound, notNumber := strconv.ParseFloat(text, 64); notNumber == nil {
			return slices.Repeat([]float64{bound}, cols)
		}
		return read(text, rule)
	}
	f.Threads = input.Threads
	f.Weights, f.PenaltyFactors = read(f.weights, weightRule), read(f.penaltyFactors, factorRule)
	f.Lower, f.Upper = bounds(f.lower, lowerRule), bounds(f.upper, upperRule)
	err = cmp.Or(err, weightRule.checkColumn(data.Weights, "weight", input.WeightsColumn, data), foldRule.checkColumn(data.Folds, "fold", input.FoldColumn, data))
	if data.Weights != nil {
		f.Weights = data.Weights
	}
	for _, number := range append(read(f.foldOf, foldRule), data.Folds...) {
		f.folds = append(f.folds, int(number))
	}
	data.folds = f.folds
	if f.warmStart != "" && err == nil {
		f.WarmStart, err = loadStart(ctx, f.warmStart, f.Loss, data)
	}
	if f.Events = data.events; data.responses > 1 {
		f.Outputs = data.responses
	}
	if err == nil {
		f.Offsets, err = input.readOffsets(ctx, data, f.Outputs > 1 || f.Loss == lariat.Multinomial, slices.Concat(data.targets, data.ClassNames))
	}
	if err == nil {
		err = f.loadGroups(ctx, input, data)
	}
	return err
}

func (f *optionFlags) loadGroups(ctx context.Context, input *dataFlags, data *source) error {
	switch {
	case f.groups != "":
		labels, err := input.readSide(ctx, f.groups, dataset.ColumnLabels, data)
		if err != nil {
			return err
		}
		numbers := map[float64]int{}
		for _, label := range labels[0].Values {
			if _, found := numbers[label]; !found {
				numbers[label] = len(numbers)
			}
			f.Groups = append(f.Groups, numbers[label])
		}
	case !f.groupCategories:
		return nil
	case data.Reading.Categories() == 0:
		return fmt.Errorf("%s has no categories for --group-categories; name them with --categorical, or give --groups FILE", data.name)
	default:
		f.Groups = data.Reading.Origins()
	}
	data.origins["penalty factors"] = f.penaltyFactors
	return nil
}

// files lists the inputs that an output must not replace. A warm start may be.
func (f *optionFlags) files() []string {
	return []string{f.weights, f.penaltyFactors, f.lower, f.upper, f.foldOf, f.groups}
}
