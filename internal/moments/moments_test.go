package moments

import (
	"math"
	"testing"

	"github.com/lariat-go/lariat/kernels"
)

func TestMoments(t *testing.T) {
	const ulp = 0x1p-52
	for name, c := range map[string]struct {
		indices         []int32
		values, weights []float64
		mean, variance  float64
	}{
		"full":                         {nil, []float64{1, 3, 1, 3}, nil, 2, 1},
		"sparse":                       {[]int32{1, 3}, []float64{2, 2}, nil, 1, 1},
		"empty":                        {[]int32{}, []float64{}, nil, 0, 0},
		"far from zero":                {nil, []float64{1e9 + 1, 1e9 - 1, 1e9 + 1, 1e9 - 1}, nil, 1e9, 1},
		"huge weights":                 {[]int32{0}, []float64{4}, []float64{0.5e308, 1.5e308, 0, 0}, 1, 3},
		"constant where it has weight": {[]int32{0, 1, 2}, []float64{-5, -5, 9}, []float64{1, 2, 0, 0}, -5, 0},
		"constant but for rounding":    {nil, []float64{1, 1 + 64*ulp, 1, 1 + 64*ulp}, nil, 1 + 32*ulp, 0},
		"just more than rounding":      {nil, []float64{1, 1 + 128*ulp, 1, 1 + 128*ulp}, nil, 1 + 64*ulp, 64 * ulp * 64 * ulp},
	} {
		columns, err := kernels.NewColumns(4, []int64{0, int64(len(c.values))}, c.indices, c.values)
		if err != nil {
			t.Fatal(err)
		}
		mean, variance := NewWeights(c.weights, 4).Of(columns.Column(0))
		if !(math.Abs(mean-c.mean) <= 4*ulp*math.Abs(c.mean) && math.Abs(variance-c.variance) <= 4*ulp*c.variance) {
			t.Errorf("%s: the mean is %v and the variance %v, want %v and %v", name, mean, variance, c.mean, c.variance)
		}
	}
}
