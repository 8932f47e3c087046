// Package hugepage allocates large slices on huge pages where the system offers them.
// They fault in several times faster than small pages, and miss the TLB less.
package hugepage

import "unsafe"

const pageSize = 2 << 20

// Make is make([]T, length), for a T that holds no pointers.
func Make[T any](length int) []T {
	s := make([]T, length)
	var element T
	if size := uintptr(length) * unsafe.Sizeof(element); size >= 2*pageSize {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size)
		skip := -uintptr(unsafe.Pointer(&s[0])) % pageSize
		advise(bytes[skip:][:(size-skip)&^(pageSize-1)])
	}
	return s
}
