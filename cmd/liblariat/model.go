package main

// #include <stdlib.h>
// #include "lariat.h"
import "C"

import (
	"math"
	"unsafe"

	"github.com/lariat-go/lariat"
)

// arena hands out the parts of one C allocation. Those of 8-byte elements must come first.
type arena struct{ next unsafe.Pointer }

func take[T any](a *arena, count int) *T {
	first := (*T)(a.next)
	a.next = unsafe.Add(a.next, count*int(unsafe.Sizeof(*first)))
	return first
}

// export copies a model into one C allocation: the struct, its outputs, its classes, its values
// and its indices. It returns nil if there is no memory.
func export(model *lariat.Model) *C.lariat_model {
	outputs, count := model.Outputs, 0
	if len(outputs) == 0 {
		outputs = []lariat.Output{{Intercept: model.Intercept, Coefficients: model.Coefficients}}
	}
	for _, output := range outputs {
		count += len(output.Coefficients.Index)
	}
	// The spare element keeps the pointers of an empty model inside the allocation.
	a := &arena{C.calloc(1, C.size_t(C.sizeof_lariat_model+len(outputs)*C.sizeof_lariat_output+8*len(model.Classes)+(count+1)*(8+4)))}
	if a.next == nil {
		return nil
	}
	m := take[C.lariat_model](a, 1)
	describe(m, model)
	m.outputs, m.output = C.int64_t(len(outputs)), take[C.lariat_output](a, len(outputs))
	if model.Classes != nil {
		m.classes = take[C.double](a, len(model.Classes))
		copy(view[float64](m.classes, len(model.Classes)), model.Classes)
	}
	slots := unsafe.Slice(m.output, len(outputs))
	for k, output := range outputs {
		values := output.Coefficients.Value
		slots[k].intercept, slots[k].nonzeros, slots[k].value = C.double(output.Intercept), C.int64_t(len(values)), take[C.double](a, len(values))
		copy(view[float64](slots[k].value, len(values)), values)
	}
	for k, output := range outputs {
		slots[k].index = take[C.int32_t](a, len(output.Coefficients.Index))
		index := view[int32](slots[k].index, len(output.Coefficients.Index))
		for n, j := range output.Coefficients.Index {
			index[n] = int32(j)
		}
	}
	m.index, m.value = slots[0].index, slots[0].value
	return m
}

// describe fills in all but the arrays.
func describe(m *C.lariat_model, model *lariat.Model) {
	none := C.double(math.NaN())
	*m = C.lariat_model{
		lambda: C.double(model.Lambda), intercept: C.double(model.Intercept), nonzeros: C.int64_t(len(model.Coefficients.Index)),
		objective: C.double(model.Fit.Objective), gap: gapOf(model.Fit.Gap), epochs: C.double(model.Fit.Epochs),
		huber_delta: C.double(model.HuberDelta), degrees_of_freedom: none, criterion: none, noise_variance: none,
	}
	if model.Relaxed {
		m.relaxed = 1
	}
	setText(view[byte](&m.status[0], len(m.status)), string(model.Fit.Status))
}

func gapOf(gap *float64) C.double {
	if gap == nil {
		return C.double(math.NaN())
	}
	return C.double(*gap)
}

// addCriteria gives the models that were exported their scores.
func addCriteria(models []*C.lariat_model, r *lariat.Selection) {
	for k, m := range models[:len(r.Models)] {
		m.degrees_of_freedom, m.criterion = C.double(r.DegreesOfFreedom[k]), C.double(r.Scores[k])
		if r.NoiseVariance > 0 {
			m.noise_variance = C.double(r.NoiseVariance)
		}
	}
}
