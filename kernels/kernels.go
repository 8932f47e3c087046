// Package kernels holds Lariat's inner loops, in pure Go and in assembly for
// AVX2, AVX-512 and NEON.
//
// One set is chosen at start-up from the processor's features; the environment
// variable LARIAT_KERNELS and the purego build tag override the choice. Within
// a set, results are deterministic and do not depend on alignment. Sets differ
// from each other by rounding.
//
// Indices are checked once, by [NewColumns], and operand lengths at each call.
// An operand may be longer than needed. One that is too short is a programming
// error, and panics as a slice bound does. Outputs must not overlap inputs.
package kernels

// The functions of a step check their operands and are small enough to inline.
// x[:n:len(x)] checks n against the length; x[:n] would check only the capacity.

// Dot returns v·x.
func Dot(v Vector, x []float64) float64 {
	return dot(v, x[:v.dim:len(x)])
}

// Axpy adds alpha·v to y.
func Axpy(alpha float64, v Vector, y []float64) {
	axpy(alpha, v, y[:v.dim:len(y)])
}

// DotPair returns the dot products of v with the two vectors interleaved in x.
func DotPair(v Vector, x [][2]float64) (float64, float64) {
	return dotPair(v, x[:v.dim:len(x)])
}

// AxpyPair adds alpha·v and beta·v to the two vectors interleaved in y.
func AxpyPair(alpha, beta float64, v Vector, y [][2]float64) {
	axpyPair(alpha, beta, v, y[:v.dim:len(y)])
}

// DotPanel sets out[k] to Σ vᵢ·panel[i][k]: eight dot products in one pass.
func DotPanel(v Vector, panel [][8]float64, out *[8]float64) {
	_ = *out // a nil pointer must not reach the assembly
	dotPanel(v, panel[:v.dim:len(panel)], out)
}

// DotBlock sets out[i][j] to a[i]·b[j], over len(a[0]) entries.
func DotBlock(a, b *[4][]float64, out *[4][4]float64) {
	n := len(a[0])
	for i := range a {
		_, _ = a[i][:n:len(a[i])], b[i][:n:len(b[i])]
	}
	_ = *out
	dotBlock(a, b, out)
}

// Exp replaces each entry of x by its exponential, to within 2 ulp on
// [-708, 709]. It gives 0 below that range and +Inf above it, and keeps NaN.
func Exp(x []float64) {
	for ; len(x) > maxRun; x = x[maxRun:] {
		exp(x[:maxRun])
	}
	exp(x)
}
