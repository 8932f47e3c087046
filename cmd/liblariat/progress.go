package main

// #include "lariat.h"
//
// // Go cannot call a C function through a pointer.
// static void tell(const lariat_options *o, lariat_progress state) { o->progress(&state, o->progress_data); }
import "C"

import "github.com/lariat-go/lariat"

// progressOf returns the options' callback in Go's terms, or nil.
func progressOf(o *C.lariat_options) func(lariat.Progress) {
	if o.progress == nil {
		return nil
	}
	return func(p lariat.Progress) {
		C.tell(o, C.lariat_progress{
			lambda: C.double(p.Lambda), epochs: C.double(p.Epochs), objective: C.double(p.Objective),
			gap: gapOf(p.Gap), nonzeros: C.int64_t(p.NonZeros),
		})
	}
}
