package kernels

import (
	"fmt"
	"math"
)

// Cause says which rule compressed storage breaks.
type Cause int

// The causes of a [FormatError].
const (
	BadDimension   Cause = iota + 1 // the row or column count is negative or beyond int32
	BadLength                       // indices and values differ in length
	BadOffsets                      // offsets do not rise from 0 to len(values)
	MissingIndices                  // indices is nil, and Column is not full
	OutOfRange                      // Row is not a row of the matrix
	OutOfOrder                      // Row is below the index before it
	Duplicate                       // Row equals the index before it
	NotFinite                       // the value at Row is NaN or infinite
)

// FormatError reports the first fault in compressed storage.
type FormatError struct {
	Column int // from 0, or -1 if the fault is not in one column
	Row    int // the index as stored, for OutOfRange and the causes after it
	Cause  Cause
	Detail string // the cause in words that name neither rows nor columns
}

func (e *FormatError) Error() string { return e.Describe("column", "row") }

// Describe words the error with the given names for the compressed axis and
// the indexed one: "row" and "column" suit CSR.
func (e *FormatError) Describe(major, minor string) string {
	switch {
	case e.Column < 0:
		return e.Detail
	case e.Cause < OutOfRange:
		return fmt.Sprintf("%s %d: %s", major, e.Column, e.Detail)
	}
	return fmt.Sprintf("%s %d, %s %d: %s", major, e.Column, minor, e.Row, e.Detail)
}

func fault(column, row int, cause Cause, format string, args ...any) *FormatError {
	return &FormatError{column, row, cause, fmt.Sprintf(format, args...)}
}

func (c *Columns) check() *FormatError {
	if err := c.checkShape(); err != nil {
		return err
	}
	const block = 1024
	for first, cols := 0, len(c.offsets)-1; first < cols; first += block {
		count := min(block, cols-first)
		offsets := c.offsetsOf(first, count)
		if allFinite(c.values[offsets[0]:offsets[count]]) && (c.indices == nil || c.indicesValid(offsets)) {
			continue
		}
		for j := range count {
			if err := c.checkEntries(first + j); err != nil {
				return err
			}
		}
	}
	return nil
}

func allFinite(values []float64) bool {
	// Adding one to an exponent of all ones carries into the top bit.
	const exponent, one = 0x7ff << 52, 1 << 52
	carry := func(value float64) uint64 { return math.Float64bits(value)&exponent + one }
	var seen uint64
	for ; len(values) >= 4; values = values[4:] {
		seen |= carry(values[0]) | carry(values[1]) | carry(values[2]) | carry(values[3])
	}
	for _, value := range values {
		seen |= carry(value)
	}
	return seen>>63 == 0
}

// indicesValid checks a run of columns with no branch on their lengths: every
// place where an index fails to rise must be the start of a column.
func (c *Columns) indicesValid(offsets []int64) bool {
	start := offsets[0]
	indices := c.indices[start:offsets[len(offsets)-1]]
	if len(indices) == 0 {
		return true
	}
	var falls, outside int64 // outside turns negative at an index out of range
	previous, lastRow := int64(-1), int64(c.rows)-1
	for _, index := range indices {
		row := int64(uint32(index))
		outside |= lastRow - row
		falls += 1 + (previous-row)>>63
		previous = row
	}
	for j, hi := range offsets[1:] {
		lo := offsets[j]
		k := min(lo-start, int64(len(indices)-1))
		fell := 1 + (int64(indices[max(k-1, 0)])-int64(indices[k]))>>63
		falls -= fell & ((lo - hi) >> 63) & ((start - lo) >> 63) // unless empty or first
	}
	return outside >= 0 && falls == 0
}

func (c *Columns) checkShape() *FormatError {
	cols, entries := len(c.offsets)-1, int64(len(c.values))
	switch {
	case c.rows < 0 || c.rows > math.MaxInt32:
		return fault(-1, -1, BadDimension, "dimension %d is outside 0 to %d", c.rows, math.MaxInt32)
	case cols > math.MaxInt32:
		return fault(-1, -1, BadDimension, "dimension %d is outside 0 to %d", cols, math.MaxInt32)
	case c.indices != nil && len(c.indices) != len(c.values):
		return fault(-1, -1, BadLength, "%d indices for %d values", len(c.indices), entries)
	case cols < 0:
		return fault(-1, -1, BadOffsets, "offsets are empty; they must start with 0")
	case c.offsets[0] != 0:
		return fault(-1, -1, BadOffsets, "offsets start at %d, not 0", c.offsets[0])
	case c.offsets[cols] != entries:
		return fault(-1, -1, BadOffsets, "offsets end at %d, but there are %d values", c.offsets[cols], entries)
	}
	for j, hi := range c.offsets[1:] {
		switch lo := c.offsets[j]; {
		case hi < lo:
			return fault(j, -1, BadOffsets, "offsets decrease from %d to %d", lo, hi)
		case hi > entries:
			return fault(j, -1, BadOffsets, "offset %d is beyond the %d values", hi, entries)
		case c.indices == nil && hi-lo != int64(c.rows):
			return fault(j, -1, MissingIndices, "%d values of %d, and no indices", hi-lo, c.rows)
		}
	}
	return nil
}

// checkEntries finds the first fault in column j.
func (c *Columns) checkEntries(j int) *FormatError {
	lo, hi := c.offsets[j], c.offsets[j+1]
	row := -1
	for k, value := range c.values[lo:hi] {
		previous := row
		row = k
		if c.indices != nil {
			row = int(c.indices[lo+int64(k)])
		}
		switch {
		case row < 0 || row >= c.rows:
			return fault(j, row, OutOfRange, "index is out of range for dimension %d", c.rows)
		case row < previous:
			return fault(j, row, OutOfOrder, "index is out of order, after %d", previous)
		case row == previous:
			return fault(j, row, Duplicate, "index is repeated")
		case math.IsNaN(value) || math.IsInf(value, 0):
			return fault(j, row, NotFinite, "value is %v", value)
		}
	}
	return nil
}
