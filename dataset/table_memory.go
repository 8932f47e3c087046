package dataset

import (
	"cmp"
	"fmt"
)

// What reading a table is charged, in bytes.
const (
	// textBytes is for each byte of a long line or of the sample, which is copied and split in several ways.
	textBytes = 16
	// cellBytes is for a cell that is kept whole.
	cellBytes = 64
	// columnBytes is for a column's cells in the sample, its name, and its place in the indices of names.
	columnBytes = 400
	// A table may take freeBytes plus bytesPerStored times its file, which text that is not compressed never reaches.
	freeBytes, bytesPerStored = 256 << 20, 500
)

// affordTable refuses a table with too many rows, or that takes far more memory than its file's size accounts for.
func (in *input) affordTable(rows int, bytes int64) error {
	limits := &in.options.Limits
	if limit := cmp.Or(limits.DecompressedBytes, freeBytes+bytesPerStored*max(in.size, in.stored)); bytes > max(limit, freeBytes) {
		return fmt.Errorf("the table needs more memory than the limit of %d bytes; raise it with --max-decompressed-bytes", max(limit, freeBytes))
	}
	return limits.checkShape(int64(rows), 0)
}
