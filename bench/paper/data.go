package main

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/solvers"
)

var errNoData = errors.New("set LARIAT_DATA to the directory of real data sets")

// recipe makes one of the problems of the paper's Table 1. None has an intercept.
type recipe struct {
	file        string
	rows, extra int  // the rows to keep, and the Gaussian columns to add
	unitColumns bool // scale each column to unit norm
	standardY   bool // centre the response, and scale it to unit deviation
}

func (r recipe) load() (solvers.Problem, error) {
	directory := os.Getenv("LARIAT_DATA")
	if directory == "" {
		return solvers.Problem{}, errNoData
	}
	data, err := dataset.Open(filepath.Join(directory, r.file+".svm.xz"))
	if err != nil {
		return solvers.Problem{}, err
	}
	rows, cols := data.X.Dims()
	rows = min(rows, r.rows)
	values := append(make([]float64, rows*cols), gaussian(rand.New(rand.NewPCG(1, 1)), rows*r.extra)...)
	data.X.DoNonZero(func(i, j int, v float64) {
		if i < rows {
			values[j*rows+i] = v
		}
	})
	for j := 0; r.unitColumns && j < cols+r.extra; j++ {
		column := values[j*rows:][:rows]
		floats.Scale(1/floats.Norm(column, 2), column)
	}
	y := data.Y[:rows]
	if r.standardY {
		mean, deviation := stat.PopMeanStdDev(y, nil)
		floats.AddConst(-mean, y)
		floats.Scale(1/deviation, y)
	}
	x, err := csc.WrapDense(rows, cols+r.extra, values)
	return solvers.Problem{X: x, Y: y, NoIntercept: true}, err
}

func gaussian(random *rand.Rand, count int) []float64 {
	values := make([]float64, count)
	for k := range values {
		values[k] = random.NormFloat64()
	}
	return values
}

// planted returns a Gaussian matrix, the exact response of a sparse vector of ±1, and that
// vector. The constraint is the L1 ball that just holds it.
func planted(seed uint64, rows, cols, sparsity int) (solvers.Problem, []float64, error) {
	random := rand.New(rand.NewPCG(seed, 2))
	values, truth, y := gaussian(random, rows*cols), make([]float64, cols), make([]float64, rows)
	for _, j := range random.Perm(cols)[:sparsity] {
		truth[j] = float64(2*random.IntN(2) - 1)
		floats.AddScaled(y, truth[j], values[j*rows:][:rows])
	}
	x, err := csc.WrapDense(rows, cols, values)
	ball := &solvers.Constraint{Shape: solvers.L1Ball, Radius: float64(sparsity)}
	return solvers.Problem{X: x, Y: y, NoIntercept: true, Constraint: ball}, truth, err
}
