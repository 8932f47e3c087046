package kernels

import (
	"fmt"
	"math"

	"github.com/lariat-go/lariat/internal/malformed"
)

func fault(column, row int, cause malformed.Cause, format string, args ...any) *malformed.Error {
	return &malformed.Error{Column: column, Row: row, Cause: cause, Detail: fmt.Sprintf(format, args...)}
}

func (c *Columns) check() *malformed.Error {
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

func (c *Columns) checkShape() *malformed.Error {
	cols, entries := len(c.offsets)-1, int64(len(c.values))
	switch {
	case c.rows < 0 || c.rows > math.MaxInt32:
		return fault(-1, -1, malformed.BadDimension, "dimension %d is outside 0 to %d", c.rows, math.MaxInt32)
	case cols > math.MaxInt32:
		return fault(-1, -1, malformed.BadDimension, "dimension %d is outside 0 to %d", cols, math.MaxInt32)
	case c.indices != nil && len(c.indices) != len(c.values):
		return fault(-1, -1, malformed.BadLength, "%d indices for %d values", len(c.indices), entries)
	case cols < 0:
		return fault(-1, -1, malformed.BadOffsets, "offsets are empty; they must start with 0")
	case c.offsets[0] != 0:
		return fault(-1, -1, malformed.BadOffsets, "offsets start at %d, not 0", c.offsets[0])
	case c.offsets[cols] != entries:
		return fault(-1, -1, malformed.BadOffsets, "offsets end at %d, but there are %d values", c.offsets[cols], entries)
	}
	for j, hi := range c.offsets[1:] {
		switch lo := c.offsets[j]; {
		case hi < lo:
			return fault(j, -1, malformed.BadOffsets, "offsets decrease from %d to %d", lo, hi)
		case hi > entries:
			return fault(j, -1, malformed.BadOffsets, "offset %d is beyond the %d values", hi, entries)
		case c.indices == nil && hi-lo != int64(c.rows):
			return fault(j, -1, malformed.MissingIndices, "%d values of %d, and no indices", hi-lo, c.rows)
		}
	}
	return nil
}

// checkEntries finds the first fault in column j.
func (c *Columns) checkEntries(j int) *malformed.Error {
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
			return fault(j, row, malformed.OutOfRange, "index is out of range for dimension %d", c.rows)
		case row < previous:
			return fault(j, row, malformed.OutOfOrder, "index is out of order, after %d", previous)
		case row == previous:
			return fault(j, row, malformed.Duplicate, "index is repeated")
		case math.IsNaN(value) || math.IsInf(value, 0):
			return fault(j, row, malformed.NotFinite, "value is %v", value)
		}
	}
	return nil
}
