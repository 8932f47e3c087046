//go:build (amd64 || arm64) && !purego

package simd

const hasAssembly = true

// Each n is a positive multiple of width.

//go:noescape
func sizes(v *float64, n int) (peak, sum float64)

//go:noescape
func multiply(a, b, out *float64, n int)

//go:noescape
func raise(a, b *float64, n int)

//go:noescape
func margins(r *LogisticRows, intercept float64, n int)

// derivatives adds to sums.
//
//go:noescape
func derivatives(r *LogisticRows, n int, sums *LogisticSums)

//go:noescape
func overlaps(set, others *uint64, weights *float64, n int, out *float64, count int)

//go:noescape
func narrow(a, b *float64, scale float64, out *float32, n int)

// narrowBlock's n is a multiple of NarrowGroup.
//
//go:noescape
func narrowBlock(a, b *float32, stride, n int, out *[4][4]float64)
