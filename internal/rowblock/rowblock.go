// Package rowblock turns rows, in the batches in which files yield them, into
// compressed columns.
package rowblock

import (
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lariat-go/lariat/internal/hugepage"
)

// Block is a batch of sparse rows. Within a row the columns increase.
type Block struct {
	Ends    []int // row i ends at entry Ends[i]
	Columns []int32
	Values  []float64
}

// List is a sequence of blocks that can also grow by one row at a time,
// without moving the rows before it.
type List struct {
	Blocks        []Block
	Rows, Entries int
}

// AddBlock appends b's rows, and keeps its storage.
func (l *List) AddBlock(b Block) {
	l.Blocks = append(l.Blocks, b)
	l.Rows += len(b.Ends)
	l.Entries += len(b.Values)
}

// AddDense appends the non-zeros of a dense row.
func (l *List) AddDense(row []float64) {
	const largestBlock = 1 << 18
	if n := len(l.Blocks); n == 0 || cap(l.Blocks[n-1].Values)-len(l.Blocks[n-1].Values) < len(row) {
		room := len(row) + min(l.Entries, largestBlock)
		l.Blocks = append(l.Blocks, Block{Columns: make([]int32, 0, room), Values: make([]float64, 0, room)})
	}
	b := &l.Blocks[len(l.Blocks)-1]
	for j, v := range row {
		if v != 0 {
			b.Columns, b.Values = append(b.Columns, int32(j)), append(b.Values, v)
			l.Entries++
		}
	}
	b.Ends = append(b.Ends, len(b.Values))
	l.Rows++
}

// Columns is compressed column storage.
type Columns struct {
	Offsets []int64
	Indices []int32
	Values  []float64
}

// Transpose stores the list by columns in to, reusing its memory. Every column
// in the list must be below cols. Rows are numbered from firstRow.
func (l *List) Transpose(to *Columns, cols, firstRow, threads int) {
	to.Offsets = resize(to.Offsets, cols+2)
	to.Indices = resize(to.Indices, l.Entries)
	to.Values = resize(to.Values, l.Entries)

	// next[j] is where column j's next entry goes. It sits one place along in
	// Offsets, so that filling the columns turns each start into the next one's.
	clear(to.Offsets)
	next := to.Offsets[1:]
	for _, b := range l.Blocks {
		for _, j := range b.Columns {
			next[j+1]++
		}
	}
	for j := range cols {
		next[j+1] += next[j]
	}

	var group errgroup.Group
	group.SetLimit(threads)
	bounds := splitColumns(next, l.bands(threads))
	for k := range len(bounds) - 1 {
		group.Go(func() error {
			l.scatter(to, next, bounds[k], bounds[k+1], int32(firstRow))
			return nil
		})
	}
	_ = group.Wait() // scatter cannot fail
	to.Offsets = to.Offsets[:cols+1]
}

// bands is how many ranges of columns to fill apart. Narrow bands keep the
// places being written in cache, but each costs a search of every row.
func (l *List) bands(threads int) int {
	const entriesPerBand, entriesPerSearch = 1 << 16, 32
	return max(1, min(l.Entries/entriesPerBand, max(threads, l.Entries/(l.Rows+1)/entriesPerSearch/threads*threads)))
}

// splitColumns cuts the columns into ranges with about equal numbers of entries.
func splitColumns(starts []int64, parts int) []int32 {
	cols := len(starts) - 1
	bounds := make([]int32, parts+1)
	for k := 1; k < parts; k++ {
		j, _ := slices.BinarySearch(starts, starts[cols]/int64(parts)*int64(k))
		bounds[k] = int32(j)
	}
	bounds[parts] = int32(cols)
	return bounds
}

// scatter fills columns lo to hi−1.
func (l *List) scatter(to *Columns, next []int64, lo, hi, row int32) {
	indices, values := to.Indices, to.Values
	for _, b := range l.Blocks {
		start := 0
		for _, end := range b.Ends {
			columns, from := b.Columns[start:end], b.Values[start:end]
			k, _ := slices.BinarySearch(columns, lo)
			for ; k < len(columns) && columns[k] < hi; k++ {
				place := next[columns[k]]
				next[columns[k]] = place + 1
				indices[place], values[place] = row, from[k]
			}
			start = end
			row++
		}
	}
}

// resize adds to the old capacity when it is outgrown, since it may be again.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return hugepage.Make[T](n + cap(s)/8)[:n]
	}
	return s[:n]
}
