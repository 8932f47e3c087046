// Package unchecked makes the kernels' types from storage that is known to be sound. Package
// kernels is public, and so offers no way round its check.
package unchecked

import (
	"unsafe"

	"github.com/lariat-go/lariat/kernels"
)

// These have the fields of their namesakes in package kernels, which a test holds them to.
type (
	columns struct {
		rows    int
		offsets []int64
		indices []int32
		values  []float64
	}
	vector struct {
		indices *int32
		values  *float64
		n, dim  int
	}
)

// Columns is [kernels.NewColumns] for storage that has passed the same check.
func Columns(rows int, offsets []int64, indices []int32, values []float64) *kernels.Columns {
	return (*kernels.Columns)(unsafe.Pointer(&columns{rows, offsets, indices, values}))
}

// Part returns entries lo to hi−1 of v, and the row from which their positions count.
func Part(v kernels.Vector, lo, hi int) (part kernels.Vector, row int) {
	values, indices := v.Values()[lo:hi], v.Indices()
	if indices == nil || lo == hi {
		return kernels.Dense(values), lo
	}
	fields := (*vector)(unsafe.Pointer(&v))
	fields.indices, fields.values, fields.n = &indices[lo], &values[0], hi-lo
	return v, 0
}
