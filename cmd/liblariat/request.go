package main

// #include "lariat.h"
import "C"

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
)

// request is the arguments of a fit in Go's terms.
type request struct {
	x       *csc.Matrix
	y       []float64
	options lariat.Options
	cancel  *int32
}

func newRequest(handle C.lariat_matrix, y *C.double, o *C.lariat_options) (*request, error) {
	x, err := matrixOf(handle)
	if err != nil {
		return nil, err
	}
	if y == nil {
		return nil, badArgument("y is NULL")
	}
	rows, cols := x.Dims()
	r := &request{x: x, y: view[float64](y, rows)}
	if o == nil {
		return r, nil
	}
	if o.size != C.sizeof_lariat_options {
		return nil, badArgument("options.size is %d, not %d; start from this library's LARIAT_OPTIONS_INIT",
			o.size, C.sizeof_lariat_options)
	}
	r.cancel = (*int32)(unsafe.Pointer(o.cancel))
	r.options = lariat.Options{
		Loss: lariat.Loss(C.GoString(o.loss)), L1Ratio: new(float64(o.l1_ratio)), NoIntercept: o.no_intercept != 0,
		Weights: view[float64](o.weights, rows), PenaltyFactors: view[float64](o.penalty_factors, cols),
		Lower: view[float64](o.lower, cols), Upper: view[float64](o.upper, cols),
		Solver: lariat.Solver(C.GoString(o.solver)), Tol: float64(o.tol), MaxEpochs: int(o.max_epochs),
		Seed: uint64(o.seed), Threads: int(o.threads), WarmStart: warmStart(view[float64](o.start, cols)),
	}
	return r, nil
}

func warmStart(coefficients []float64) *lariat.Model {
	if coefficients == nil {
		return nil
	}
	var c lariat.Coefficients
	for j, value := range coefficients {
		if value != 0 {
			c.Index, c.Value = append(c.Index, j), append(c.Value, value)
		}
	}
	return &lariat.Model{Features: len(coefficients), Coefficients: c}
}

// watch returns a context that ends when the caller raises its flag. The flag is polled,
// since setting one is all that a signal handler may safely do. It is not read after stop.
func (r *request) watch() (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	if r.cancel == nil {
		return ctx, cancel
	}
	poll := func() {
		if atomic.LoadInt32(r.cancel) != 0 {
			cancel()
		}
	}
	poll()
	var watcher sync.WaitGroup
	watcher.Go(func() {
		ticks := time.Tick(20 * time.Millisecond)
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
				poll()
			}
		}
	})
	return ctx, func() {
		cancel()
		watcher.Wait()
	}
}
