package design

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// Column is a column that is ready for steps.
type Column struct {
	Index int // its coordinate
	First int // where its output's rows start
	// Vector is the matrix's own, or a full copy with Shift taken off every row.
	Vector kernels.Vector
	Shift  wide.Sum
	Norm   float64 // √Σ wᵢaᵢ² of Vector
	Sum    float64 // Σ wᵢaᵢ of Vector, if there is an intercept and the loader keeps sums

	copied bool // Vector is the loader's
}

// Entries returns how many entries the columns hold.
func Entries(columns []Column) (entries int64) {
	for k := range columns {
		entries += int64(columns[k].Vector.Len())
	}
	return entries
}

// Products sets out[k] to the dot product of columns[k] with v.
func (m *Matrix) Products(columns []Column, v, out []float64) {
	if m.Tall() {
		length := func(k int) int { return columns[k].Vector.Len() }
		m.shareRuns(len(columns), length, func(from, to int) { m.productsByBands(columns[from:to], v, out[from:to]) })
		return
	}
	parts := parallel.Parts(m.Threads, Entries(columns))
	parallel.Do(parts, func(part int) {
		for k := part; k < len(columns); k += parts {
			out[k] = kernels.Dot(columns[k].Vector, v[columns[k].First:])
		}
	})
}

// Accumulate adds each column, times its coefficient, to out.
func Accumulate(columns []Column, x, out []float64) {
	for k := range columns {
		if x[k] != 0 {
			kernels.Axpy(x[k], columns[k].Vector, out[columns[k].First:])
		}
	}
}

// The dense kernels are several times quicker, so a column that is over a third full is
// copied with its zeros, until such copies hold 32 MiB.
const (
	denseFrom     = 3
	copiedEntries = 4 << 20
)

// Loader readies columns for steps, and owns the copies that some of them need.
type Loader struct {
	matrix *Matrix
	sums   bool
	copies arena
	spare  [][]float64           // copies that have been released
	shared map[int]*sharedColumn // by column, if there are several outputs
}

// NewLoader returns a loader, which with sums fills in each column's Sum.
func (m *Matrix) NewLoader(sums bool) *Loader { return &Loader{matrix: m, sums: sums} }

// Load returns a coordinate's column, or an error if its values are out of range.
func (l *Loader) Load(coordinate int) (Column, error) {
	if l.matrix.Outputs > 1 {
		return l.loadShared(coordinate)
	}
	return l.load(coordinate)
}

func (l *Loader) load(j int) (Column, error) {
	m := l.matrix
	m.pager.Keep(j)
	c := Column{Index: j, Vector: m.Column(j)}
	squares := m.WeightedSquares(c.Vector)
	if !(squares <= Huge*Huge*m.TotalWeight) {
		return c, TooLarge(j)
	}
	if squares < Tiny && Vanishes(c.Vector) {
		return c, TooSmall(j)
	}
	entries := c.Vector.Len()
	if m.Intercept && (l.sums || m.MeanMayDominate(entries)) {
		c.Sum = m.WeightedSum(c.Vector)
	}
	switch {
	case m.MeanMayDominate(entries) && c.Sum/m.TotalWeight*c.Sum > meanShare*squares:
		centred := l.newCopy()
		c.Shift = m.CentreColumn(c.Vector, centred)
		c.Vector, c.copied = kernels.Dense(centred), true
		squares, c.Sum = m.WeightedSquares(c.Vector), m.WeightedSum(c.Vector)
	case entries < m.Rows && denseFrom*entries > m.Rows && l.copies.allocated < copiedEntries:
		full := l.newCopy()
		vec.Expand(c.Vector, full)
		c.Vector, c.copied = kernels.Dense(full), true
	}
	c.Norm = math.Sqrt(squares)
	return c, nil
}

// Release takes back the column's copy, if it has one.
func (l *Loader) Release(c *Column) {
	if l.matrix.Outputs > 1 && !l.releaseShared(c) {
		return
	}
	if c.copied {
		l.spare = append(l.spare, c.Vector.Values())
	}
}

func (l *Loader) newCopy() []float64 {
	if last := len(l.spare) - 1; last >= 0 {
		reused := l.spare[last]
		l.spare = l.spare[:last]
		return reused
	}
	return l.copies.take(l.matrix.Rows)
}

// arena hands out slices from a few large allocations.
type arena struct {
	free      []float64
	allocated int
}

func (a *arena) take(length int) []float64 {
	if len(a.free) < length {
		const most = 1 << 18
		a.free = make([]float64, max(length, min(max(a.allocated/2, 8*length), most)))
		a.allocated += len(a.free)
	}
	taken := a.free[:length:length]
	// Whole cache lines, so that vector loads from the next slice do not straddle them.
	a.free = a.free[min((length+7)&^7, len(a.free)):]
	return taken
}
