package main

// #include <stdlib.h>
// #include "lariat.h"
import "C"

import (
	"context"
	"fmt"
	"math"
	"unsafe"

	"github.com/lariat-go/lariat"
)

//export goLariatLambdaMax
func goLariatLambdaMax(handle C.lariat_matrix, y *C.double, options *C.lariat_options, lambdaMax *C.double,
	out *C.lariat_error) C.int {
	return respond(out, func() error {
		r, err := newRequest(handle, y, options)
		if err != nil {
			return err
		}
		if lambdaMax == nil {
			return badArgument("lambda_max is NULL")
		}
		ctx, stop := r.watch()
		defer stop()
		value, err := lariat.LambdaMax(ctx, r.x, r.y, r.options)
		*lambdaMax = C.double(value)
		return err
	})
}

//export goLariatGrid
func goLariatGrid(handle C.lariat_matrix, y *C.double, options *C.lariat_options, count C.int64_t, minRatio C.double,
	lambdas *C.double, out *C.lariat_error) C.int {
	return respond(out, func() error {
		r, err := newRequest(handle, y, options)
		switch {
		case err != nil:
			return err
		case lambdas == nil:
			return badArgument("lambdas is NULL")
		case count < 1:
			return badCount(count)
		}
		ctx, stop := r.watch()
		defer stop()
		grid, err := lariat.Grid(ctx, r.x, r.y, lariat.PathOptions{Options: r.options, Lambdas: int(count), MinRatio: float64(minRatio)})
		copy(view[float64](lambdas, len(grid)), grid)
		return err
	})
}

func badCount(count C.int64_t) error {
	return badArgument("count is %d, but must be at least 1", count)
}

//export goLariatFit
func goLariatFit(handle C.lariat_matrix, y *C.double, options *C.lariat_options, count C.int64_t, lambdas *C.double,
	models **C.lariat_model, out *C.lariat_error) C.int {
	return respond(out, func() error {
		r, err := newRequest(handle, y, options)
		switch {
		case err != nil:
			return err
		case lambdas == nil || models == nil:
			return badArgument("lambdas or models is NULL")
		case count < 1:
			return badCount(count)
		}
		ctx, stop := r.watch()
		defer stop()
		fitted, err := r.fit(ctx, view[float64](lambdas, int(count)))
		slots := unsafe.Slice(models, count)
		for k, model := range fitted {
			if slots[k] = export(model); slots[k] == nil {
				return fmt.Errorf("%w: no memory for model %d", errInternal, k)
			}
		}
		return err
	})
}

func (r *request) fit(ctx context.Context, lambdas []float64) ([]*lariat.Model, error) {
	for k := 1; k < len(lambdas); k++ {
		if lambdas[k] > lambdas[k-1] {
			return nil, badArgument("lambdas must not increase, but %v follows %v", lambdas[k], lambdas[k-1])
		}
	}
	if len(lambdas) > 1 {
		return lariat.Path(ctx, r.x, r.y, lariat.PathOptions{Options: r.options, Grid: lambdas})
	}
	r.options.Lambda = &lambdas[0]
	model, err := lariat.Fit(ctx, r.x, r.y, r.options)
	if model == nil {
		return nil, err
	}
	return []*lariat.Model{model}, err
}

// export copies a model into one C allocation: the struct, its values, and its indices.
func export(model *lariat.Model) *C.lariat_model {
	count := len(model.Coefficients.Index)
	// The spare element keeps the pointers of an empty model inside the allocation.
	block := C.calloc(1, C.size_t(C.sizeof_lariat_model+(count+1)*(8+4)))
	if block == nil {
		return nil
	}
	m := (*C.lariat_model)(block)
	*m = C.lariat_model{
		lambda: C.double(model.Lambda), intercept: C.double(model.Intercept),
		objective: C.double(model.Fit.Objective), gap: C.double(math.NaN()), epochs: C.double(model.Fit.Epochs),
		nonzeros: C.int64_t(count),
		value:    (*C.double)(unsafe.Add(block, C.sizeof_lariat_model)),
		index:    (*C.int32_t)(unsafe.Add(block, C.sizeof_lariat_model+8*count)),
	}
	if gap := model.Fit.Gap; gap != nil {
		m.gap = C.double(*gap)
	}
	setText(view[byte](&m.status[0], len(m.status)), string(model.Fit.Status))
	copy(view[float64](m.value, count), model.Coefficients.Value)
	index := view[int32](m.index, count)
	for k, j := range model.Coefficients.Index {
		index[k] = int32(j)
	}
	return m
}
