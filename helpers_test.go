package lariat

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/csc"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func dense(rows [][]float64) *csc.Matrix {
	return must(csc.FromMatrix(mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))))
}

// randomRows returns a seeded problem with a full first column and sparse others.
// Under logistic loss the labels are 2 and 7.
func randomRows(n, d int, loss Loss) (rows [][]float64, y []float64) {
	random := rand.New(rand.NewPCG(uint64(n), uint64(d)))
	for range n {
		row := make([]float64, d)
		for j := range row {
			if j == 0 || random.Float64() < 0.4 {
				row[j] = (1 + random.NormFloat64()) * float64(1+j%3)
			}
		}
		response := row[0] - row[1] + 0.5*row[2] + 1.5*random.NormFloat64()
		if loss == Logistic {
			response = 4.5 + math.Copysign(2.5, response-1)
		}
		rows, y = append(rows, row), append(y, response)
	}
	return rows, y
}

// parameters returns the intercept, followed by every coefficient.
func parameters(m *Model) []float64 {
	all := make([]float64, 1+m.Features)
	all[0] = m.Intercept
	for k, j := range m.Coefficients.Index {
		all[1+j] = m.Coefficients.Value[k]
	}
	return all
}

func wantClose(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s is\n%v, want\n%v", name, got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want one with %q", err, want)
	}
}
