package main

// #include "lariat.h"
import "C"

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/lariat-go/lariat/csc"
)

// Handles are never reused, so a dead one is an error and not another matrix.
var (
	matrices   sync.Map
	lastHandle atomic.Uintptr
)

func matrixOf(handle C.lariat_matrix) (*csc.Matrix, error) {
	x, ok := matrices.Load(handle)
	if !ok {
		return nil, badArgument("the matrix was never wrapped, or has been freed")
	}
	return x.(*csc.Matrix), nil
}

//export goLariatWrap
func goLariatWrap(rows, cols, nonzeros C.int64_t, offsets *C.int64_t, indices *C.int32_t, values *C.double,
	handle *C.lariat_matrix, out *C.lariat_error) C.int {
	return respond(out, func() (err error) {
		switch {
		case handle == nil:
			return badArgument("matrix is NULL")
		case min(rows, cols) < 0 || max(rows, cols) > csc.MaxDim:
			return badArgument("the shape is %d × %d, but each side must be from 0 to %d", rows, cols, csc.MaxDim)
		case nonzeros < 0 || nonzeros > math.MaxInt/8:
			return badArgument("nonzeros is %d", nonzeros)
		case values == nil && nonzeros > 0:
			return badArgument("values is NULL")
		case offsets == nil && indices != nil:
			return badArgument("offsets is NULL, but indices is not")
		}
		var x *csc.Matrix
		if entries := view[float64](values, int(nonzeros)); offsets == nil {
			x, err = csc.WrapDense(int(rows), int(cols), entries)
		} else {
			x, err = csc.Wrap(int(rows), int(cols), view[int64](offsets, int(cols)+1), view[int32](indices, len(entries)), entries)
		}
		if err == nil {
			*handle = C.lariat_matrix(lastHandle.Add(1))
			matrices.Store(*handle, x)
		}
		return err
	})
}

//export goLariatFree
func goLariatFree(handle C.lariat_matrix) { matrices.Delete(handle) }

//export goLariatScan
func goLariatScan(handle C.lariat_matrix, vector, products *C.double, out *C.lariat_error) C.int {
	return respond(out, func() error {
		x, err := matrixOf(handle)
		if err != nil {
			return err
		}
		if vector == nil || products == nil {
			return badArgument("vector or products is NULL")
		}
		rows, cols := x.Dims()
		x.Columns().Scan(0, view[float64](vector, rows), view[float64](products, cols))
		return nil
	})
}
