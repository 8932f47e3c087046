// Package prefetch asks the processor to start loading memory that will soon be read.
package prefetch

import "unsafe"

// most is the bytes worth asking for. The hardware follows a longer stream by itself.
const most = 2048

// Slice starts loading s into the cache, without waiting for it.
func Slice[T any](s []T) {
	if len(s) > 0 {
		lines(unsafe.Pointer(&s[0]), min(uintptr(len(s))*unsafe.Sizeof(s[0]), most))
	}
}

// At starts loading the elements of s at some places.
func At[T any](s []T, places []int64) {
	if len(s) > 0 && len(places) > 0 {
		elements(unsafe.Pointer(&s[0]), unsafe.Sizeof(s[0]), &places[0], len(places))
	}
}
