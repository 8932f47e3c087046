// Package lanes lets several fits of one matrix share their passes over it.
//
// Each fit runs on its own goroutine, as it would alone. When one needs a long scan it waits
// until every other needs one too, or has ended. One pass then serves them all, and costs
// little more than one of theirs. What meets in a pass depends only on the fits themselves, so
// their results depend on neither the clock nor the number of threads.
package lanes

import (
	"context"
	"slices"
	"sync"

	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// Width is the most fits in a group, which is what kernels.DotPanel takes.
const Width = 8

// GramLimit is the order of a fit's largest Gram matrix, by which a group's memory is planned.
const GramLimit = 4096

// Data is what all the fits have in common. They differ in leaving out some of the rows.
type Data struct {
	Columns *kernels.Columns
	// Weights are those of all the rows, and nil means ones.
	Weights []float64
	// Threads is the most goroutines that may work at once, over all the fits of a group.
	Threads int
	// Eager has the fits take the short cuts that only a large matrix repays, so that the oracle
	// can judge those on a small one.
	Eager bool

	normsOnce    sync.Once
	abs, squares []float64
	sharedOnce   sync.Once
	shared       any
}

// Norms is [kernels.Columns.Norms], from one pass for all the fits.
func (d *Data) Norms(first int, abs, squares []float64) {
	d.normsOnce.Do(func() {
		_, cols := d.Columns.Dims()
		d.abs, d.squares = make([]float64, cols), make([]float64, cols)
		d.Columns.Norms(0, d.abs, d.squares)
	})
	copy(abs, d.abs[first:])
	copy(squares, d.squares[first:])
}

// Shared returns what build returned to the first fit that asked.
func Shared[T any](d *Data, build func() T) T {
	d.sharedOnce.Do(func() { d.shared = build() })
	value, _ := d.shared.(T)
	return value
}

// Lane is one fit's place in a group.
type Lane struct {
	*Data
	group *group
	wake  chan struct{}

	// The scan that it is waiting for, and the vector's place in the pass.
	list   []int32
	vector []float64
	place  int
	own    []int32
	ownOut []float64
}

// group is the fits that run together.
type group struct {
	lanes []*Lane
	pass  pass

	mutex sync.Mutex
	ready []*Lane // the fits that could go on, in order, but have no thread
	busy  int     // those that have one
}

type laneKey struct{}

// From returns the lane of a context that Run has made, or nil.
func From(ctx context.Context) *Lane {
	lane, _ := ctx.Value(laneKey{}).(*Lane)
	return lane
}

// Without returns ctx with no lane, for a fit that shares nothing with the group.
func Without(ctx context.Context) context.Context { return context.WithValue(ctx, laneKey{}, nil) }

// Run calls fit(0) to fit(count−1), at most Width of them, and waits for them all. Each gets
// a context that holds its lane, and the number of threads that it may use.
func (d *Data) Run(ctx context.Context, count int, fit func(ctx context.Context, k, threads int)) {
	g := &group{}
	for range count {
		g.lanes = append(g.lanes, &Lane{Data: d, group: g, wake: make(chan struct{}, 1)})
	}
	g.ready = g.lanes
	g.dispatch(d.Threads)
	parallel.Do(count, func(k int) {
		<-g.lanes[k].wake
		defer g.lanes[k].pause()
		fit(context.WithValue(ctx, laneKey{}, g.lanes[k]), k, max(1, d.Threads/count))
	})
}

func (g *group) dispatch(threads int) {
	for ; g.busy < threads && len(g.ready) > 0; g.busy++ {
		g.ready[0].wake <- struct{}{}
		g.ready = g.ready[1:]
	}
}

// pause gives up the lane's thread. The last to do so makes the pass for those that wait.
func (l *Lane) pause() {
	g := l.group
	g.mutex.Lock()
	defer g.mutex.Unlock()
	defer g.dispatch(l.Threads)
	g.busy--
	if g.busy == 0 && len(g.ready) == 0 {
		g.ready = slices.DeleteFunc(slices.Clone(g.lanes), func(lane *Lane) bool { return lane.list == nil })
		if len(g.ready) > 0 {
			g.pass.run(l.Data, g.ready)
		}
	}
}

// Scan sets out[k] to the dot product of column list[k] with v, in a pass that it waits for.
func (l *Lane) Scan(list []int32, v, out []float64) {
	if len(list) == 0 {
		return
	}
	l.list, l.vector = list, v
	l.pause()
	<-l.wake
	l.list, l.vector = nil, nil

	p := &l.group.pass
	l.own = l.own[:0]
	for _, j := range list {
		if p.slots[j] <= 0 {
			l.own = append(l.own, j)
		}
	}
	l.ownOut = slices.Grow(l.ownOut[:0], len(l.own))[:len(l.own)]
	l.Columns.ScanList(l.own, v, l.ownOut)
	own := l.ownOut
	for k, j := range list {
		if slot := p.slots[j]; slot > 0 {
			out[k] = p.products[slot-1][l.place]
		} else {
			out[k], own = own[0], own[1:]
		}
	}
}
