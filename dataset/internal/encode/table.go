package encode

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// Table collects rows. Its columns are numbered as the cells of a row are.
type Table struct {
	Numbers cells.Numbers
	Columns []Column
	// Features lists the columns that go into the matrix, in its order, and Others those kept as Values.
	Features, Others []int
	Rows             int

	list  rowblock.List // the features' numbers
	row   []float64
	texts []int // the features that are Text
	bytes int64
}

// Add stores a row that has a cell for every column.
func (t *Table) Add(row cells.Row) {
	if t.row == nil {
		t.row = make([]float64, len(t.Features))
		t.texts = slices.DeleteFunc(slices.Clone(t.Features), func(j int) bool { return !t.Columns[j].Text })
	}
	for _, j := range t.texts {
		t.Columns[j].oddities().codeOf.expect(row.Cells[j].Text)
	}
	for k, j := range t.Features {
		t.row[k] = t.read(&t.Columns[j], &row.Cells[j], row.Line)
	}
	for _, j := range t.Others {
		c := &t.Columns[j]
		c.Values = append(c.Values, t.read(c, &row.Cells[j], row.Line))
	}
	if len(t.row) > 0 {
		t.list.AddDense(t.row)
	}
	t.Rows++
}

// Count finds how often each word occurs, and must follow the last Add. Counting as the rows
// arrive would touch every column's words for each row, and so miss the cache.
func (t *Table) Count() {
	for j := range t.Columns {
		if odd := t.Columns[j].odd; odd != nil {
			counts := make([]int32, 1+len(odd.words))
			for _, code := range odd.codes {
				counts[code]++
			}
			for k := range odd.words {
				odd.words[k].rows = int(counts[k+1])
			}
			odd.codeOf = dictionary{}
		}
	}
}

// Bytes estimates the most memory that the rows so far will have needed, once they are a matrix.
func (t *Table) Bytes() int64 {
	return t.bytes + entryBytes*int64(t.list.Entries) + 2*codeBytes*int64(t.Rows)*int64(1+len(t.Others))
}

// DropGaps removes the rows that have a gap in any of the columns. It returns the numbers of the
// rows that are left, or nil if all are.
func (t *Table) DropGaps(columns []int) (kept []int) {
	drop := make([]bool, t.Rows)
	for _, j := range columns {
		if c := &t.Columns[j]; c.odd != nil {
			signs := c.hasPlus()
			for i := range c.odd.codes {
				w := c.wordAt(i)
				drop[i] = drop[i] || w != nil && isGap(w.text, signs)
			}
		}
	}
	if !slices.Contains(drop, true) {
		return nil
	}
	kept = []int{}
	for i, dropped := range drop {
		if !dropped {
			kept = append(kept, i)
		}
	}
	for j := range t.Columns {
		t.Columns[j].keep(drop)
	}
	t.dropNumbers(drop)
	t.Count()
	t.Rows = len(kept)
	return kept
}

func (c *Column) keep(drop []bool) {
	c.Values = without(c.Values, drop)
	if c.odd != nil {
		c.odd.codes = without(c.odd.codes, drop)
	}
}

func without[T any](values []T, drop []bool) []T {
	kept := values[:0]
	for i, v := range values {
		if !drop[i] {
			kept = append(kept, v)
		}
	}
	return kept
}

func (t *Table) dropNumbers(drop []bool) {
	blocks := t.list.Blocks
	t.list = rowblock.List{}
	for _, b := range blocks {
		kept, start := rowblock.Block{Ends: b.Ends[:0], Columns: b.Columns[:0], Values: b.Values[:0]}, 0
		for _, end := range b.Ends {
			if !drop[0] {
				kept.Columns, kept.Values = append(kept.Columns, b.Columns[start:end]...), append(kept.Values, b.Values[start:end]...)
				kept.Ends = append(kept.Ends, len(kept.Values))
			}
			drop, start = drop[1:], end
		}
		t.list.AddBlock(kept)
	}
}

// Summary describes a feature's numbers, without its gaps.
type Summary struct{ Min, Max, Mean float64 }

// Summaries has an entry for each feature, which is NaN if it has no numbers.
func (t *Table) Summaries() []Summary {
	type totals struct {
		Summary
		cells, nonZeros int
		sum             float64
	}
	all := make([]totals, len(t.Features))
	add := func(s *totals, v float64, times int) {
		s.Min, s.Max, s.nonZeros = min(s.Min, v), max(s.Max, v), s.nonZeros+times
		s.sum += v * float64(times)
		s.Mean += v / float64(s.cells) * float64(times) // in case the sum overflows
	}
	for k, j := range t.Features {
		n := t.Census(&t.Columns[j])
		all[k] = totals{Summary: Summary{Min: math.Inf(1), Max: math.Inf(-1)}, cells: n.Numbers + n.YesNo}
		for _, w := range t.Columns[j].words() {
			if w.value != 0 && w.rows > 0 {
				add(&all[k], w.value, w.rows)
			}
		}
	}
	for _, b := range t.list.Blocks {
		for e, k := range b.Columns {
			add(&all[k], b.Values[e], 1)
		}
	}
	summaries := make([]Summary, len(all))
	for k, s := range all {
		if s.nonZeros < s.cells {
			add(&s, 0, 1)
		}
		if !math.IsInf(s.sum, 0) {
			s.Mean = s.sum / float64(s.cells)
		}
		s.Mean = min(max(s.Mean, s.Min), s.Max) // so that a constant column stays constant
		summaries[k] = s.Summary
	}
	return summaries
}

// Fill gives the column's gaps a value.
func (c *Column) Fill(v float64) {
	words := c.words()
	for k := range words {
		if cells.IsMissing(words[k].text) {
			words[k].value = v
		}
	}
}
