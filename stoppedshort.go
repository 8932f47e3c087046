package lariat

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lariat-go/lariat/solvers"
)

// ErrStoppedShort marks a fit that ended before it reached its tolerance. The best
// model found comes back beside the error, with its real gap and its status. After a
// cancellation the error also matches the context's.
var ErrStoppedShort = errors.New("stopped short of the tolerance")

func stoppedShort(ctx context.Context, why string) error {
	if ctx.Err() != nil {
		return fmt.Errorf("%w: %s: %w", ErrStoppedShort, why, ctx.Err())
	}
	return fmt.Errorf("%w: %s", ErrStoppedShort, why)
}

// tally counts the fits of a path or a cross-validation that missed their tolerance.
type tally struct {
	planned, converged int
	// cause is why the first one missed, unless a later one ended the whole call.
	cause solvers.Status
}

func (t *tally) add(status solvers.Status) {
	switch {
	case status == solvers.Converged:
		t.converged++
	case t.cause == "" || cutShort(status):
		t.cause = status
	}
}

func (t *tally) err(ctx context.Context) error {
	if t.converged == t.planned {
		return nil
	}
	// Fits can be skipped with every one before them converged.
	cause := cmp.Or(t.cause, solvers.Timeout)
	if errors.Is(ctx.Err(), context.Canceled) {
		cause = solvers.Interrupted
	}
	return stoppedShort(ctx, fmt.Sprintf("%s, with %d of %d fits converged", cause, t.converged, t.planned))
}

// cutShort reports a status that ends the whole call.
func cutShort(status Status) bool { return status == Timeout || status == Interrupted }
