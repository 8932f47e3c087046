package races

import (
	"cmp"
	"errors"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// The grids and folds are those of Lariat's defaults, written out so that every solver gets the same.
const (
	// Folds is the number of folds in a cross-validation.
	Folds        = 5
	gridSize     = 100
	tallMinRatio = 1e-4
	wideMinRatio = 0.01
)

// Call gives the case its values of λ and its folds.
func (c Case) Call(t *workload.Table, lambdaMax float64) (workload.Call, error) {
	call := workload.Call{Kind: c.Kind, Logistic: c.Logistic, Intercept: c.Intercept}
	if !(lambdaMax > 0) {
		return call, errors.New("no column is related to the response, so there is nothing to fit")
	}
	if c.Kind == workload.Single {
		call.Lambdas = []float64{c.Ratio * lambdaMax}
		return call, nil
	}
	rows, cols := t.X.Dims()
	minRatio := cmp.Or(c.Ratio, defaultMinRatio(rows, cols))
	call.Lambdas = floats.LogSpan(make([]float64, gridSize), lambdaMax, minRatio*lambdaMax)
	if c.Kind == workload.CrossValidation {
		call.FoldOf = rand.New(rand.NewPCG(1, 2)).Perm(rows)
		for i := range call.FoldOf {
			call.FoldOf[i] %= Folds
		}
	}
	return call, nil
}

func defaultMinRatio(rows, cols int) float64 {
	if rows < cols {
		return wideMinRatio
	}
	return tallMinRatio
}
