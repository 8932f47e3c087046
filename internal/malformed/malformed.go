// Package malformed finds and describes faults in compressed sparse storage. Its callers
// reword them or tell them apart.
package malformed

import "fmt"

// Cause says which rule compressed storage breaks.
type Cause int

// The causes of an [Error].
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

// Error reports the first fault in compressed storage.
type Error struct {
	Column int // from 0, or -1 if the fault is not in one column
	Row    int // the index as stored, for OutOfRange and the causes after it
	Cause  Cause
	Detail string // the cause in words that name neither rows nor columns
	ByRows bool   // the storage is of the transpose, so Column is a row and Row a column
}

func (e *Error) Error() string {
	switch {
	case !e.ByRows:
		return e.Describe("column", "row")
	case e.Cause == NotFinite: // a bad value reads the same in every layout
		return fmt.Sprintf("column %d, row %d: %s", e.Row, e.Column, e.Detail)
	}
	return e.Describe("row", "column")
}

// Describe words the error with the given names for the compressed axis and
// the indexed one: "row" and "column" suit CSR.
func (e *Error) Describe(major, minor string) string {
	switch {
	case e.Column < 0:
		return e.Detail
	case e.Cause < OutOfRange:
		return fmt.Sprintf("%s %d: %s", major, e.Column, e.Detail)
	}
	return fmt.Sprintf("%s %d, %s %d: %s", major, e.Column, minor, e.Row, e.Detail)
}
