package lariat

import (
	"cmp"
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/parallel"
)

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
	panics := make([]any, groups)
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
			if panics[group] = parallel.Catch(func() { data.Run(ctx, end-first, run) }); panics[group] != nil {
				cancel()
			}
			return nil
		})
	}
	err := running.Wait()
	parallel.Raise(panics)
	return curves, cmp.Or(err, cmp.Or(errs...))
}

// groupWidth is how many folds run together: as many as fit in 2 GiB, or in the matrix's own
// size if that is more, even if each grows to its largest.
func groupWidth(x *csc.Matrix) int {
	const (
		leastMemory                = 2 << 30
		perRow, perColumn, perPair = 160, 80, 12 // bytes; a pair is an entry of a Gram matrix and its factor
		perEntry                   = 12
	)
	rows, cols := x.Dims()
	order, entries := float64(min(cols, 2*rows, lanes.GramLimit)), float64(x.NonZeros())
	fold := perRow*float64(rows) + perColumn*float64(cols) + perPair*order*order + perEntry*min(entries, maxCompacted)
	return int(min(max(max(leastMemory, perEntry*entries)/fold, 1), lanes.Width))
}
