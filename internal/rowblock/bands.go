package rowblock

import (
	"iter"
	"slices"
)

// RunEntries is about how many entries a transposition in bounded memory holds at a time.
const RunEntries = 1 << 21

// Row is the entries of one row, by increasing column.
type Row struct {
	Columns []int32
	Values  []float64
}

// Rows yields the rows of c in order, in storage that later ones reuse. It transposes a band of
// about runEntries entries at a time. Nil indices mean that every column is full.
func (c Columns) Rows(rows, runEntries int) iter.Seq2[int, Row] {
	return func(yield func(int, Row) bool) {
		cols := len(c.Offsets) - 1
		// A band visits every column, so it must be long enough to pay for that.
		room := int64(max(runEntries, cols))
		next, places := slices.Clone(c.Offsets[:cols]), c.rowStarts(rows)
		var band Row
		for lo, hi := 0, 0; lo < rows; lo = hi {
			first := places[lo]
			hi, _ = slices.BinarySearch(places, first+room+1)
			hi--
			entries := int(places[hi] - first)
			band.Columns, band.Values = resize(band.Columns, entries), resize(band.Values, entries)
			for j := range cols {
				for ; next[j] < c.Offsets[j+1]; next[j]++ {
					i := c.row(j, next[j])
					if i >= hi {
						break
					}
					band.Columns[places[i]-first], band.Values[places[i]-first] = int32(j), c.Values[next[j]]
					places[i]++
				}
			}
			start := int64(0)
			for i := lo; i < hi; i++ {
				end := places[i] - first // filling has moved each row's start to its end
				if !yield(i, Row{band.Columns[start:end], band.Values[start:end]}) {
					return
				}
				start = end
			}
		}
	}
}

// row returns the row of entry k, which is in column j.
func (c Columns) row(j int, k int64) int {
	if c.Indices == nil {
		return int(k - c.Offsets[j])
	}
	return int(c.Indices[k])
}

// rowStarts returns the offsets that storage by rows would have.
func (c Columns) rowStarts(rows int) []int64 {
	starts := make([]int64, rows+1)
	for j := range len(c.Offsets) - 1 {
		for k := c.Offsets[j]; k < c.Offsets[j+1]; k++ {
			starts[c.row(j, k)+1]++
		}
	}
	for i := range rows {
		starts[i+1] += starts[i]
	}
	return starts
}
