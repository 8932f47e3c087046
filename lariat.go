// Package lariat fits the Lasso and its relatives on large sparse data, and reports
// a duality gap, which bounds how far a model's objective is above the optimum.
//
// [Fit] gives one [Model], [Path] one for each λ of a grid, and [CrossValidate] and [Select] choose
// λ. Package dataset reads files, package csc builds matrices, and package solvers
// states the objective. Any number of fits may share one matrix at once.
//
// Callbacks run on the caller's goroutine, even in a cross-validation. A panic or a
// [runtime.Goexit] in one ends the call as it would any other: no callback follows, and
// nothing is left running. A nil context, matrix or model is an error, but see [Model.MarshalJSON].
package lariat

import "github.com/lariat-go/lariat/solvers"

// These types belong to package solvers, and are named here so that one import is enough.
type (
	// Loss names a loss function.
	Loss = solvers.Loss
	// Solver names an algorithm, such as "auto", "cd" or "apcg-adaptive".
	Solver = solvers.Solver
	// Tuning holds the parameters of particular solvers.
	Tuning = solvers.Tuning
	// Constraint is a convex set that takes the place of the penalty.
	Constraint = solvers.Constraint
	// Shape names the kind of set that a Constraint is.
	Shape = solvers.Shape
	// Coefficients holds a model's non-zero coefficients.
	Coefficients = solvers.Coefficients
	// Output is the part of a model that predicts one of several responses or classes.
	Output = solvers.Output
	// Ties names Cox's rule for events at the same time.
	Ties = solvers.Ties
	// Progress is the state of a fit at one certificate.
	Progress = solvers.Progress
	// Report says how a fit ended.
	Report = solvers.Report
	// Status says why a fit stopped.
	Status = solvers.Status
	// OptionError reports an option that is invalid, or that the solver refuses.
	OptionError = solvers.OptionError
)

// The losses.
const (
	Squared     = solvers.Squared
	Logistic    = solvers.Logistic
	Huber       = solvers.Huber
	Poisson     = solvers.Poisson
	Multinomial = solvers.Multinomial
	Cox         = solvers.Cox
)

// The rules for ties. The empty Ties means Breslow.
const (
	Breslow = solvers.Breslow
	Efron   = solvers.Efron
)

// The shapes of a [Constraint], as in Constraint{Shape: L1Ball, Radius: 10}.
const (
	L1Ball  = solvers.L1Ball  // Σ|xⱼ| ≤ Radius
	L2Ball  = solvers.L2Ball  // ‖x‖ ≤ Radius
	Simplex = solvers.Simplex // x ≥ 0 and Σxⱼ = Radius
	Box     = solvers.Box     // the options' Lower ≤ x ≤ Upper
	Custom  = solvers.Custom  // whatever the constraint's Project projects onto
)

// The statuses in a [Report]. All but Converged come with [ErrStoppedShort].
const (
	Converged   = solvers.Converged
	MaxEpochs   = solvers.MaxEpochs
	Timeout     = solvers.Timeout
	Interrupted = solvers.Interrupted
	Stalled     = solvers.Stalled // rounding or divergence prevents progress
)

// ErrSeparable reports a problem with no minimiser: its unpenalised columns separate the
// classes, or do the like for counts or survival times.
var ErrSeparable = solvers.ErrSeparable
