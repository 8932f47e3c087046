package encode

import (
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// Matrix returns the features by columns, with one for each level of a category. The table cannot be used afterwards.
//
// The numbers are transposed into the front of the final arrays. Each column then moves to its place,
// the last first, gaining the entries that its words stand for. No column moves left, so none is overwritten.
func (t *Table) Matrix(threads int) rowblock.Columns {
	entries, cols := t.list.Entries, 0
	for _, j := range t.Features {
		entries += t.Columns[j].wordEntries()
		cols += max(t.Columns[j].levels(), 1)
	}
	numbers := rowblock.Columns{Indices: hugepage.Make[int32](entries), Values: hugepage.Make[float64](entries)}
	t.list.Transpose(&numbers, len(t.Features), 0, threads)
	if entries == t.list.Entries && cols == len(t.Features) {
		return numbers
	}

	m := rowblock.Columns{Offsets: make([]int64, cols+1), Indices: numbers.Indices[:entries], Values: numbers.Values[:entries]}
	m.Offsets[cols] = int64(entries)
	for k := len(t.Features) - 1; k >= 0; k-- {
		c := &t.Columns[t.Features[k]]
		if levels := c.levels(); levels > 0 {
			cols -= levels
			c.placeIndicators(&m, m.Offsets[cols:cols+levels+1])
		} else {
			cols--
			m.Offsets[cols] = c.placeNumbers(&m, numbers.Offsets[k], numbers.Offsets[k+1], m.Offsets[cols+1])
		}
	}
	return m
}

func (c *Column) levels() int {
	if c.odd == nil {
		return 0
	}
	return c.odd.levels
}

// wordEntries counts the non-zeros that the column's words stand for.
func (c *Column) wordEntries() (entries int) {
	for _, w := range c.words() {
		if c.odd.levels > 0 && w.level != noLevel || c.odd.levels == 0 && w.value != 0 {
			entries += w.rows
		}
	}
	return entries
}

// placeIndicators fills a category's columns by a counting sort. Of their offsets, only the last is set beforehand.
func (c *Column) placeIndicators(m *rowblock.Columns, offsets []int64) {
	next := make([]int64, c.odd.levels)
	levelOf := make([]int32, 1+len(c.odd.words)) // by code, and compact enough to stay in cache
	for k, w := range c.odd.words {
		if levelOf[k+1] = w.level; w.level != noLevel {
			next[w.level] += int64(w.rows)
		}
	}
	for l := len(next) - 1; l >= 0; l-- {
		offsets[l] = offsets[l+1] - next[l]
		next[l] = offsets[l]
	}
	for i, code := range c.odd.codes {
		if l := levelOf[code]; l != noLevel {
			m.Indices[next[l]] = int32(i)
			next[l]++
		}
	}
	for e := offsets[0]; e < offsets[len(next)]; e++ {
		m.Values[e] = 1
	}
}

// placeNumbers merges entries from to to−1 with the column's words, so that they end before end, and returns where they start.
func (c *Column) placeNumbers(m *rowblock.Columns, from, to, end int64) (start int64) {
	move := func(row int32) { // the entries below that row
		for ; to > from && m.Indices[to-1] > row; to, end = to-1, end-1 {
			m.Indices[end-1], m.Values[end-1] = m.Indices[to-1], m.Values[to-1]
		}
	}
	if c.odd != nil {
		for i := len(c.odd.codes) - 1; i >= 0; i-- {
			if w := c.wordAt(i); w != nil && w.value != 0 {
				move(int32(i))
				end--
				m.Indices[end], m.Values[end] = int32(i), w.value
			}
		}
	}
	move(-1)
	return end
}
