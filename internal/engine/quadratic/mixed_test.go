package quadratic

import (
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/kernels"
)

// The column (2, 0) has mean 1, so with an intercept and y = (7, 1) the objective is (x − 3)² + 2|x|,
// which is least at 2. The point starts at 1, where it is 6.
func TestAMixtureIsTakenOnlyAsFarAsItHelps(t *testing.T) {
	for _, test := range []struct{ to, upper, want float64 }{
		{2, 10, 2},
		{2.9, 10, 2.9},
		{3.1, 10, 1}, // the loss falls, but not the objective
		{0.9, 10, 1},
		{-1, 10, 1},
		{50, 1.5, 1.5},
	} {
		term := penalty.Term{L1: 2, Bounds: penalty.Bounds{Lower: -10, Upper: test.upper}}
		q := &Form{X: []float64{1}, residual: []float64{-2, 2}, total: 2}
		q.coordinates = []coordinate{{column: kernels.Dense([]float64{2, 0}), mean: 1, step: 0.5, Term: term}}
		q.moveIfBetter([]penalty.Term{term}, []float64{test.to})
		if moved := 2 * (test.want - 1); q.X[0] != test.want || !slices.Equal(q.residual, []float64{moved - 2, 2}) || q.sum != moved {
			t.Errorf("toward %v: x = %v, residual %v, sum %v; want x = %v", test.to, q.X[0], q.residual, q.sum, test.want)
		}
	}
}
