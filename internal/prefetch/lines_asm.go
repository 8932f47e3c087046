//go:build (amd64 || arm64) && !purego

package prefetch

import "unsafe"

// lines hints at each cache line that the bytes from start touch. A hint never faults.
//
//go:noescape
func lines(start unsafe.Pointer, bytes uintptr)

// elements hints at the elements of the given size at count places, of which there is at least one.
//
//go:noescape
func elements(start unsafe.Pointer, size uintptr, places *int64, count int)
