package kernels

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// Every set, the generic one included, is held to the same plain loops.

func TestDots(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		for _, v := range t.vectors(n) {
			check := func(what string, x []float64, got ...float64) {
				want := make([]float64, len(got))
				for lane := range want {
					want[lane] = plainDot(v, x, len(got), lane)
				}
				t.agree(what, n, got, want)
			}
			x := t.floats(v.dim)
			check("Dot", x, Dot(v, x))

			x = t.floats(2 * v.dim)
			first, second := DotPair(v, grouped[[2]float64](x))
			check("DotPair", x, first, second)

			x, out := t.floats(8*v.dim), t.floats(8)
			DotPanel(v, grouped[[8]float64](x), (*[8]float64)(out))
			check("DotPanel", x, out...)
		}
	})
}

func TestAxpys(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		for _, v := range t.vectors(n) {
			check := func(what string, update func(y []float64), scales ...float64) {
				y := t.floats(len(scales) * v.dim)
				want := slices.Clone(y)
				for k, value := range v.Values() {
					for lane, scale := range scales {
						want[rowOf(v, k)*len(scales)+lane] += scale * value
					}
				}
				update(y)
				t.agree(what, 1, y, want)
			}
			check("Axpy", func(y []float64) { Axpy(0.3, v, y) }, 0.3)
			check("AxpyPair", func(y []float64) { AxpyPair(0.3, -0.7, v, grouped[[2]float64](y)) }, 0.3, -0.7)
		}
	})
}

func TestDotBlock(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		var a, b [4][]float64
		for i := range a {
			a[i], b[i] = t.floats(n), t.floats(n)
		}
		a[2] = t.floats(n + 3)
		want := make([]float64, 16)
		for k := range want {
			want[k] = plainDot(Dense(b[k%4]), a[k/4], 1, 0)
		}
		out := t.floats(16)
		DotBlock(&a, &b, &grouped[[4][4]float64](out)[0])
		t.agree("DotBlock", n, out, want)
	})
}

// exactExp sums the Taylor series of e^(x/1024) in 128 bits, and squares it ten times.
func exactExp(x float64) *big.Float {
	r := big.NewFloat(x / 1024)
	sum, term := big.NewFloat(1).SetPrec(128), big.NewFloat(1).SetPrec(128)
	for n := 1.0; n < 26; n++ {
		sum.Add(sum, term.Quo(term.Mul(term, r), big.NewFloat(n)))
	}
	for range 10 {
		sum.Mul(sum, sum)
	}
	return sum
}

func TestExpIsWithinTwoUlp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	x := []float64{expMin, expMax, 0, 1, -1, 1e-300, math.Ln2 / 2, -math.Ln2 / 2}
	for range 2000 {
		x = append(x, expMin+(expMax-expMin)*random.Float64(), random.NormFloat64())
	}
	want := make([]*big.Float, len(x))
	for i := range x {
		want[i] = exactExp(x[i])
	}
	eachSet(t, func(t *testing.T) {
		got := slices.Clone(x)
		Exp(got)
		for i := range got {
			miss := new(big.Float).Sub(want[i], big.NewFloat(got[i]))
			if ulps, _ := miss.SetMantExp(miss, 53-want[i].MantExp(nil)).Float64(); math.Abs(ulps) > 2 {
				t.Fatalf("Exp(%v) = %v, off by %.2f ulp", x[i], got[i], ulps)
			}
		}
	})
}

func TestExpOutOfRange(t *testing.T) {
	inf := math.Inf(1)
	eachSet(t, func(t *testing.T) {
		x := []float64{-708.001, -1500, -1e300, -inf, 709.001, 1500, 1e300, inf, 0, math.NaN()}
		Exp(x)
		if !slices.Equal(x[:9], []float64{0, 0, 0, 0, inf, inf, inf, inf, 1}) || !math.IsNaN(x[9]) {
			t.Errorf("got %v", x)
		}
	})
}

func TestExpAtEveryLength(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		x := t.floats(n)
		want := make([]float64, n)
		for i := range x {
			want[i] = math.Exp(x[i])
		}
		Exp(x)
		t.agree("Exp", 1, x, want)
	})
}

