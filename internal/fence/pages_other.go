//go:build !unix

package fence

import "testing"

// pages has no guard pages to offer on this system.
func pages(_ *testing.T, size int) []byte { return make([]byte, size+64) }
