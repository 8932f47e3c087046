// Package effort says when to give up: the budget is spent, or progress has ended.
package effort

import "context"

// DefaultEpochs limits a fit whose caller sets no limit.
const DefaultEpochs = 100_000

// Budget is the work and time that one fit may still spend. Every loop that can run
// long asks it before going on.
type Budget struct {
	Context       context.Context
	Epochs, Limit float64
}

// Cancelled reports whether the time is up, or the caller has lost interest.
func (b *Budget) Cancelled() bool { return b.Context.Err() != nil }

// Exhausted reports whether the fit must stop.
func (b *Budget) Exhausted() bool { return b.Epochs >= b.Limit || b.Cancelled() }
