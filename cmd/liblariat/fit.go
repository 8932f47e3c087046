package main

// #include "lariat.h"
import "C"

import (
	"context"
	"fmt"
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
		ctx, stop := watch(r.cancel)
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
		ctx, stop := watch(r.cancel)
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
		ctx, stop := watch(r.cancel)
		defer stop()
		fitted, selection, err := r.fit(ctx, view[float64](lambdas, int(count)))
		slots := unsafe.Slice(models, count)
		for k, model := range fitted {
			if slots[k] = export(model); slots[k] == nil {
				return fmt.Errorf("%w: no memory for model %d", errInternal, k)
			}
		}
		if selection != nil {
			addCriteria(slots, selection)
		}
		return err
	})
}

func (r *request) fit(ctx context.Context, lambdas []float64) ([]*lariat.Model, *lariat.Selection, error) {
	for k := 1; k < len(lambdas); k++ {
		if lambdas[k] > lambdas[k-1] {
			return nil, nil, badArgument("lambdas must not increase, but %v follows %v", lambdas[k], lambdas[k-1])
		}
	}
	path := lariat.PathOptions{Options: r.options, Grid: lambdas, MaxFeatures: r.maxFeatures}
	switch {
	case r.criterion != "":
		selection, err := lariat.Select(ctx, r.x, r.y, lariat.SelectOptions{PathOptions: path, Criterion: r.criterion, NoiseVariance: r.noiseVariance})
		if selection == nil {
			return nil, nil, err
		}
		return selection.Models, selection, err
	case r.noiseVariance != 0:
		return nil, nil, badArgument("noise_variance needs a criterion")
	case len(lambdas) > 1 || r.maxFeatures != 0:
		models, err := lariat.Path(ctx, r.x, r.y, path)
		return models, nil, err
	}
	r.options.Lambda = &lambdas[0]
	model, err := lariat.Fit(ctx, r.x, r.y, r.options)
	if model == nil {
		return nil, nil, err
	}
	return []*lariat.Model{model}, nil, err
}
