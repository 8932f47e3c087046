package main

// #include "lariat.h"
import "C"

import (
	"context"
	"math"
	"slices"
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

	maxFeatures   int
	criterion     lariat.Criterion
	noiseVariance float64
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
	if o, err = widened(o); err != nil {
		return nil, err
	}
	loss, outputs := lariat.Loss(C.GoString(o.loss)), 1
	if loss == "" || loss == lariat.Squared || loss == lariat.Multinomial {
		outputs = max(int(o.outputs), 1) // any other loss refuses several, and its arrays are not read so far
	}
	if int64(outputs)*int64(cols) > math.MaxInt32 {
		return nil, badArgument("outputs is %d, which gives more than 2³¹ coefficients", outputs)
	}
	if loss != lariat.Multinomial {
		r.y = view[float64](y, rows*outputs)
	}
	r.cancel = (*int32)(unsafe.Pointer(o.cancel))
	r.options = lariat.Options{
		Loss: loss, L1Ratio: new(float64(o.l1_ratio)), NoIntercept: o.no_intercept != 0, Standardize: o.standardize != 0,
		Weights: view[float64](o.weights, rows), PenaltyFactors: view[float64](o.penalty_factors, cols),
		Lower: view[float64](o.lower, cols), Upper: view[float64](o.upper, cols),
		Outputs: int(o.outputs), Offsets: view[float64](o.offsets, rows*outputs), HuberDelta: float64(o.huber_delta),
		Events: view[float64](o.events, rows), Ties: lariat.Ties(C.GoString(o.ties)),
		Within: float64(o.within), Joint: o.joint != 0, Relax: o.relax != 0,
		Solver: lariat.Solver(C.GoString(o.solver)), Tol: float64(o.tol), MaxEpochs: int(o.max_epochs),
		Seed: uint64(o.seed), Threads: int(o.threads), WarmStart: warmStart(view[float64](o.start, cols*outputs), cols),
		Progress: progressOf(o),
	}
	for _, label := range view[int32](o.groups, cols) {
		r.options.Groups = append(r.options.Groups, int(label))
	}
	r.maxFeatures, r.criterion, r.noiseVariance = int(o.max_features), lariat.Criterion(C.GoString(o.criterion)), float64(o.noise_variance)
	return r, nil
}

// widened copies the options of this header or an earlier one. The fields that it lacked are zero.
func widened(o *C.lariat_options) (*C.lariat_options, error) {
	const firstSize = C.size_t(unsafe.Offsetof(o.outputs))
	if o.size != firstSize && o.size != C.sizeof_lariat_options {
		return nil, badArgument("options.size is %d, not %d; start from this library's LARIAT_OPTIONS_INIT",
			o.size, C.sizeof_lariat_options)
	}
	whole := new(C.lariat_options)
	copy(view[byte](whole, int(o.size)), view[byte](o, int(o.size)))
	return whole, nil
}

// warmStart takes the coefficients of one output after another.
func warmStart(coefficients []float64, cols int) *lariat.Model {
	if len(coefficients) == 0 {
		return nil
	}
	m := &lariat.Model{Features: cols}
	for values := range slices.Chunk(coefficients, cols) {
		var c lariat.Coefficients
		for j, value := range values {
			if value != 0 {
				c.Index, c.Value = append(c.Index, j), append(c.Value, value)
			}
		}
		m.Outputs = append(m.Outputs, lariat.Output{Coefficients: c})
	}
	if len(m.Outputs) == 1 {
		m.Coefficients, m.Outputs = m.Outputs[0].Coefficients, nil
	}
	return m
}

// watch returns a context that ends when the caller raises its flag. The flag is polled,
// since setting one is all that a signal handler may safely do. It is not read after stop.
func watch(flag *int32) (ctx context.Context, stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	if flag == nil {
		return ctx, cancel
	}
	poll := func() {
		if atomic.LoadInt32(flag) != 0 {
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
