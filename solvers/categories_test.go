package solvers_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// wholeCategories has a column for every level of each category, so that the loss is flat along many directions.
func wholeCategories(t *testing.T, rows, categories, levels int) solvers.Problem {
	const classes = 5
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
	return solvers.Problem{X: x, Y: y, Loss: solvers.Multinomial, Outputs: classes}
}

// The Hessian's diagonal takes those directions for curved. On that alone, this takes hundreds of steps.
func TestMultinomialOnWholeCategoriesDoesNotCrawl(t *testing.T) {
	results, err := collectResults(t.Context(), wholeCategories(t, 2000, 6, 5), ratiosOf(0.001), solvers.Settings{MaxEpochs: 80})
	if err != nil || results[0].Report.Status != solvers.Converged {
		t.Fatalf("%v, %+v", err, results)
	}
}

// With an even number of levels the penalty is flat too, and the minimiser is not unique.
func TestAMultinomialPathDoesNotJumpBetweenMinimisers(t *testing.T) {
	const categories, levels = 2, 4
	results, err := collectResults(t.Context(), wholeCategories(t, 400, categories, levels), ratiosOf(falling(100, 1e-4)...), solvers.Settings{Tol: 1e-4})
	if err != nil {
		t.Fatal(err)
	}
	last := make([]float64, 5*categories*levels)
	for place, r := range results {
		x := make([]float64, len(last))
		for k, output := range r.Outputs {
			for n, j := range output.Coefficients.Index {
				x[k*categories*levels+j] = output.Coefficients.Value[n]
			}
		}
		if jump := floats.Distance(x, last, math.Inf(1)); jump > 0.3 && place > 50 {
			t.Errorf("a coefficient moves by %v at place %d", jump, place)
		}
		last = x
	}
}
