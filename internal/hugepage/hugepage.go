// Package hugepage allocates large slices on huge pages where the system offers them.
// They fault in several times faster than small pages, and miss the TLB less.
package hugepage

import "unsafe"

const (
	pageSize = 2 << 20
	// leastBytes hold a whole page however they are aligned.
	leastBytes = 2 * pageSize
)

// Make is make([]T, length), for a T that holds no pointers.
func Make[T any](length int) []T {
	s := make([]T, length)
	var element T
	if size := uintptr(length) * unsafe.Sizeof(element); size >= leastBytes {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size)
		skip := -uintptr(unsafe.Pointer(&s[0])) % pageSize
		advise(bytes[skip:][:(size-skip)&^(pageSize-1)])
	}
	return s
}

// Copy is append(to[:0], from...), on huge pages if to must grow.
func Copy[T any](to, from []T) []T {
	if cap(to) < len(from) && uintptr(len(from))*unsafe.Sizeof(from[0]) >= leastBytes {
		to = Make[T](len(from))
	}
	return append(to[:0], from...)
}
