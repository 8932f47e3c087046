// Package kernels holds Lariat's inner loops.
package kernels

import (
	"math"

	"github.com/klauspost/cpuid/v2"
)

// Active names the kernel set in use.
func Active() (string, error) { return "generic", nil }

// Processor describes the processor in one line.
func Processor() string { return cpuid.CPU.BrandName }

// Dot returns v·x.
func Dot(v Vector, x []float64) float64 {
	need(len(x), v.dim)
	return dotGeneric(v, x)
}

// Axpy adds alpha·v to y.
func Axpy(alpha float64, v Vector, y []float64) {
	need(len(y), v.dim)
	axpyGeneric(alpha, v, y)
}

// DotPair returns the dot products of v with the two vectors interleaved in x.
func DotPair(v Vector, x [][2]float64) (float64, float64) {
	need(len(x), v.dim)
	return dotPairGeneric(v, x)
}

// AxpyPair adds alpha·v and beta·v to the two vectors interleaved in y.
func AxpyPair(alpha, beta float64, v Vector, y [][2]float64) {
	need(len(y), v.dim)
	axpyPairGeneric(alpha, beta, v, y)
}

// DotPanel sets out[k] to Σ vᵢ·panel[i][k].
func DotPanel(v Vector, panel [][8]float64, out *[8]float64) {
	need(len(panel), v.dim)
	dotPanelGeneric(v, panel, out)
}

// DotBlock sets out[i][j] to a[i]·b[j], over len(a[0]) entries.
func DotBlock(a, b *[4][]float64, out *[4][4]float64) {
	for i := range a {
		need(min(len(a[i]), len(b[i])), len(a[0]))
	}
	dotBlockGeneric(a, b, out)
}

// Exp replaces each entry of x by its exponential.
func Exp(x []float64) {
	for i, t := range x {
		x[i] = math.Exp(t)
	}
}
