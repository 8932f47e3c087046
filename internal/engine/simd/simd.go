// Package simd holds the engine's own inner loops, beside the public ones of package kernels.
// Each has a Go twin that defines it, and runs in the kernel set that kernels has chosen. The
// AVX-512 set uses the AVX2 forms.
package simd

import (
	"math"

	"github.com/lariat-go/lariat/kernels"
)

// width is the number of entries that the assembly takes at a time. The twins do what is left.
const width = 4

// maxRun bounds the entries of one assembly call, which cannot be preempted.
const maxRun = 1 << 16

// useAssembly is a variable so that the tests can run the twins.
var useAssembly = func() bool {
	set, _ := kernels.Active()
	return hasAssembly && set != "generic"
}()

// whole returns how many of so many entries go to one call of the assembly.
func whole(count int) int {
	if !useAssembly {
		return 0
	}
	return min(count, maxRun) &^ (width - 1)
}

// Sizes returns ‖v‖∞ and ‖v‖₁. Both are NaN if an entry is.
func Sizes(v []float64) (peak, sum float64) {
	for n := whole(len(v)); n > 0; n = whole(len(v)) {
		p, s := sizes(&v[0], n)
		peak, sum, v = max(peak, p), sum+s, v[n:]
	}
	p, s := sizesGeneric(v)
	if sum += s; math.IsNaN(sum) {
		return sum, sum
	}
	return max(peak, p), sum
}

func sizesGeneric(v []float64) (peak, sum float64) {
	// Without the sign, the bits sort as the magnitudes do, and need no branch.
	var bits uint64
	for _, a := range v {
		bits, sum = max(bits, math.Float64bits(a)<<1), sum+math.Abs(a)
	}
	return math.Float64frombits(bits >> 1), sum
}

// Multiply writes the products of a's entries and b's to out, which may be either of them.
func Multiply(a, b, out []float64) {
	b, out = b[:len(a):len(b)], out[:len(a):len(out)]
	for n := whole(len(a)); n > 0; n = whole(len(a)) {
		multiply(&a[0], &b[0], &out[0], n)
		a, b, out = a[n:], b[n:], out[n:]
	}
	for i, v := range a {
		out[i] = v * b[i]
	}
}

// Raise sets each entry of a to b's, where that is the greater. Neither may be NaN.
func Raise(a, b []float64) {
	b = b[:len(a):len(b)]
	for n := whole(len(a)); n > 0; n = whole(len(a)) {
		raise(&a[0], &b[0], n)
		a, b = a[n:], b[n:]
	}
	for i, v := range b {
		a[i] = max(a[i], v)
	}
}
