package lariat

import (
	"fmt"
	"time"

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

	// Loss is Squared by default. Logistic takes any two label values, and the greater one is
	// the positive class. Multinomial takes any labels, and its classes are in increasing order.
	// For Cox, y holds the times.
	Loss Loss
	// Outputs is the number of responses under Squared loss, which y holds one after another.
	// Zero means 1, or for Multinomial as many as there are classes.
	Outputs int
	// Offsets is added to the predictions. It has one number for each row, for one output after
	// another. Several responses may share one for each row; classes may not, as it would cancel.
	Offsets []float64
	// HuberDelta is Huber's δ. Zero means 1.345 times a robust deviation of y less the offsets.
	HuberDelta float64
	// Events has, for each row under Cox loss, 1 for a death and 0 for a censored time.
	Events []float64
	Ties   Ties

	// L1Ratio runs from 0 for ridge to 1 for the Lasso. Nil means 1.
	L1Ratio     *float64
	NoIntercept bool
	// Standardize penalises columns as if they had unit deviation.
	Standardize bool
	// Weights has one number for each row.
	Weights []float64
	// PenaltyFactors has one number for each column: 0 is unpenalised, +Inf is excluded.
	PenaltyFactors []float64
	// Groups has a label for each column, and a group's columns enter the model together.
	// Within, from 0 to 1, is the share of the penalty that falls on them one by one.
	Groups []int
	Within float64
	// Joint makes a column, or a group, enter all the outputs or none.
	Joint bool
	// Lower and Upper bound each coefficient, and Positive raises Lower to zero.
	Lower, Upper []float64
	Positive     bool
	// Constraint takes the place of the penalty.
	Constraint *Constraint
	// Relax refits, with no penalty, the columns that are non-zero in any output. If those have no
	// minimiser, as when they separate the classes, the model stays as it was: see [Model].Relaxed.
	Relax bool

	Solver Solver
	Tuning Tuning
	// Tol stops a fit at gap ≤ Tol·F. Zero means 1e-6 for one model and 1e-4 along a path,
	// or 5e-8 where its supports matter: with Relax, MaxFeatures or [Select].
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

func optionError(option, format string, args ...any) error {
	return &OptionError{Option: option, Cause: fmt.Sprintf(format, args...)}
}
