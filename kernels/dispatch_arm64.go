//go:build !purego

package kernels

import "unsafe"

// The switches in this file are the dispatch table.

// Go's arm64 port requires NEON, so there is nothing to detect.
func supported() []set { return []set{generic, neon} }

func dot(v Vector, x []float64) float64 {
	switch {
	case active == generic:
		return dotGeneric(v, x)
	case v.n > maxRun:
		return dotLong(v, x)
	case v.full():
		return dotDenseNEON(v.values, v.n, unsafe.SliceData(x))
	}
	return dotSparseNEON(v.indices, v.values, v.n, unsafe.SliceData(x))
}

func axpy(alpha float64, v Vector, y []float64) {
	switch {
	case active == generic:
		axpyGeneric(alpha, v, y)
	case v.n > maxRun:
		axpyLong(alpha, v, y)
	case v.full():
		axpyDenseNEON(alpha, v.values, v.n, unsafe.SliceData(y))
	default:
		axpySparseNEON(alpha, v.indices, v.values, v.n, unsafe.SliceData(y))
	}
}

func dotPair(v Vector, x [][2]float64) (float64, float64) {
	switch {
	case active == generic:
		return dotPairGeneric(v, x)
	case v.n > maxRun:
		return dotPairLong(v, x)
	case v.full():
		return dotPairDenseNEON(v.values, v.n, unsafe.SliceData(x))
	}
	return dotPairSparseNEON(v.indices, v.values, v.n, unsafe.SliceData(x))
}

func axpyPair(alpha, beta float64, v Vector, y [][2]float64) {
	switch {
	case active == generic:
		axpyPairGeneric(alpha, beta, v, y)
	case v.n > maxRun:
		axpyPairLong(alpha, beta, v, y)
	case v.full():
		axpyPairDenseNEON(alpha, beta, v.values, v.n, unsafe.SliceData(y))
	default:
		axpyPairSparseNEON(alpha, beta, v.indices, v.values, v.n, unsafe.SliceData(y))
	}
}

func dotPanel(v Vector, panel [][8]float64, out *[8]float64) {
	switch {
	case active == generic:
		dotPanelGeneric(v, panel, out)
	case v.n > maxRun:
		dotPanelLong(v, panel, out)
	default:
		dotPanelNEON(v.indices, v.values, v.n, unsafe.SliceData(panel), out)
	}
}

func dotBlock(a, b *[4][]float64, out *[4][4]float64) {
	switch n := len(a[0]); {
	case active == generic:
		dotBlockGeneric(a, b, out)
	case n > maxRun:
		dotBlockLong(a, b, out)
	default:
		dotBlockNEON(a, b, n, out)
	}
}

// scanShort does the work of [Columns.scan] up to the first column that is
// full, long or within lookBack of the start, and returns how many it did.
func scanShort(c *Columns, bounds []int64, stride int, x, out []float64) (done int) {
	if active == generic {
		return 0
	}
	return scanNEON(&bounds[0], stride, min(c.rows, scanLimit),
		unsafe.SliceData(c.indices), unsafe.SliceData(c.values), unsafe.SliceData(x), out)
}

func norms(offsets []int64, values, abs, squares []float64) {
	if active == generic {
		normsGeneric(offsets, values, abs, squares)
		return
	}
	normsNEON(&offsets[0], &values[0], len(abs), &abs[0], &squares[0])
}

func exp(x []float64) {
	if active == generic {
		expGeneric(x)
		return
	}
	whole := len(x) &^ 3
	expNEON(x[:whole], &expConstants)
	if whole < len(x) {
		var tail [4]float64
		copy(tail[:], x[whole:])
		expNEON(tail[:], &expConstants)
		copy(x[whole:], tail[:])
	}
}

//go:noescape
func dotSparseNEON(indices *int32, values *float64, n int, x *float64) float64

//go:noescape
func axpySparseNEON(alpha float64, indices *int32, values *float64, n int, y *float64)

//go:noescape
func dotPairSparseNEON(indices *int32, values *float64, n int, x *[2]float64) (first, second float64)

//go:noescape
func axpyPairSparseNEON(alpha, beta float64, indices *int32, values *float64, n int, y *[2]float64)

//go:noescape
func scanNEON(bounds *int64, stride, limit int, indices *int32, values, x *float64, out []float64) (done int)

//go:noescape
func dotPanelNEON(indices *int32, values *float64, n int, panel, out *[8]float64)

//go:noescape
func dotDenseNEON(values *float64, n int, x *float64) float64

//go:noescape
func axpyDenseNEON(alpha float64, values *float64, n int, y *float64)

//go:noescape
func dotPairDenseNEON(values *float64, n int, x *[2]float64) (first, second float64)

//go:noescape
func axpyPairDenseNEON(alpha, beta float64, values *float64, n int, y *[2]float64)

//go:noescape
func normsNEON(offsets *int64, values *float64, n int, abs, squares *float64)

//go:noescape
func expNEON(x []float64, constants *[20]float64)

//go:noescape
func dotBlockNEON(a, b *[4][]float64, n int, out *[4][4]float64)

//go:noescape
func prefetch(indices *int32, values *float64)
