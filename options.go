package lariat

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// Options describes a fit. The zero value is a Lasso with an intercept at λ = 0.01·λmax.
// The fields that it shares with [solvers.Problem] and [solvers.Settings] are
// described in full there.
type Options struct {
	// Lambda is λ. Write Lambda: new(0.1).
	Lambda *float64
	// LambdaRatio gives λ as a fraction of λmax instead. With neither, it is 0.01.
	LambdaRatio float64

	// Loss is Squared or Logistic. Logistic takes any two label values, and the
	// greater one is the positive class.
	Loss Loss
	// L1Ratio runs from 0 for ridge to 1 for the Lasso. Nil means 1.
	L1Ratio     *float64
	NoIntercept bool
	// Standardize penalises columns as if they had unit deviation.
	Standardize bool
	// Weights has one number for each row.
	Weights []float64
	// PenaltyFactors has one number for each column: 0 is unpenalised, +Inf is excluded.
	PenaltyFactors []float64
	// Lower and Upper bound each coefficient, and Positive raises Lower to zero.
	Lower, Upper []float64
	Positive     bool
	// Constraint takes the place of the penalty.
	Constraint *Constraint

	Solver Solver
	Tuning Tuning
	// Tol stops a fit at gap ≤ Tol·F. Zero means 1e-6 for one model and 1e-4 along a path.
	Tol float64
	// MaxEpochs limits the work for each model. Zero means 100,000.
	MaxEpochs int
	// Timeout limits the whole call.
	Timeout time.Duration
	Seed    uint64
	// Threads changes no result. Zero means GOMAXPROCS.
	Threads int
	// WarmStart is a model to start from.
	WarmStart *Model
	// Progress is called with each certificate, on the caller's goroutine.
	Progress func(Progress)
}

const defaultLambdaRatio = 0.01

func (o *Options) lambdas() (solvers.Lambdas, error) {
	switch {
	case o.Lambda != nil && o.LambdaRatio != 0:
		return solvers.Lambdas{}, optionError("lambda", "give lambda or a lambda ratio, not both")
	case o.Lambda != nil:
		return solvers.Lambdas{Values: []float64{*o.Lambda}}, nil
	case o.LambdaRatio != 0:
		return solvers.Lambdas{Values: []float64{o.LambdaRatio}, Relative: true}, nil
	case o.Constraint != nil:
		return solvers.Lambdas{}, nil
	}
	return solvers.Lambdas{Values: []float64{defaultLambdaRatio}, Relative: true}, nil
}

// task is a fit in the solvers' terms, with what is needed to turn results into models.
type task struct {
	problem  solvers.Problem
	settings solvers.Settings
	classes  []float64
}

func newTask(ctx context.Context, x *csc.Matrix, y []float64, o *Options) (*task, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	if x == nil {
		return nil, errors.New("the matrix is nil")
	}
	t := &task{
		problem: solvers.Problem{
			X: x, Y: y, Loss: o.Loss, Weights: o.Weights,
			NoIntercept: o.NoIntercept, Standardize: o.Standardize,
			L1Ratio: o.L1Ratio, PenaltyFactors: o.PenaltyFactors,
			Lower: o.Lower, Upper: o.Upper, Constraint: o.Constraint,
		},
		settings: solvers.Settings{
			Solver: o.Solver, Tuning: o.Tuning, Tol: o.Tol, MaxEpochs: o.MaxEpochs,
			Timeout: o.Timeout, Seed: o.Seed, Threads: o.Threads, Progress: o.Progress,
		},
	}
	_, cols := x.Dims()
	if o.Positive {
		t.problem.Lower = atLeastZero(o.Lower, cols)
	}
	if start := o.WarmStart; start != nil {
		if start.Features != cols {
			return nil, fmt.Errorf("the warm start has %d features, but the matrix has %d columns", start.Features, cols)
		}
		t.settings.Start = start.Coefficients
	}
	var err error
	if o.Loss == Logistic {
		t.classes, t.problem.Y, err = signedLabels(y, o.Weights)
	}
	return t, err
}

func atLeastZero(lower []float64, cols int) []float64 {
	if lower == nil {
		return make([]float64, cols)
	}
	raised := slices.Clone(lower)
	for j, bound := range raised {
		raised[j] = max(bound, 0)
	}
	return raised
}

func optionError(option, format string, args ...any) error {
	return &OptionError{Option: option, Cause: fmt.Sprintf(format, args...)}
}
