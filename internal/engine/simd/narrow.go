package simd

// NarrowGroup is the number of float32 entries that [NarrowBlock] takes at a time.
const NarrowGroup = 8

// The shape of a [NarrowBlock], which fills AVX2's sixteen registers.
const (
	BlockRows = 4
	BlockCols = 3
)

// Accelerated reports that the kernels are assembly. Without it float32 is no quicker than float64.
func Accelerated() bool { return useAssembly }

// Narrow writes scale times the products of a's entries and b's to out.
func Narrow(a, b []float64, scale float64, out []float32) {
	b, out = b[:len(a):len(b)], out[:len(a):len(out)]
	for n := whole(len(a)); n > 0; n = whole(len(a)) {
		narrow(&a[0], &b[0], scale, &out[0], n)
		a, b, out = a[n:], b[n:], out[n:]
	}
	for i, v := range a {
		out[i] = float32(v * b[i] * scale)
	}
}

// NarrowBlock sets out[i][j] to the dot product of vector i of a with vector j of b, summed in
// float32. The vectors have n entries and start stride apart. The last of each out[i] is scratch.
func NarrowBlock(a, b []float32, stride, n int, out *[BlockRows][BlockCols + 1]float64) {
	_, _, _ = a[:(BlockRows-1)*stride+n:len(a)], b[:(BlockCols-1)*stride+n:len(b)], *out
	if n > 0 && n%NarrowGroup == 0 && whole(n) == n && stride >= 0 {
		narrowBlock(&a[0], &b[0], stride, n, out)
		return
	}
	for i := range BlockRows {
		for j := range BlockCols {
			var sum float32
			for k, v := range a[i*stride:][:n] {
				sum += v * b[j*stride+k]
			}
			out[i][j] = float64(sum)
		}
	}
}
