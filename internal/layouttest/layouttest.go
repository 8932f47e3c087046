// Package layouttest stores a test's matrix in each layout and precision.
package layouttest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/csc"
)

// Layout is a way to store a matrix. The zero value is float64 CSC.
type Layout struct{ ByRows, Dense, Float32 bool }

// All lists every layout.
var All = []Layout{
	{}, {Dense: true}, {ByRows: true}, {ByRows: true, Dense: true},
	{Float32: true}, {Dense: true, Float32: true}, {ByRows: true, Float32: true}, {ByRows: true, Dense: true, Float32: true},
}

func (l Layout) String() string {
	return fmt.Sprintf("by rows %t, dense %t, float32 %t", l.ByRows, l.Dense, l.Float32)
}

// Wrap stores a matrix that is given by its rows, of which there is at least one.
func (l Layout) Wrap(t *testing.T, rows [][]float64) *csc.Matrix {
	t.Helper()
	x, _, err := l.Store(len(rows), len(rows[0]), func(i, j int) float64 { return rows[i][j] })
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// Store returns the matrix with the given elements, and the slices that it borrows.
func (l Layout) Store(rows, cols int, at func(i, j int) float64) (x *csc.Matrix, borrowed any, err error) {
	if l.Float32 {
		return store[float32](l, rows, cols, at)
	}
	return store[float64](l, rows, cols, at)
}

func store[V float32 | float64](l Layout, rows, cols int, at func(i, j int) float64) (*csc.Matrix, any, error) {
	wrap, lines, length, element := csc.WrapByColumns[V], cols, rows, func(j, i int) float64 { return at(i, j) }
	if l.ByRows {
		wrap, lines, length, element = csc.WrapByRows[V], rows, cols, at
	}
	offsets, indices, values := []int64{0}, []int32{}, []V{}
	for line := range lines {
		for k := range length {
			a := element(line, k)
			if l.Float32 && float64(V(a)) != a {
				return nil, nil, fmt.Errorf("%v is not a float32", a)
			}
			if a != 0 || l.Dense {
				indices, values = append(indices, int32(k)), append(values, V(a))
			}
		}
		if l.ByRows && !l.Dense && line%2 == 1 { // a row's entries may come in any order
			slices.Reverse(indices[offsets[line]:])
			slices.Reverse(values[offsets[line]:])
		}
		offsets = append(offsets, int64(len(values)))
	}
	if l.Dense || !l.ByRows && len(values) == rows*cols {
		offsets, indices = nil, nil
	}
	x, err := wrap(rows, cols, offsets, indices, values)
	return x, []any{offsets, indices, values}, err
}
