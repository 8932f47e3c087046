package design

import (
	"slices"

	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/internal/unchecked"
	"github.com/lariat-go/lariat/kernels"
)

// A sparse column meets a vector at scattered rows. Once the vector has outgrown the cache and
// the TLB, nearly every entry is a miss. So many columns are taken together, a band of rows at a
// time, and each band of the vector is loaded once for them all.
const (
	// bandRows of a vector take 4 MiB. Narrower bands gain no more, and cut columns more often.
	bandRows = 1 << 19
	// A matrix is tall past so many rows.
	tallRows = 2 * bandRows
	// A cut costs a search and a restart of the column's stream, which so many entries repay.
	leastPerBand = 64
)

// Tall reports that a vector of the rows does not stay in the cache.
func (m *Matrix) Tall() bool { return m.Rows > tallRows }

// Banded reports whether a column of a tall matrix is long enough to be cut into bands.
func (m *Matrix) Banded(column kernels.Vector) bool {
	return column.Len() >= leastPerBand*(m.Rows/bandRows)
}

// byBands visits the parts of the banded columns that lie between two rows, band after band.
// A part's positions count from the row that visit is given.
func (m *Matrix) byBands(columns []Column, from, to int, visit func(k int, part kernels.Vector, row int)) {
	type cursor struct{ k, next int }
	var cursors []cursor
	for k := range columns {
		if m.Banded(columns[k].Vector) {
			cursors = append(cursors, cursor{k, m.entryAt(columns[k].Vector, 0, from)})
		}
	}
	for ; from < to; from += bandRows {
		for n, c := range cursors {
			column := columns[c.k].Vector
			end := m.entryAt(column, c.next, min(from+bandRows, to))
			part, row := unchecked.Part(column, c.next, end)
			visit(c.k, part, columns[c.k].First+row)
			cursors[n].next = end
		}
	}
}

// entryAt returns a column's first entry at or past a row, which is not before entry from. It
// searches outwards from where evenly spread rows would have it, as each probe is a cache miss.
func (m *Matrix) entryAt(column kernels.Vector, from, row int) int {
	const cacheLine = 16 // indices
	indices := column.Indices()
	if indices == nil {
		return row
	}
	if indices = indices[from:]; len(indices) == 0 || int(indices[0]) >= row {
		return from
	}
	first := int(indices[0])
	low := int(int64(len(indices)) * int64(row-first) / int64(m.Rows-first))
	high := low
	for step := cacheLine; low > 0 && int(indices[low-1]) >= row; step *= 2 {
		low, high = max(low-step, 0), low
	}
	for step := cacheLine; high < len(indices) && int(indices[high]) < row; step *= 2 {
		low, high = high, min(high+step, len(indices))
	}
	place, _ := slices.BinarySearch(indices[low:high], int32(row))
	return from + low + place
}

// productsByBands sets out[k] to the dot product of columns[k] with v. A column's result does
// not depend on which others share the call.
func (m *Matrix) productsByBands(columns []Column, v, out []float64) {
	for k := range columns {
		out[k] = 0
		if c := &columns[k]; !m.Banded(c.Vector) {
			out[k] = kernels.Dot(c.Vector, v[c.First:])
		}
	}
	m.byBands(columns, 0, m.Rows, func(k int, part kernels.Vector, row int) { out[k] += kernels.Dot(part, v[row:]) })
}

// scanByBands is [Matrix.Scan] for a tall matrix.
func (m *Matrix) scanByBands(list []int32, v, out []float64) {
	columns := make([]Column, len(list))
	for k, j := range list {
		columns[k].Vector = m.Column(int(j))
	}
	m.productsByBands(columns, v, out)
}

// shareRuns gives each thread a run of so many columns, with about equal entries.
func (m *Matrix) shareRuns(count int, length func(k int) int, work func(from, to int)) {
	totals := make([]int, count+1)
	for k := range count {
		totals[k+1] = totals[k] + length(k)
	}
	before := func(k int) int { return totals[k] }
	parts := parallel.Parts(m.Threads, int64(totals[count]))
	parallel.Do(parts, func(part int) {
		work(boundary(count, before, part, parts), boundary(count, before, part+1, parts))
	})
}

// Accumulate is the function of that name. On a tall matrix, each thread takes a run of the rows.
func (m *Matrix) Accumulate(columns []Column, x, out []float64) {
	if !m.Tall() {
		Accumulate(columns, x, out)
		return
	}
	var long []Column
	var factors []float64
	for k := range columns {
		if x[k] != 0 && m.Banded(columns[k].Vector) {
			long, factors = append(long, columns[k]), append(factors, x[k])
		} else {
			Accumulate(columns[k:k+1], x[k:], out)
		}
	}
	parts := min(parallel.Parts(m.Threads, Entries(long)), m.Rows/bandRows)
	parallel.Do(parts, func(part int) {
		from, to := parallel.Range(m.Rows, part, parts)
		m.byBands(long, from, to, func(k int, part kernels.Vector, row int) { kernels.Axpy(factors[k], part, out[row:]) })
	})
}
