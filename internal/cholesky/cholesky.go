// Package cholesky keeps the Cholesky factor of a matrix that gains and loses rows.
//
// gonum's factor is rebuilt or copied at each such change and runs on SSE2; an
// active-set method makes thousands of changes, so this one works in place on
// Lariat's kernels.
package cholesky

import (
	"cmp"
	"math"

	"github.com/lariat-go/lariat/kernels"
)

const defaultRidge = 1e-12

// block is the side of kernels.DotBlock.
const block = 4

// Factor is the lower triangle L of H = L·Lᵀ. The zero value is an empty factor.
type Factor struct {
	// Ridge is added to the diagonal, relative to it, and zero means the default. It lets
	// dependent columns factorise: a solve then returns a very long step along their null direction.
	Ridge float64

	rows    [][]float64 // row i has i+1 entries
	inverse []float64   // of the diagonal
	spare   [][]float64
	arena   []float64
	turns   []rotation
}

// Len returns the order of the matrix.
func (f *Factor) Len() int { return len(f.rows) }

// Row returns L's row i, up to its diagonal. It must not be written to.
func (f *Factor) Row(i int) []float64 { return f.rows[i] }

// Truncate keeps the first size rows and columns.
func (f *Factor) Truncate(size int) {
	for i := len(f.rows) - 1; i >= size; i-- {
		f.spare = append(f.spare, f.rows[i])
	}
	f.rows, f.inverse = f.rows[:size], f.inverse[:size]
}

// Append adds count rows and columns. fill must write H's row i, up to and including
// its positive diagonal entry.
func (f *Factor) Append(count int, fill func(i int, row []float64)) {
	// Sixteen rows at a time share each pass over the rows above them.
	const band = 4 * block
	for end := len(f.rows) + count; len(f.rows) < end; {
		first := len(f.rows)
		for i := first; i < min(first+band, end); i++ {
			f.rows = append(f.rows, f.newRow(i+1))
			fill(i, f.rows[i])
		}
		f.eliminate(first)
	}
}

// eliminate turns the rows from first on from H's into L's.
func (f *Factor) eliminate(first int) {
	fresh := f.rows[first:]
	done := 0
	if len(fresh) > 1 {
		for ; done+block <= first; done += block {
			for i := 0; i < len(fresh); i += block {
				f.eliminateBlock(fresh[i:min(i+block, len(fresh))], done)
			}
		}
	}
	for _, row := range fresh {
		i := len(row) - 1
		f.forward(row[:i], done)
		floor := cmp.Or(f.Ridge, defaultRidge) * row[i]
		pivot := max(row[i]-dot(row[:i], row), 0) + floor
		row[i] = math.Sqrt(pivot)
		f.inverse = append(f.inverse, 1/row[i])
	}
}

// eliminateBlock finishes entries j to j+3 of up to four rows.
func (f *Factor) eliminateBlock(rows [][]float64, j int) {
	var left [block][]float64
	for i := range left {
		left[i] = rows[min(i, len(rows)-1)][:j]
	}
	above := (*[block][]float64)(f.rows[j:])
	var dots [block][block]float64
	kernels.DotBlock(&left, above, &dots)
	inverse := (*[block]float64)(f.inverse[j:])
	l1, l2, l3 := above[1][j:j+1], above[2][j:j+2], above[3][j:j+3]
	for i, row := range rows {
		h, d := (*[block]float64)(row[j:]), &dots[i]
		h[0] = (h[0] - d[0]) * inverse[0]
		h[1] = (h[1] - d[1] - h[0]*l1[0]) * inverse[1]
		h[2] = (h[2] - d[2] - h[0]*l2[0] - h[1]*l2[1]) * inverse[2]
		h[3] = (h[3] - d[3] - h[0]*l3[0] - h[1]*l3[1] - h[2]*l3[2]) * inverse[3]
	}
}

// forward continues a forward substitution in b whose first done entries are solved.
func (f *Factor) forward(b []float64, done int) {
	for j := done; j < len(b); j++ {
		b[j] = (b[j] - dot(f.rows[j][:j], b)) * f.inverse[j]
	}
}

// Forward replaces b by L⁻¹b.
func (f *Factor) Forward(b []float64) { f.forward(b, 0) }

// Backward replaces b by L⁻ᵀb.
func (f *Factor) Backward(b []float64) {
	for i := len(b) - 1; i >= 0; i-- {
		b[i] *= f.inverse[i]
		kernels.Axpy(-b[i], kernels.Dense(f.rows[i][:i]), b)
	}
}

func dot(a, b []float64) float64 { return kernels.Dot(kernels.Dense(a), b) }

// newRow reuses a removed row if one is long enough, and otherwise cuts one with
// room to spare from a shared allocation.
func (f *Factor) newRow(length int) []float64 {
	for len(f.spare) > 0 {
		row := f.spare[len(f.spare)-1]
		f.spare = f.spare[:len(f.spare)-1]
		if cap(row) >= length {
			return row[:length]
		}
	}
	room := (length + 15) &^ 7
	if len(f.arena) < room {
		f.arena = make([]float64, 32*room)
	}
	row := f.arena[:length:room]
	f.arena = f.arena[room:]
	return row
}
