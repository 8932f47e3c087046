// Package synth generates seeded sparse regression problems that resemble text:
// column lengths follow Zipf's law, rows have unit norm, and the response is a
// noisy sum of a few common columns.
package synth

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-go/lariat/csc"
)

// Spec describes a problem. Equal specs give equal problems.
type Spec struct {
	Rows, Cols int
	NonZeros   int // exactly this many, spread evenly over the rows
	Seed       uint64
}

// Check reports whether a problem of this shape exists.
func (s Spec) Check() error {
	if s.Rows < 1 || s.Cols < 1 || s.Rows > csc.MaxDim || s.Cols > csc.MaxDim {
		return fmt.Errorf("cannot generate %d × %d: each side must be between 1 and %d", s.Rows, s.Cols, csc.MaxDim)
	}
	if cells := int64(s.Rows) * int64(s.Cols); s.NonZeros < 1 || int64(s.NonZeros) > cells {
		return fmt.Errorf("cannot generate %d non-zeros: a %d × %d matrix takes between 1 and %d", s.NonZeros, s.Rows, s.Cols, cells)
	}
	return nil
}

// Generate returns the problem's matrix and response.
func Generate(spec Spec) (*csc.Matrix, []float64, error) {
	if err := spec.Check(); err != nil {
		return nil, nil, err
	}
	offsets := make([]int64, 1, spec.Rows+1)
	indices := make([]int32, 0, spec.NonZeros)
	values := make([]float64, 0, spec.NonZeros)
	y := make([]float64, 0, spec.Rows)
	for r := range spec.rows() {
		indices, values = append(indices, r.columns...), append(values, r.values...)
		offsets, y = append(offsets, int64(len(values))), append(y, r.response)
	}
	byRows, err := csc.WrapCSR(spec.Rows, spec.Cols, offsets, indices, values)
	if err != nil {
		return nil, nil, err
	}
	return byRows.ToCSC(), y, nil
}

const (
	zipfShift = 10  // the column of rank r is drawn in proportion to 1/(r + zipfShift)
	noise     = 0.1 // standard deviation
	precision = 1e6 // values are multiples of 1/precision, which keeps text short
)

type row struct {
	columns  []int32
	values   []float64
	response float64
}

type generator struct {
	cols    int
	random  *rand.Rand
	span    float64   // of log(rank + zipfShift)
	stride  int       // scatters ranks over the columns
	planted []float64 // coefficients, by rank
	taken   []bool    // ranks in the current row
	draws   []uint64  // column<<32 | rank, so that sorting orders them by column
}

// rows yields each row in turn, in storage that the next one reuses.
func (s Spec) rows() iter.Seq[row] {
	return func(yield func(row) bool) {
		g := newGenerator(s)
		var r row
		for i := range s.Rows {
			length := s.NonZeros / s.Rows
			if i < s.NonZeros%s.Rows {
				length++
			}
			g.draw(length, i == 0)
			g.fill(&r)
			if !yield(r) {
				return
			}
		}
	}
}

func newGenerator(s Spec) *generator {
	g := &generator{
		cols:   s.Cols,
		random: rand.New(rand.NewPCG(s.Seed, 0x6c6172696174)),
		span:   math.Log1p(float64(s.Cols) / zipfShift),
		stride: int(float64(s.Cols)/math.Phi) + 1,
		taken:  make([]bool, s.Cols),
	}
	for gcd(g.stride, s.Cols) != 1 {
		g.stride++
	}
	const spacing = 4 // one in four of the commonest columns carries signal
	support := max(1, min(s.Rows/20, s.Cols/20, 1000))
	g.planted = make([]float64, spacing*support)
	for k := range support {
		g.planted[spacing*k] = math.Copysign(1+2*g.random.Float64(), g.random.Float64()-0.5)
	}
	return g
}

// draw picks the distinct columns of one row. Rank 0 is the last column; having
// it in the first row gives a LIBSVM file its full width.
func (g *generator) draw(length int, first bool) {
	g.draws = g.draws[:0]
	for k := range length {
		rank := 0
		if !first || k > 0 {
			rank = g.freeRank()
		}
		g.taken[rank] = true
		column := uint64(g.cols-1) - uint64(rank)*uint64(g.stride)%uint64(g.cols)
		g.draws = append(g.draws, column<<32|uint64(rank))
	}
	slices.Sort(g.draws)
}

func (g *generator) freeRank() int {
	for try := 0; ; try++ {
		var rank int
		if try < 8 {
			rank = min(int(zipfShift*(math.Exp(g.span*g.random.Float64())-1)), g.cols-1)
		} else {
			rank = g.random.IntN(g.cols) // the row is nearly full
		}
		if !g.taken[rank] {
			return rank
		}
	}
}

// fill gives the drawn columns their values, and the row its response.
func (g *generator) fill(r *row) {
	r.columns, r.values = r.columns[:0], r.values[:0]
	squares := 0.0
	for _, draw := range g.draws {
		v := 0.25 + g.random.Float64()
		r.columns, r.values = append(r.columns, int32(draw>>32)), append(r.values, v)
		squares += v * v
	}
	scale, response := precision/math.Sqrt(squares), noise*g.random.NormFloat64()
	for k, draw := range g.draws {
		rank := int(uint32(draw))
		g.taken[rank] = false
		r.values[k] = math.Ceil(r.values[k]*scale) / precision
		if rank < len(g.planted) {
			response += g.planted[rank] * r.values[k]
		}
	}
	r.response = math.Round(response*precision) / precision
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
