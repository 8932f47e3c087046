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
