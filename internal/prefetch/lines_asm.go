//go:build (amd64 || arm64) && !purego

package prefetch

import "unsafe"

// lines hints at each cache line that the bytes from start touch. A hint never faults.
//
//go:noescape
func lines(start unsafe.Pointer, bytes uintptr)
