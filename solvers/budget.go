package solvers

import (
	"context"
	"errors"
)

// budget is the work and time that one fit may still spend. Every loop that can run
// long asks it before going on.
type budget struct {
	ctx           context.Context
	epochs, limit float64
}

// status returns why the fit must stop, or "" if it may go on.
func (b *budget) status() Status {
	switch err := b.ctx.Err(); {
	case errors.Is(err, context.DeadlineExceeded):
		return Timeout
	case err != nil:
		return Interrupted
	case b.epochs >= b.limit:
		return MaxEpochs
	}
	return ""
}

func (b *budget) exhausted() bool { return b.epochs >= b.limit || b.ctx.Err() != nil }

// record tracks the best values seen of a few measures that should all fall, and how
// long it is since any of them did.
type record struct {
	best         [3]float64
	checks, idle int
}

func (r *record) note(measures [3]float64) {
	r.idle++
	for k, value := range measures {
		if r.checks == 0 || value < r.best[k]*(1-64*epsilon) {
			r.best[k], r.idle = value, 0
		}
	}
	r.checks++
}

// stuck reports a wait of more than patience checks, and of more than a third of the
// run: momentum can oscillate with a period in proportion to the run's length.
func (r *record) stuck(patience int) bool { return r.idle > max(patience, r.checks/3) }
