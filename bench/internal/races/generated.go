package races

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/synth"
)

// generatedSets stand in for real data where there is none.
func generatedSets() []*Set {
	return []*Set{textSet(5000, 20_000, 300_000), gaussianSet(200, 1000, 0.5)}
}

// textSet is a generated sparse set, with column lengths like those of words.
func textSet(rows, cols, nonZeros int) *Set {
	return &Set{Name: fmt.Sprintf("sparse-%dx%d", rows, cols), build: func() (*csc.Matrix, []float64, error) {
		return synth.Generate(synth.Spec{Rows: rows, Cols: cols, NonZeros: nonZeros, Seed: 1})
	}}
}

// gaussianSet is a generated dense set in which columns k apart have correlation rhoᵏ.
// One column in twenty has an effect, and the noise has a third of the signal's deviation.
func gaussianSet(rows, cols int, rho float64) *Set {
	return &Set{Name: fmt.Sprintf("dense-%dx%d-rho%g", rows, cols, rho), build: func() (*csc.Matrix, []float64, error) {
		random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
		values, y := make([]float64, rows*cols), make([]float64, rows)
		for j := range cols {
			effect := 0.0
			if j%20 == 0 {
				effect = random.NormFloat64()
			}
			for i := range y {
				v := random.NormFloat64()
				if j > 0 {
					v = rho*values[(j-1)*rows+i] + math.Sqrt(1-rho*rho)*v
				}
				values[j*rows+i] = v
				y[i] += effect * v
			}
		}
		noise := stat.StdDev(y, nil) / 3
		for i := range y {
			y[i] += noise * random.NormFloat64()
		}
		x, err := csc.WrapDense(rows, cols, values)
		return x, y, err
	}}
}
