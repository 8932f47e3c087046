package penalty

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

func TestRepeatEqualsSingleSteps(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	for range 20_000 {
		bounds := []float64{pick(-vec.Inf, -1, 0, 0.25), pick(vec.Inf, 1, 0, -0.25)}
		slices.Sort(bounds)
		m := Map{pick(0, 1.0/64, r.Float64()/50), 1 - pick(0, 0, 1e-15, 1e-6, 1e-3, 0.3, 1), Bounds{bounds[0], bounds[1]}}
		start, push := m.Apply(pick(0, 0.5, r.NormFloat64())), pick(0, m.Threshold, -m.Threshold, 1.0/32, r.NormFloat64()/30)
		count := 1 + r.IntN(1<<r.IntN(10))
		x, sum, size := start, start, 1.0
		for range count {
			x = m.Apply(x - push)
			sum, size = sum+x, max(size, math.Abs(x))
		}
		last, total := m.Repeat(start, push, float64(count))
		if !(math.Abs(last-x) <= 1e-12*size && math.Abs(total-sum) <= 1e-11*size*float64(count)) {
			t.Fatalf("%+v, %d steps of %v from %v: got %v and the sum %v, want %v and %v", m, count, push, start, last, total, x, sum)
		}
	}
}
