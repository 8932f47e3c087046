//go:build !purego

package kernels

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// The switches in this file are the dispatch table. Where the avx512 set has
// no case of its own, the AVX2 routine measured at least as fast.

// The dense AVX-512 routines repay their masked tails from these lengths on.
const (
	wideDotFrom = 8
	wideFrom    = 32
)

// Under this length a call into assembly costs DotPair and Exp more than it saves.
const assemblyFrom = 8

func supported() []set {
	x86 := &cpu.X86
	switch {
	case !x86.HasAVX || !x86.HasAVX2 || !x86.HasFMA:
		return []set{generic}
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasAVX512VL || !x86.HasBMI2:
		return []set{generic, avx2}
	}
	return []set{generic, avx2, avx512}
}

func dot(v Vector, x []float64) float64 {
	switch {
	case active == generic:
		return dotGeneric(v, x)
	case v.n > maxRun:
		return dotLong(v, x)
	case !v.full():
		return dotSparseAVX2(v.indices, v.values, v.n, unsafe.SliceData(x))
	case v.n >= wideDotFrom && active == avx512:
		return dotDenseAVX512(v.values, v.n, unsafe.SliceData(x))
	}
	return dotDenseAVX2(v.values, v.n, unsafe.SliceData(x))
}

func axpy(alpha float64, v Vector, y []float64) {
	switch {
	case active == generic:
		axpyGeneric(alpha, v, y)
	case v.n > maxRun:
		axpyLong(alpha, v, y)
	case !v.full():
		axpySparseAVX2(alpha, v.indices, v.values, v.n, unsafe.SliceData(y))
	case v.n >= wideFrom && active == avx512:
		axpyDenseAVX512(alpha, v.values, v.n, unsafe.SliceData(y))
	default:
		axpyDenseAVX2(alpha, v.values, v.n, unsafe.SliceData(y))
	}
}

func dotPair(v Vector, x [][2]float64) (float64, float64) {
	switch {
	case active == generic, v.dim < assemblyFrom:
		return dotPairGeneric(v, x)
	case v.n > maxRun:
		return dotPairLong(v, x)
	case !v.full():
		return dotPairSparseAVX2(v.indices, v.values, v.n, unsafe.SliceData(x))
	case v.n >= wideFrom && active == avx512:
		return dotPairDenseAVX512(v.values, v.n, unsafe.SliceData(x))
	}
	return dotPairDenseAVX2(v.values, v.n, unsafe.SliceData(x))
}

func axpyPair(alpha, beta float64, v Vector, y [][2]float64) {
	switch {
	case active == generic:
		axpyPairGeneric(alpha, beta, v, y)
	case v.n > maxRun:
		axpyPairLong(alpha, beta, v, y)
	case !v.full():
		axpyPairSparseAVX2(alpha, beta, v.indices, v.values, v.n, unsafe.SliceData(y))
	case v.n >= wideFrom && active == avx512:
		axpyPairDenseAVX512(alpha, beta, v.values, v.n, unsafe.SliceData(y))
	default:
		axpyPairDenseAVX2(alpha, beta, v.values, v.n, unsafe.SliceData(y))
	}
}

func dotPanel(v Vector, panel [][8]float64, out *[8]float64) {
	switch {
	case active == generic:
		dotPanelGeneric(v, panel, out)
	case v.n > maxRun:
		dotPanelLong(v, panel, out)
	case active == avx512:
		dotPanelAVX512(v.indices, v.values, v.n, unsafe.SliceData(panel), out)
	default:
		dotPanelAVX2(v.indices, v.values, v.n, unsafe.SliceData(panel), out)
	}
}

func dotBlock(a, b *[4][]float64, out *[4][4]float64) {
	switch n := len(a[0]); {
	case active == generic, active == avx2 && n < 4:
		dotBlockGeneric(a, b, out)
	case n > maxRun:
		dotBlockLong(a, b, out)
	case active == avx512:
		dotBlockAVX512(a, b, n, out)
	default:
		dotBlockAVX2(a, b[0:2], n, &out[0][0])
		dotBlockAVX2(a, b[2:4], n, &out[0][2])
	}
}

// scanShort does the work of [Columns.scan] up to the first column that is
// full, long or within lookBack of the start, and returns how many it did.
func scanShort(c *Columns, bounds []int64, stride int, x, out []float64) (done int) {
	if active == generic {
		return 0
	}
	return scanAVX2(&bounds[0], stride, min(c.rows, scanLimit),
		unsafe.SliceData(c.indices), unsafe.SliceData(c.values), unsafe.SliceData(x), out)
}

func norms(offsets []int64, values, abs, squares []float64) {
	if active == generic {
		normsGeneric(offsets, values, abs, squares)
		return
	}
	normsAVX2(&offsets[0], &values[0], len(abs), &abs[0], &squares[0])
}

func exp(x []float64) {
	switch {
	case active == generic, len(x) < assemblyFrom:
		expGeneric(x)
	case active == avx512:
		expAVX512(x, &expConstants)
	default:
		whole := len(x) &^ 3
		expAVX2(x[:whole], &expConstants)
		var tail [4]float64
		copy(tail[:], x[whole:])
		expAVX2(tail[:], &expConstants)
		copy(x[whole:], tail[:])
	}
}

//go:noescape
func dotSparseAVX2(indices *int32, values *float64, n int, x *float64) float64

//go:noescape
func axpySparseAVX2(alpha float64, indices *int32, values *float64, n int, y *float64)

//go:noescape
func dotPairSparseAVX2(indices *int32, values *float64, n int, x *[2]float64) (first, second float64)

//go:noescape
func axpyPairSparseAVX2(alpha, beta float64, indices *int32, values *float64, n int, y *[2]float64)

//go:noescape
func scanAVX2(bounds *int64, stride, limit int, indices *int32, values, x *float64, out []float64) (done int)

//go:noescape
func dotPanelAVX2(indices *int32, values *float64, n int, panel, out *[8]float64)

//go:noescape
func dotPanelAVX512(indices *int32, values *float64, n int, panel, out *[8]float64)

//go:noescape
func dotDenseAVX2(values *float64, n int, x *float64) float64

//go:noescape
func dotDenseAVX512(values *float64, n int, x *float64) float64

//go:noescape
func axpyDenseAVX2(alpha float64, values *float64, n int, y *float64)

//go:noescape
func axpyDenseAVX512(alpha float64, values *float64, n int, y *float64)

//go:noescape
func dotPairDenseAVX2(values *float64, n int, x *[2]float64) (first, second float64)

//go:noescape
func dotPairDenseAVX512(values *float64, n int, x *[2]float64) (first, second float64)

//go:noescape
func axpyPairDenseAVX2(alpha, beta float64, values *float64, n int, y *[2]float64)

//go:noescape
func axpyPairDenseAVX512(alpha, beta float64, values *float64, n int, y *[2]float64)

//go:noescape
func normsAVX2(offsets *int64, values *float64, n int, abs, squares *float64)

//go:noescape
func expAVX2(x []float64, constants *[20]float64)

//go:noescape
func expAVX512(x []float64, constants *[20]float64)

//go:noescape
func dotBlockAVX2(a *[4][]float64, b [][]float64, n int, out *float64)

//go:noescape
func dotBlockAVX512(a, b *[4][]float64, n int, out *[4][4]float64)

//go:noescape
func prefetch(indices *int32, values *float64)
