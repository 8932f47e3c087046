// Package cells is the lowest layer of reading a table: rows of cells, whatever
// file they come from, and what the text of one cell means.
package cells

import (
	"math"
	"strconv"
)

// A Source yields the rows of a table. Package dataset's readRows puts any Source through the
// same steps as delimited text: title, header, response, categories, missing values and limits.
type Source interface {
	// Names returns the columns' names if the format stores them, as Parquet does. Every row
	// is then data, even an empty one, and a column named __index_level_0__ is a row index.
	// If it returns nil, as for a workbook, the title and header are looked for among the rows.
	Names() []string
	// Next returns io.EOF after the last row. The row, with its text, need only last until the
	// next call. It may leave off empty cells at its end.
	Next() (Row, error)
	// Place words a Row.Line for a message, as in "line 7" or `sheet "Sales", row 7`.
	Place(line int) string
}

// Row is one record.
type Row struct {
	Cells []Cell
	// Line is positive and increases from row to row. Only Source.Place interprets it.
	Line int
}

// Cell is text, or a number that the format stored as one. The zero Cell is missing, and so is a NaN.
// Give a boolean as the text "true" or "false", and a date or time as ISO 8601 text.
type Cell struct {
	Text     string
	Number   float64
	IsNumber bool
}

// String returns the text, or the number as the shortest text that reads back to it.
func (c Cell) String() string {
	switch {
	case !c.IsNumber:
		return c.Text
	case math.IsNaN(c.Number):
		return ""
	case c.Number == math.Trunc(c.Number) && math.Abs(c.Number) < 1<<63:
		return strconv.FormatInt(int64(c.Number), 10)
	}
	return strconv.FormatFloat(c.Number, 'g', -1, 64)
}
