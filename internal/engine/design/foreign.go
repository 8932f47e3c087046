package design

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/unchecked"
	"github.com/lariat-go/lariat/kernels"
)

// When foreign storage is converted. The rules count work, and only this design's own, so a
// result depends neither on the clock nor on other fits of the same matrix.
const (
	// manyFits values of λ take more passes over rows than a conversion costs.
	manyFits = 4
	// mostHeld is the share of the entries past which holding columns saves too little memory.
	mostHeld = 0.75
	// mostPasses is several times what a fit with a sparse solution takes.
	mostPasses = 64
	// mostSurprises is how many columns may each cost a pass because nobody announced them.
	// A conversion costs about so many passes, and such a caller usually wants every column.
	mostSurprises = 4
)

// foreign is storage that the kernels cannot read, with float64 copies of the columns in use.
type foreign struct {
	*layout.Foreign
	converted atomic.Pointer[kernels.Columns]

	mutex             sync.RWMutex
	slots             []atomic.Int32 // for each column, 1 + its place in held, or 0
	held              []kernels.Vector
	heldEntries       int
	passes, surprises int
}

// Convert gives up reading in place. It changes the rounding of later scans, so a design that
// goroutines will share, and whose results must repeat, is converted first.
func (m *Matrix) Convert() {
	if m.whole() == nil {
		m.foreign.mutex.Lock()
		defer m.foreign.mutex.Unlock()
		m.foreign.convert()
	}
}

// Converted converts the matrix, and returns its columns.
func (m *Matrix) Converted() *kernels.Columns {
	m.Convert()
	return m.whole()
}

func (f *foreign) convert() {
	f.converted.Store(f.Converted())
	f.held = nil
}

// Expect readies the matrix for fits at so many values of λ.
func (m *Matrix) Expect(fits int) {
	if fits >= manyFits {
		m.Convert()
	}
}

// InPlace reports that the storage is foreign, and has not been converted.
func (m *Matrix) InPlace() bool { return m.whole() == nil }

// ByRows reports that the matrix is read by rows, so that a column that is not held is
// scanned only by [Matrix.ScanAll].
func (m *Matrix) ByRows() bool { return m.InPlace() && m.foreign.Order != layout.ByColumns }

// GathersByPass reports that to hold any more columns takes a pass over the matrix.
func (m *Matrix) GathersByPass() bool {
	return m.InPlace() && m.foreign.Order == layout.SparseRows
}

// ScanAll sets out[j] to the dot product of column j with v, for every column.
func (m *Matrix) ScanAll(v, out []float64) {
	if columns := m.whole(); columns != nil {
		columns.Scan(0, v, out)
		return
	}
	f := m.foreign
	f.Products(v, out, m.Threads)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.passes++; f.passes > mostPasses {
		f.convert()
	}
}

// Holds reports whether column j is at hand.
func (m *Matrix) Holds(j int) bool { return m.whole() != nil || m.foreign.slots[j].Load() > 0 }

// HeldEntries returns how many entries are at hand.
func (m *Matrix) HeldEntries() int {
	if m.whole() != nil {
		return m.Entries
	}
	m.foreign.mutex.RLock()
	defer m.foreign.mutex.RUnlock()
	return m.foreign.heldEntries
}

func (f *foreign) lookUp(j int) (column kernels.Vector, held bool) {
	f.mutex.RLock()
	defer f.mutex.RUnlock()
	switch columns := f.converted.Load(); {
	case columns != nil:
		return columns.Column(j), true
	case f.slots[j].Load() > 0:
		return f.held[f.slots[j].Load()-1], true
	}
	return column, false
}

// Hold announces columns that are about to be loaded, in any order. Foreign storage gathers
// them together, where [Matrix.Column] would have to gather each alone.
func (m *Matrix) Hold(list []int32) { m.hold(list, false) }

// HoldWhere holds the columns that pass a test.
func (m *Matrix) HoldWhere(wanted func(j int) bool) {
	if m.whole() == nil {
		m.Hold(slices.DeleteFunc(layout.Span[int32](0, m.Cols), func(j int32) bool { return !wanted(int(j)) }))
	}
}

// Peek is Column for a single use. Unless the matrix is by rows it changes nothing that is held,
// so goroutines may call it in any order with the same results.
func (m *Matrix) Peek(j int) kernels.Vector {
	if m.Holds(j) || m.ByRows() {
		return m.Column(j)
	}
	return m.foreign.Gather([]int32{int32(j)}).Column(0)
}

func (m *Matrix) heldColumn(j int) kernels.Vector {
	column, held := m.foreign.lookUp(j)
	if !held {
		m.hold([]int32{int32(j)}, true)
		column, _ = m.foreign.lookUp(j)
	}
	return column
}

func (m *Matrix) hold(list []int32, surprise bool) {
	f := m.foreign
	if f == nil {
		return
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if m.whole() != nil {
		return
	}
	missing := f.missing(list)
	if len(missing) == 0 {
		return
	}
	for _, j := range missing {
		f.heldEntries += m.EntriesIn(int(j), int(j)+1)
	}
	if f.Order == layout.SparseRows {
		f.passes++
		if surprise {
			f.surprises++
		}
	}
	if float64(f.heldEntries) > mostHeld*float64(m.Entries) || f.passes > mostPasses || f.surprises > mostSurprises {
		f.convert()
		return
	}
	gathered := f.Gather(missing)
	for k, j := range missing {
		f.held = append(f.held, gathered.Column(k))
		f.slots[j].Store(int32(len(f.held)))
	}
}

// missing returns the listed columns that are not held, in order and once each.
func (f *foreign) missing(list []int32) (missing []int32) {
	for _, j := range list {
		if f.slots[j].Load() == 0 {
			missing = append(missing, j)
		}
	}
	slices.Sort(missing)
	return slices.Compact(missing)
}

// inRuns calls visit for runs of columns that together cover the matrix. A run's first column
// is the matrix's column first. Foreign storage is copied a run at a time, and not held.
func (m *Matrix) inRuns(visit func(first int, run *kernels.Columns)) {
	const runs = 8 // each is a pass, and an eighth of a copy
	if columns := m.whole(); columns != nil {
		offsets, indices, values := columns.Raw()
		m.InWindows(func(first, end int) { visit(first, unchecked.Columns(m.Rows, offsets[first:end+1], indices, values)) })
		return
	}
	for run := range runs {
		if first, end := m.Boundary(run, runs), m.Boundary(run+1, runs); first < end {
			visit(first, m.foreign.Gather(layout.Span[int32](first, end)))
		}
	}
}
