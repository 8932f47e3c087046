package main

// #include "lariat.h"
import "C"

import (
	"math"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/layout"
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
func goLariatWrap(bits C.int, rows, cols, nonzeros C.int64_t, offsets *C.int64_t, indices *C.int32_t, values unsafe.Pointer,
	handle *C.lariat_matrix, out *C.lariat_error) C.int {
	return respond(out, func() (err error) {
		switch {
		case handle == nil:
			return badArgument("matrix is NULL")
		case bits&^(C.LARIAT_BY_ROWS|C.LARIAT_FLOAT32) != 0:
			return badArgument("layout is %d, but may hold only LARIAT_BY_ROWS and LARIAT_FLOAT32", bits)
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
		if byRows := bits&C.LARIAT_BY_ROWS != 0; bits&C.LARIAT_FLOAT32 != 0 {
			x, err = wrap(byRows, int(rows), int(cols), offsets, indices, view[float32]((*C.float)(values), int(nonzeros)))
		} else {
			x, err = wrap(byRows, int(rows), int(cols), offsets, indices, view[float64]((*C.double)(values), int(nonzeros)))
		}
		if err == nil {
			*handle = C.lariat_matrix(lastHandle.Add(1))
			matrices.Store(*handle, x)
		}
		return err
	})
}

func wrap[V layout.Value](byRows bool, rows, cols int, offsets *C.int64_t, indices *C.int32_t, values []V) (*csc.Matrix, error) {
	if byRows {
		return csc.WrapByRows(rows, cols, view[int64](offsets, rows+1), view[int32](indices, len(values)), values)
	}
	return csc.WrapByColumns(rows, cols, view[int64](offsets, cols+1), view[int32](indices, len(values)), values)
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
		(*layout.Matrix)(x).Products(view[float64](vector, rows), view[float64](products, cols))
		return nil
	})
}
