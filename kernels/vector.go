package kernels

import "unsafe"

// Vector is a checked, read-only vector, sparse or full. It borrows its
// storage and is passed in registers. The zero value is empty.
type Vector struct {
	indices *int32 // n increasing positions below dim; unused when n == dim
	values  *float64
	n, dim  int
}

// Dense returns the full vector that holds values, without a copy.
func Dense(values []float64) Vector {
	return Vector{nil, unsafe.SliceData(values), len(values), len(values)}
}

// Len returns the number of stored entries.
func (v Vector) Len() int { return v.n }

// Indices returns the positions of the stored entries, or nil for a full
// vector. The caller must not change them.
func (v Vector) Indices() []int32 {
	if v.full() {
		return nil
	}
	return unsafe.Slice(v.indices, v.n)
}

// Values returns the stored entries.
func (v Vector) Values() []float64 { return unsafe.Slice(v.values, v.n) }

// WithValues returns a vector with v's pattern that borrows the first v.Len()
// of values.
func (v Vector) WithValues(values []float64) Vector {
	v.values = unsafe.SliceData(values[:v.n:len(values)])
	return v
}

// Prefetch starts loading the first entries of v into the cache. A loop that
// visits columns in random order should call it a few steps ahead.
func (v Vector) Prefetch() { prefetch(v.indices, v.values) }

func (v Vector) full() bool { return v.n == v.dim }
