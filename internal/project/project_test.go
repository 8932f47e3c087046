package project

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var sets = []struct {
	name string
	make func(radius float64) Set
	// excess is how far x is outside the set.
	excess func(x []float64, radius float64) float64
	// farthest returns a point of the set that maximises direction·v.
	farthest func(direction []float64, radius float64) []float64
}{
	{
		"l1 ball", L1Ball,
		func(x []float64, radius float64) float64 { return floats.Norm(x, 1) - radius },
		func(direction []float64, radius float64) []float64 {
			v, j := make([]float64, len(direction)), floats.MaxIdx(direction)
			if least := floats.MinIdx(direction); -direction[least] > direction[j] {
				j = least
			}
			v[j] = math.Copysign(radius, direction[j])
			return v
		},
	},
	{
		"l2 ball", L2Ball,
		func(x []float64, radius float64) float64 { return floats.Norm(x, 2) - radius },
		func(direction []float64, radius float64) []float64 {
			return floats.ScaleTo(make([]float64, len(direction)), radius/max(floats.Norm(direction, 2), 1e-200), direction)
		},
	},
	{
		"simplex", Simplex,
		func(x []float64, radius float64) float64 {
			if floats.Min(x) < 0 {
				return math.Inf(1)
			}
			return math.Abs(floats.Sum(x) - radius)
		},
		func(direction []float64, radius float64) []float64 {
			v := make([]float64, len(direction))
			v[floats.MaxIdx(direction)] = radius
			return v
		},
	},
}

// drawPoint is rich in ties and zeros, and may be far larger or smaller than the radius.
func drawPoint(r *rand.Rand, radius float64) []float64 {
	x := make([]float64, 1+r.IntN(1<<r.IntN(9)))
	scale, ties := radius*[]float64{1e-20, 0.01, 0.3, 1, 5, 1e20}[r.IntN(6)], r.Float64()*1.5
	for j := range x {
		x[j] = scale * r.NormFloat64()
		if r.Float64() < ties {
			x[j] = scale * float64(r.IntN(5)-2)
		}
	}
	return x
}

func TestProjectionIsFeasibleIdempotentAndNearest(t *testing.T) {
	for _, kind := range sets {
		t.Run(kind.name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(1, 2))
			for _, radius := range []float64{1e-30, 1, 3, 1e30} {
				set, tolerance := kind.make(radius), 1e-12*radius
				for range 2000 {
					x := drawPoint(r, radius)
					p := slices.Clone(x)
					set.Project(p)
					if excess := kind.excess(p, radius); !(excess <= tolerance) {
						t.Fatalf("%v went to %v, outside radius %v by %v", x, p, radius, excess)
					}
					again := slices.Clone(p)
					set.Project(again)
					if floats.Distance(p, again, 2) > tolerance {
						t.Fatalf("%v went to %v, and then to %v", x, p, again)
					}
					// p is nearest exactly if no point of the set lies beyond it, toward x.
					away := floats.SubTo(again, x, p)
					beyond := kind.farthest(away, radius)
					floats.Sub(beyond, p)
					if floats.Dot(away, beyond) > tolerance*max(radius, floats.Norm(away, 2)) {
						t.Fatalf("%v went to %v, which is not nearest at radius %v", x, p, radius)
					}
					highest := floats.Dot(x, kind.farthest(x, radius))
					floats.Scale(-1, x)
					if lowest := set.Lowest(x); math.Abs(lowest+highest) > 1e-12*math.Abs(highest) {
						t.Fatalf("lowest of %v is %v, want %v", x, lowest, -highest)
					}
				}
			}
		})
	}
}

func TestBallsKeepZeros(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		x := []float64{r.Float64(), 0, -r.Float64(), r.Float64(), 0}
		for _, set := range []Set{L1Ball(math.Nextafter(floats.Norm(x, 1), 0)), L2Ball(0.1)} {
			if set.Project(x); x[1] != 0 || x[4] != 0 {
				t.Fatalf("zeros were lifted: %v", x)
			}
		}
	}
}

func TestNaNIsNotHidden(t *testing.T) {
	for _, kind := range sets {
		for _, x := range [][]float64{{math.NaN()}, {3, math.NaN(), 1}, {math.Inf(1), 2}} {
			if kind.make(1).Project(x); !floats.HasNaN(x) {
				t.Errorf("%s gave %v", kind.name, x)
			}
		}
	}
}
