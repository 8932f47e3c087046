package malformed

import (
	"fmt"
	"math"
)

// Storage is compressed storage that has yet to be checked. Column j holds
// Values[Offsets[j]:Offsets[j+1]], at the rows in the same range of Indices.
type Storage[V float32 | float64] struct {
	Rows    int
	Offsets []int64
	Indices []int32 // nil only if every column is full
	Values  []V
}

func fault(column, row int, cause Cause, format string, args ...any) *Error {
	return &Error{Column: column, Row: row, Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

func (c *Storage[V]) outOfRange(column, row int) *Error {
	return fault(column, row, OutOfRange, "index is out of range for dimension %d", c.Rows)
}

func repeated(column, row int) *Error { return fault(column, row, Duplicate, "index is repeated") }

func notFinite(column, row int, value any) *Error {
	return fault(column, row, NotFinite, "value is %v", value)
}

// Check returns the first fault, or nil. Within a column the indices must increase.
func (c *Storage[V]) Check() *Error {
	if err := c.CheckShape(); err != nil {
		return err
	}
	return c.CheckColumns(0, len(c.Offsets)-1)
}

// CheckColumns checks the entries of the columns from first to end, once CheckShape has passed.
func (c *Storage[V]) CheckColumns(first, end int) *Error {
	const block = 1024
	for ; first < end; first += block {
		count := min(block, end-first)
		offsets := c.Offsets[first : first+count+1]
		if allFinite(c.Values[offsets[0]:offsets[count]]) && (c.Indices == nil || c.indicesValid(offsets)) {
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

func allFinite[V float32 | float64](values []V) bool {
	// Adding one to an exponent of all ones carries into the top bit.
	const exponent, one = 0x7ff << 52, 1 << 52
	carry := func(value V) uint64 { return math.Float64bits(float64(value))&exponent + one }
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
func (c *Storage[V]) indicesValid(offsets []int64) bool {
	start := offsets[0]
	indices := c.Indices[start:offsets[len(offsets)-1]]
	if len(indices) == 0 {
		return true
	}
	var falls, outside int64 // outside turns negative at an index out of range
	previous, lastRow := int64(-1), int64(c.Rows)-1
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

// CheckShape checks all but the entries, which it does not read.
func (c *Storage[V]) CheckShape() *Error {
	cols, entries := len(c.Offsets)-1, int64(len(c.Values))
	switch {
	case c.Rows < 0 || c.Rows > math.MaxInt32:
		return fault(-1, -1, BadDimension, "dimension %d is outside 0 to %d", c.Rows, math.MaxInt32)
	case cols > math.MaxInt32:
		return fault(-1, -1, BadDimension, "dimension %d is outside 0 to %d", cols, math.MaxInt32)
	case c.Indices != nil && len(c.Indices) != len(c.Values):
		return fault(-1, -1, BadLength, "%d indices for %d values", len(c.Indices), entries)
	case cols < 0:
		return fault(-1, -1, BadOffsets, "offsets are empty; they must start with 0")
	case c.Offsets[0] != 0:
		return fault(-1, -1, BadOffsets, "offsets start at %d, not 0", c.Offsets[0])
	case c.Offsets[cols] != entries:
		return fault(-1, -1, BadOffsets, "offsets end at %d, but there are %d values", c.Offsets[cols], entries)
	}
	for j, hi := range c.Offsets[1:] {
		switch lo := c.Offsets[j]; {
		case hi < lo:
			return fault(j, -1, BadOffsets, "offsets decrease from %d to %d", lo, hi)
		case hi > entries:
			return fault(j, -1, BadOffsets, "offset %d is beyond the %d values", hi, entries)
		case c.Indices == nil && hi-lo != int64(c.Rows):
			return fault(j, -1, MissingIndices, "%d values of %d, and no indices", hi-lo, c.Rows)
		}
	}
	return nil
}

// checkEntries finds the first fault in column j.
func (c *Storage[V]) checkEntries(j int) *Error {
	lo, hi := c.Offsets[j], c.Offsets[j+1]
	row := -1
	for k, value := range c.Values[lo:hi] {
		previous := row
		row = k
		if c.Indices != nil {
			row = int(c.Indices[lo+int64(k)])
		}
		switch {
		case row < 0 || row >= c.Rows:
			return c.outOfRange(j, row)
		case row < previous:
			return fault(j, row, OutOfOrder, "index is out of order, after %d", previous)
		case row == previous:
			return repeated(j, row)
		case math.IsNaN(float64(value)) || math.IsInf(float64(value), 0):
			return notFinite(j, row, value)
		}
	}
	return nil
}
