// Package workload holds what a benchmark times: a table, and one call of Lariat on it.
//
// It is also compiled against earlier commits, so of Lariat it may use only the first
// release's public API.
package workload

import (
	"context"

	"github.com/lariat-go/lariat"
)

// Kind is the function that is timed.
type Kind int

// The kinds.
const (
	Single Kind = iota
	Path
	CrossValidation
)

// Call is a problem, but for its table.
type Call struct {
	Kind                Kind
	Logistic, Intercept bool
	// Lambdas has one value for a single fit, and otherwise falls.
	Lambdas []float64
	FoldOf  []int
}

// Loss returns the loss by Lariat's name for it.
func (c Call) Loss() lariat.Loss {
	if c.Logistic {
		return lariat.Logistic
	}
	return lariat.Squared
}

// Options returns the options of a fit on one thread. A tol of zero is Lariat's default.
func (c Call) Options(tol float64) lariat.Options {
	return lariat.Options{Loss: c.Loss(), NoIntercept: !c.Intercept, Tol: tol, Threads: 1}
}

// Make makes the one call that a user would, and returns every model that it fitted.
// The last of a cross-validation is its refit.
func (c Call) Make(ctx context.Context, t *Table, options lariat.Options) (fits []*lariat.Model, err error) {
	grid := lariat.PathOptions{Options: options, Grid: c.Lambdas}
	switch c.Kind {
	case Path:
		return lariat.Path(ctx, t.X, t.Y, grid)
	case CrossValidation:
		grid.OnModel = func(m *lariat.Model) { fits = append(fits, m) }
		_, err = lariat.CrossValidate(ctx, t.X, t.Y, lariat.CVOptions{PathOptions: grid, FoldOf: c.FoldOf})
		return fits, err
	}
	options.Lambda = &c.Lambdas[0]
	fit, err := lariat.Fit(ctx, t.X, t.Y, options)
	return []*lariat.Model{fit}, err
}
