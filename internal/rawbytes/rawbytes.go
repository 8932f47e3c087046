// Package rawbytes views numbers as their bytes in memory, and the reverse,
// without copying.
package rawbytes

import (
	"encoding/binary"
	"unsafe"
)

// LittleEndian reports the byte order of this machine.
var LittleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

type number interface{ int32 | int64 | float64 }

// Of returns the memory of s.
func Of[T number](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(T(0))))
}

// As returns the numbers in b, which must be aligned for them.
func As[T number](b []byte) []T {
	if len(b) == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&b[0])), len(b)/int(unsafe.Sizeof(T(0))))
}
