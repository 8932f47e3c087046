// Package fence gives tests of assembly operands that fault when overrun.
package fence

import (
	"testing"
	"unsafe"
)

// Copy copies data to just after a guard page, or to just before one.
func Copy[T any](t *testing.T, data []T, atEnd bool) []T {
	size := len(data) * int(unsafe.Sizeof(data[0]))
	memory := pages(t, size)
	if atEnd && size > 0 {
		memory = memory[len(memory)-size:]
	}
	fenced := unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), len(data))
	copy(fenced, data)
	return fenced
}
