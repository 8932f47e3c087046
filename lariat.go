// Package lariat fits the Lasso and its relatives on large sparse data, and certifies
// every answer with a duality gap.
//
// [Fit] gives one [Model], [Path] one for each λ of a grid, and [CrossValidate] chooses
// λ. Package dataset reads files, package csc builds matrices, and package solvers
// states the objective. Any number of fits may share one matrix at once.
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
	// Coefficients holds a model's non-zero coefficients.
	Coefficients = solvers.Coefficients
	// Progress is the state of a fit at one certificate.
	Progress = solvers.Progress
	// Report says how a fit ended.
	Report = solvers.Report
	// OptionError reports an option that is invalid, or that the solver refuses.
	OptionError = solvers.OptionError
)

// The losses.
const (
	Squared  = solvers.Squared
	Logistic = solvers.Logistic
)
