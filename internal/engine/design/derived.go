package design

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// A design may be derived from another's columns, by centring them and taking differences. It
// must then have the same nearly dependent columns, so it keeps what rounding took from each
// entry, and how large each column was before.

// derivation is what a derived design keeps.
type derivation struct {
	lows   *kernels.Columns
	remote []float64 // the norm of each column's lost mean
}

// Builder gathers the columns of a derived design, which has one output and no intercept.
type Builder struct {
	ends                []int64
	indices             []int32
	highs, lows, remote []float64
}

// Add gives the present column an entry, in a later row than the last.
func (b *Builder) Add(row int, entry wide.Sum) {
	if entry = entry.Rounded(); entry.High != 0 {
		b.indices, b.highs, b.lows = append(b.indices, int32(row)), append(b.highs, entry.High), append(b.lows, entry.Low)
	}
}

// End finishes the column, which came from one whose mean had that norm.
func (b *Builder) End(remote float64) {
	b.ends, b.remote = append(b.ends, int64(len(b.highs))), append(b.remote, remote)
}

// Matrix returns the design.
func (b *Builder) Matrix(rows int, weights []float64, threads int) (*Matrix, error) {
	offsets := append([]int64{0}, b.ends...)
	highs, err := kernels.NewColumns(rows, offsets, b.indices, b.highs)
	if err != nil {
		return nil, err
	}
	m, err := New(highs, weights, false, threads)
	if err != nil {
		return nil, err
	}
	m.derived = &derivation{remote: b.remote}
	m.derived.lows, err = kernels.NewColumns(rows, offsets, b.indices, b.lows)
	return m, err
}

// Remoteness returns the norm of the mean that was taken off a column.
func (m *Matrix) Remoteness(c *Column) float64 {
	if m.derived != nil {
		return m.derived.remote[c.Index]
	}
	return math.Abs(c.Shift.High) * math.Sqrt(m.TotalWeight)
}

// Spread writes a column with all its digits into a vector of every output's rows, which must be zero.
func (m *Matrix) Spread(c *Column, out wide.Vector) {
	if c.Shift.High == 0 {
		kernels.Axpy(1, c.Vector, out.High[c.First:])
		return
	}
	var constant wide.Sum
	section := wide.Vector{High: out.High[c.First:][:m.Rows], Low: out.Low[c.First:][:m.Rows]}
	m.AddExactly(1, c, section, &constant)
	if c.Norm > 0 {
		section.Shift(constant)
	}
}

// mostStacked bounds the entries of a stacked copy, at 800 MiB.
const mostStacked = 40 << 20

// Stack copies some columns into a derived design, with a row for each prediction. edit, if not
// nil, may change each column. It returns nil if they are too many.
func (m *Matrix) Stack(columns []Column, edit func(column wide.Vector)) (*Matrix, []Column) {
	var b Builder
	var full wide.Vector
	for k := range columns {
		full.Reset(m.Height())
		if m.Spread(&columns[k], full); edit != nil {
			edit(full)
		}
		for i, high := range full.High {
			if high != 0 {
				b.Add(i, full.At(i))
			}
		}
		if b.End(m.Remoteness(&columns[k])); len(b.highs) > mostStacked {
			return nil, nil
		}
	}
	stacked, err := b.Matrix(m.Height(), slices.Repeat(m.Weights, m.Outputs), m.Threads)
	if err != nil {
		return nil, nil
	}
	copies := make([]Column, len(columns))
	for j := range copies {
		copies[j] = Column{Index: j, Vector: stacked.Column(j), Norm: math.Sqrt(stacked.WeightedSquares(stacked.Column(j)))}
	}
	return stacked, copies
}