func TestMisusePanics(t *testing.T) {
	c, err := NewColumns(3, []int64{0, 1, 2, 2}[:3], []int32{0, 2}, []float64{1, 2})
	if err != nil {
		t.Fatal(err)
	}
	// The short operands have capacity to spare, which must not count.
	v, x, short := c.Column(1), make([]float64, 3), make([]float64, 2, 9)
	pairs, block := make([][2]float64, 2, 9), [4][]float64{x, x, x, x}
	misuses := map[string]func(){
		"Dot":               func() { Dot(v, short) },
		"Axpy":              func() { Axpy(1, v, short) },
		"DotPair":           func() { DotPair(v, pairs) },
		"AxpyPair":          func() { AxpyPair(1, 1, v, pairs) },
		"DotPanel":          func() { DotPanel(v, make([][8]float64, 2, 9), new([8]float64)) },
		"DotPanel nil":      func() { DotPanel(v, make([][8]float64, 3), nil) },
		"DotBlock":          func() { DotBlock(&block, &[4][]float64{x, x, x, short}, new([4][4]float64)) },
		"DotBlock nil":      func() { DotBlock(&block, &block, nil) },
		"WithValues":        func() { Dense(x).WithValues(short) },
		"Column":            func() { c.Column(2) },
		"Scan x":            func() { c.Scan(0, short, x[:1]) },
		"Scan past the end": func() { c.Scan(1, x, short) },
		"Scan negative":     func() { c.Scan(-1, x, short) },
		"Scan overflow":     func() { c.Scan(math.MaxInt, x, short) },
		"ScanList x":        func() { c.ScanList([]int32{0}, short, x) },
		"ScanList out":      func() { c.ScanList([]int32{0, 1, 1}, x, short) },
		"ScanList column":   func() { c.ScanList([]int32{2}, x, short) },
		"ScanList negative": func() { c.ScanList([]int32{-1}, x, short) },
		"Norms squares":     func() { c.Norms(0, x[:2], short[:1]) },
		"Norms past end":    func() { c.Norms(0, x, x) },
	}
	eachSet(t, func(t *testing.T) {
		for name, misuse := range misuses {
			t.Run(name, func(t *testing.T) {
				defer func() {
					if recover() == nil {
						t.Error("no panic")
					}
				}()
				misuse()
			})
		}
	})
}

func TestKernelsDoNotAllocate(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		c := (&trial{T: t, Rand: rand.New(rand.NewPCG(1, 1))}).columns(16, 9, 16)
		allocations := testing.AllocsPerRun(5, func() {
			var (
				x, out [16]float64
				pairs  [16][2]float64
				panel  [16][8]float64
				gram   [4][4]float64
			)
			v, block := c.Column(0), [4][]float64{x[:], x[:], x[:], x[:]}
			v.Prefetch()
			Axpy(Dot(v, x[:]), v, x[:])
			first, second := DotPair(v, pairs[:])
			AxpyPair(first, second, v, pairs[:])
			DotPanel(v, panel[:], new([8]float64))
			DotBlock(&block, &block, &gram)
			c.Scan(0, x[:], out[:2])
			c.ScanList([]int32{0, 1}, x[:], out[:])
			c.Norms(0, x[:2], out[:2])
			Exp(x[:])
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestChoose(t *testing.T) {
	for _, c := range []struct {
		name    string
		want    set
		message string
	}{
		{"", avx2, ""},
		{"generic", generic, ""},
		{"avx2", avx2, ""},
		{"avx512", generic, "LARIAT_KERNELS=avx512 cannot run on this processor and build, which have: generic, avx2"},
		{"sse", generic, `LARIAT_KERNELS="sse" is not a kernel set`},
	} {
		got, err := choose(c.name, []set{generic, avx2})
		if got != c.want || (err == nil) != (c.message == "") || err != nil && !strings.Contains(err.Error(), c.message) {
			t.Errorf("choose(%q) = %v, %v; want %v, %q", c.name, got, err, c.want, c.message)
		}
	}
}
