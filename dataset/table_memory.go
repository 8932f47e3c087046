package dataset

import "cmp"

// What reading a table is charged, in bytes.
const (
	// textBytes is for each byte of a long line or of the sample, which is copied and split in several ways.
	textBytes = 16
	// cellBytes is for a cell that is kept whole.
	cellBytes = 64
	// columnBytes is for a column's cells in the sample, its name, and its place in the indices of names.
	columnBytes = 400
	// peakFactor allows for growing what is kept, and for the matrix that is made from it.
	peakFactor = 2
)

// affordTable refuses a table with too many rows, or that keeps more bytes than the memory limit allows.
func (in *input) affordTable(rows int, bytes int64) error {
	return cmp.Or(in.afford(peakFactor*bytes), in.options.Limits.checkShape(int64(rows), 0))
}
