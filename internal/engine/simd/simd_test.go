package simd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/fence"
)

// A trial makes seeded operands that touch a guard page at one end.
type trial struct {
	*testing.T
	*rand.Rand
	atEnd bool
}

// sweep runs test on the twins and on any assembly, at every length, against each guard page.
func sweep(t *testing.T, test func(t trial, n int)) {
	lengths := []int{511, 512, 513, 1030, maxRun, 2*maxRun + 13}
	for n := range 40 {
		lengths = append(lengths, n)
	}
	defer func(before bool) { useAssembly = before }(useAssembly)
	for _, useAssembly = range slices.Compact([]bool{false, useAssembly}) {
		for _, n := range lengths {
			for _, atEnd := range []bool{false, true} {
				t.Run(fmt.Sprintf("assembly=%v/%d", useAssembly, n), func(t *testing.T) {
					test(trial{t, rand.New(rand.NewPCG(1, uint64(n))), atEnd}, n)
				})
			}
		}
	}
}

func draw[T any](t trial, n int, next func() T) []T {
	v := fence.Copy(t.T, make([]T, n), t.atEnd)
	for i := range v {
		v[i] = next()
	}
	return v
}

func (t trial) near(name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %v, want %v", name, got, want)
	}
}

func TestSizes(t *testing.T) {
	sweep(t, func(t trial, n int) {
		v := draw(t, n, t.NormFloat64)
		var wantPeak, wantSum float64
		for _, a := range v {
			wantPeak, wantSum = max(wantPeak, math.Abs(a)), wantSum+math.Abs(a)
		}
		peak, sum := Sizes(v)
		t.near("peak", peak, wantPeak, 0)
		t.near("sum", sum, wantSum, 1e-13*wantSum)
		if n > 0 {
			v[t.IntN(n)] = math.NaN()
			if peak, sum := Sizes(v); !math.IsNaN(peak) || !math.IsNaN(sum) {
				t.Fatalf("a NaN gave %v and %v", peak, sum)
			}
		}
	})
}

func TestMultiply(t *testing.T) {
	sweep(t, func(t trial, n int) {
		a, b := draw(t, n, t.NormFloat64), draw(t, n, t.NormFloat64)
		before := slices.Clone(a)
		Multiply(a, b, a)
		for i := range a {
			t.near("product", a[i], before[i]*b[i], 0)
		}
	})
}

func TestLogistic(t *testing.T) {
	sweep(t, func(t trial, n int) {
		const intercept = 0.25
		r := LogisticRows{
			Predictions: draw(t, n, func() float64 { return t.NormFloat64() * math.Pow(10, 3*t.Float64()-1) }),
			Signs:       draw(t, n, func() float64 { return float64(2*t.IntN(2) - 1) }),
			Weights:     draw(t, n, func() float64 { return float64(t.IntN(3)) * t.Float64() }),
			Slopes:      draw(t, n, math.NaN), Curvature: draw(t, n, math.NaN),
		}
		got := Logistic(r, intercept)
		var want LogisticSums
		for i, w := range r.Weights {
			margin := r.Signs[i] * (r.Predictions[i] + intercept)
			limited := min(max(margin, -MarginLimit), MarginLimit)
			miss, hit := 1/(1+math.Exp(limited)), 1/(1+math.Exp(-limited))
			t.near("slope", r.Slopes[i], -r.Signs[i]*w*miss, 2e-15*w*miss)
			t.near("curvature", r.Curvature[i], w*miss*hit, 2e-15*w*miss*hit)
			want.Value += w * (max(-margin, 0) + math.Log1p(math.Exp(-math.Abs(limited))))
			want.Slope -= r.Signs[i] * w * miss
			want.Curvature += w * miss * hit
			want.SlopeSquares += w * miss * w * miss
			want.Against += w * math.Exp(-limited)
		}
		t.near("value", got.Value, want.Value, 1e-13*want.Value)
		t.near("slope", got.Slope, want.Slope, 1e-14*float64(n))
		t.near("curvature", got.Curvature, want.Curvature, 1e-13*want.Curvature)
		t.near("squares", got.SlopeSquares, want.SlopeSquares, 1e-13*want.SlopeSquares)
		t.near("against", got.Against, want.Against, 1e-13*want.Against)
	})
}

// A sum of many rows would hide an error in one row's logarithm.
func TestLogisticValueOfOneMargin(t *testing.T) {
	ones := slices.Repeat([]float64{1}, width)
	for margin := -200.0; margin < MarginLimit; margin += 0.0137 {
		r := LogisticRows{make([]float64, width), ones, ones, make([]float64, width), make([]float64, width)}
		got, want := Logistic(r, margin).Value/width, max(-margin, 0)+math.Log1p(math.Exp(-math.Abs(margin)))
		if !(math.Abs(got-want) <= 1e-15*want) {
			t.Fatalf("the loss at %v is %v, want %v", margin, got, want)
		}
	}
	r := LogisticRows{make([]float64, width), ones, ones, make([]float64, width), make([]float64, width)}
	if value := Logistic(r, math.NaN()).Value; !math.IsNaN(value) {
		t.Errorf("a NaN gave %v", value)
	}
}

func TestOverlaps(t *testing.T) {
	sweep(t, func(t trial, words int) {
		count := t.IntN(6)
		set, others := draw(t, words, t.Uint64), draw(t, words*count, t.Uint64)
		weights, out := draw(t, words, func() float64 { return float64(t.IntN(9)) / 4 }), draw(t, count, math.NaN)
		Overlaps(set, others, weights, out)
		for k, got := range out {
			want := 0.0
			for n, word := range set {
				for common := word & others[k*words+n]; common != 0; common &= common - 1 {
					want += weights[n]
				}
			}
			t.near("overlap", got, want, 0)
		}
	})
}

func TestNarrow(t *testing.T) {
	sweep(t, func(t trial, n int) {
		a, b, out := draw(t, n, t.NormFloat64), draw(t, n, t.NormFloat64), draw(t, n, t.Float32)
		Narrow(a, b, 0.3, out)
		for i, got := range out {
			t.near("product", float64(got), float64(float32(a[i]*b[i]*0.3)), 0)
		}
	})
}

func TestNarrowBlock(t *testing.T) {
	sweep(t, func(t trial, n int) {
		stride, small := n+t.IntN(9), func() float32 { return float32(t.IntN(9) - 4) } // whose sums are exact
		a, b := draw(t, (BlockRows-1)*stride+n, small), draw(t, (BlockCols-1)*stride+n, small)
		var got [BlockRows][BlockCols + 1]float64
		NarrowBlock(a, b, stride, n, &got)
		for i := range BlockRows {
			for j := range BlockCols {
				want := 0.0
				for k := range n {
					want += float64(a[i*stride+k] * b[j*stride+k])
				}
				t.near("product", got[i][j], want, 0)
			}
		}
	})
}

func TestRaise(t *testing.T) {
	sweep(t, func(t trial, n int) {
		a, b := draw(t, n, t.NormFloat64), draw(t, n, t.NormFloat64)
		before := slices.Clone(a)
		Raise(a, b)
		for i := range a {
			t.near("maximum", a[i], math.Max(before[i], b[i]), 0)
		}
	})
}
