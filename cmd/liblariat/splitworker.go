package main

// #include <stdlib.h>
// #include "split.h"
import "C"

import (
	"unsafe"

	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/split"
)

// Only the Python package calls the functions named goLariatSplit. It guards against forks itself,
// and gives no NULL but for y and weights.

//export goLariatSplitAnswer
func goLariatSplitAnswer(question C.split_bytes, count C.int64_t, given *C.split_part, answer *C.split_bytes, out *C.lariat_error) C.int {
	return respond(out, func() error {
		var parts []split.Part
		for _, p := range unsafe.Slice(given, count) {
			x, err := matrixOf(p.matrix)
			if err != nil {
				return err
			}
			rows, _ := x.Dims()
			parts = append(parts, split.Part{
				X: (*layout.Matrix)(x), Y: view[float64](p.y, rows), Weights: view[float64](p.weights, rows), First: int(p.first),
			})
		}
		data, err := split.Answer(borrow(question), parts...)
		*answer = hand(data)
		return err
	})
}

//export goLariatSplitMerge
func goLariatSplitMerge(count C.int64_t, given, merged *C.split_bytes, out *C.lariat_error) C.int {
	return respond(out, func() error {
		var answers [][]byte
		for _, answer := range unsafe.Slice(given, count) {
			answers = append(answers, borrow(answer))
		}
		data, err := split.Merge(answers...)
		*merged = hand(data)
		return err
	})
}

//export goLariatSplitFree
func goLariatSplitFree(b C.split_bytes) { C.free(unsafe.Pointer(b.data)) }

func borrow(b C.split_bytes) []byte { return view[byte](b.data, int(b.size)) }

// hand returns a copy, which the caller must free.
func hand(data []byte) C.split_bytes {
	return C.split_bytes{data: (*C.char)(C.CBytes(data)), size: C.int64_t(len(data))}
}
