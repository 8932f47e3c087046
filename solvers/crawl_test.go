package solvers_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// Every level of each category has a column, so the loss is flat along many directions that
// the Hessian's diagonal takes for curved. On that alone, this takes hundreds of steps.
func TestMultinomialOnWholeCategoriesDoesNotCrawl(t *testing.T) {
	const rows, categories, levels, classes = 2000, 6, 5, 5
	r := rand.New(rand.NewPCG(1, 2))
	values, y, effects := make([]float64, rows*categories*levels), make([]float64, rows), make([][classes]float64, categories*levels)
	for j := range effects {
		for k := range classes {
			effects[j][k] = r.NormFloat64()
		}
	}
	for i := range rows {
		var scores [classes]float64
		for category := range categories {
			j := category*levels + min(r.IntN(levels), r.IntN(levels))
			values[j*rows+i] = 1
			for k, effect := range effects[j] {
				scores[k] += effect
			}
		}
		best := math.Inf(-1)
		for k, score := range scores {
			if score -= math.Log(r.ExpFloat64()); score > best {
				best, y[i] = score, float64(k)
			}
		}
	}
	x, err := csc.WrapDense(rows, categories*levels, values)
	if err != nil {
		t.Fatal(err)
	}
	problem := solvers.Problem{X: x, Y: y, Loss: solvers.Multinomial, Outputs: classes}
	results, err := collectResults(t.Context(), problem, ratiosOf(0.001), solvers.Settings{MaxEpochs: 80})
	if err != nil || results[0].Report.Status != solvers.Converged {
		t.Fatalf("%v, %+v", err, results[0].Report)
	}
}
