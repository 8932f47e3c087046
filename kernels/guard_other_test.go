//go:build !unix

package kernels

import "testing"

// fencedBytes has no guard pages to offer on this system.
func fencedBytes(_ *testing.T, size int) []byte { return make([]byte, size+64) }
