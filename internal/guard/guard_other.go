//go:build !unix

package guard

import "testing"

// Bytes returns at least size bytes, with no guard pages on this system.
func Bytes(_ *testing.T, size int) []byte { return make([]byte, size+8) }
