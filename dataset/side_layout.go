package dataset

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

const anyCount = -1

// sideFile is a file that goes with the rows or columns of data.
type sideFile struct {
	kind  Side
	data  *Data
	count int // of the values that data needs, or anyCount
	name  string

	rows    []cells.Row // all of one width, and in the end only the values
	header  []string    // nil if there is none
	keys    []string    // one a row, or nil
	keyName string
	numbers cells.Numbers
}

// fits reports whether the data can take that many values. Its table's columns may have one each, whatever their levels.
func (f *sideFile) fits(count int) bool {
	return count == f.count || f.kind.perColumn() && f.data.Reading != nil && count == len(f.data.Reading.Columns)
}

// collect reads all the cells of a table, and sets apart its header and its keys.
func (f *sideFile) collect(in *input, s *tableSample) error {
	f.numbers = in.numbersOf(s)
	source, held := s.from(0), int64(0)
	for {
		row, err := source.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		used := filled(row.Cells)
		if text, isText := source.(*cells.Splitter); used == 0 && s.names == nil && (!isText || !text.Quoted()) {
			continue // but "" is how pandas writes a gap
		}
		row.Cells = slices.Clone(row.Cells[:used])
		held += cloneText(row.Cells) + cellBytes*int64(max(s.width-used, 0))
		if err := in.affordTable(len(f.rows), held); err != nil {
			return err
		}
		f.rows = append(f.rows, row)
	}
	if len(f.rows) == 0 {
		return nil
	}
	if f.header = s.names; f.header == nil && len(s.records) > 0 {
		if f.kind != RowTable && f.standUp() {
			return nil
		}
		f.findHeader(s)
	}
	return f.square(max(s.width, len(f.header), 1))
}

func (f *sideFile) findHeader(s *tableSample) {
	for len(f.rows) > 2 && s.width > 1 && len(f.rows[0].Cells) == 1 && s.isTitle(s.records[0]) && !s.records[0].quoted && f.isWordy(1) {
		f.notef("skipped %s as a title", s.place(f.rows[0].Line))
		f.rows = f.rows[1:]
	}
	for len(f.rows) > 1 && !f.fits(len(f.rows)) && f.isHeader(s) || len(f.rows) > 1 && f.header == nil && f.namesItsColumns(s) {
		if f.header != nil {
			f.notef("skipped the text above %s as a title", s.place(f.rows[0].Line))
		}
		top := newRecord(f.rows[0])
		if f.header, f.rows = s.headerNames(top), f.rows[1:]; len(f.header)+1 == s.width {
			f.header = slices.Insert(f.header, 0, "")
		}
		if f.kind.takesWords() && !s.numeric[s.width-1] && !s.isTitle(top) {
			break // a second word would be a label
		}
	}
}

// isWordy reports whether row i ends in a word.
func (f *sideFile) isWordy(i int) bool {
	row := newRecord(f.rows[i]).cells
	return len(row) > 0 && cells.IsWord(row[len(row)-1])
}

// isHeader reports whether the first row, of which there is one too many, ends in a word that does not come again.
func (f *sideFile) isHeader(s *tableSample) bool {
	top := newRecord(f.rows[0]).cells
	if len(top) == 0 {
		return false
	}
	last := top[len(top)-1]
	if len(top) > 1 && counts(top, 0) { // as pandas names columns
		return f.fits(len(f.rows) - 1)
	}
	if _, isYesNo := cells.YesNo(last); !cells.IsWord(last) || isYesNo {
		return false
	}
	if !s.numeric[s.width-1] && !f.fits(len(f.rows)-1) && len(top) == s.width {
		return false
	}
	return !slices.ContainsFunc(f.rows[1:], func(row cells.Row) bool {
		return len(row.Cells) > 0 && cells.Clean(row.Cells[len(row.Cells)-1].Text) == last
	})
}

// namesItsColumns reports whether the first row can only be a header, however many follow.
func (f *sideFile) namesItsColumns(s *tableSample) bool {
	top := newRecord(f.rows[0]).cells
	switch {
	case s.width == 1 || len(top) == 0:
		return false
	case top[0] == "" || len(top) < s.width && cells.IsWord(top[0]) && s.records[0].quoted:
		return true
	case len(top) != s.width || slices.ContainsFunc(top, func(cell string) bool { return !cells.IsWord(cell) }):
		return false
	}
	return slices.Contains(s.numeric, true) || f.kind.perColumn() && !f.areColumnNames(top[:1])
}

// standUp turns values on one line, which may lie below their columns' names, into one a row.
func (f *sideFile) standUp() bool {
	values := f.rows[len(f.rows)-1]
	switch names := newRecord(f.rows[0]).cells; {
	case len(values.Cells) < 2:
		return false
	case len(f.rows) == 1 && (f.fits(len(values.Cells)) || f.count == anyCount || len(values.Cells) > 2):
	case len(f.rows) == 2 && f.kind.perColumn() && len(names) == len(values.Cells) && f.areColumnNames(names):
		f.keys = names
	default:
		return false
	}
	f.rows = nil
	for j := range values.Cells {
		f.rows = append(f.rows, cells.Row{Cells: values.Cells[j : j+1], Line: values.Line})
	}
	return true
}

// square gives every row the width, and takes off the column of keys.
func (f *sideFile) square(width int) error {
	if f.header != nil {
		f.header = append(f.header, make([]string, width-len(f.header))...)
	}
	for i, row := range f.rows {
		if len(row.Cells) > width {
			return fmt.Errorf("%s: the row is ragged: it has %d cells, and the file has %d columns", f.numbers.Place(row.Line), len(row.Cells), width)
		}
		f.rows[i].Cells = append(row.Cells, make([]cells.Cell, width-len(row.Cells))...)
	}
	key := slices.IndexFunc(f.header, storedIndex.MatchString)
	switch {
	case key >= 0 && width > 1 && (width == 2 || f.kind == RowTable):
	case width == 1 || f.kind == RowTable && !f.startsWithKeys():
		return nil
	case width == 2 && f.header != nil && f.data.keysNamed(f.header[1]) != nil && identifierName.MatchString(f.header[1]),
		width == 2 && f.kind == ColumnNumbers && len(f.rows) > 0 && f.areColumnNames([]string{cells.Clean(f.rows[0].Cells[1].Text)}):
		key = 1
	case f.kind == RowTable || width == 2:
		key = 0
	case width == 3 && f.header != nil && unnamed.MatchString(f.header[0]): // the index that a data frame adds to its keys
		f.takeColumn(0)
		key = 0
	default:
		return fmt.Errorf("the file has %d columns, but should have one value a line, with at most a name or an index before it", width)
	}
	f.keyName, f.keys = f.takeColumn(key)
	return nil
}

// startsWithKeys reports whether the first of several columns tells the rows apart, and so is not one of the values.
func (f *sideFile) startsWithKeys() bool {
	if f.header == nil || len(f.rows) == 0 {
		return false
	}
	name := f.header[0]
	return unnamed.MatchString(name) || identifierName.MatchString(name) || f.data.keysNamed(name) != nil && cells.IsWord(cells.Clean(f.rows[0].Cells[0].String()))
}

func (f *sideFile) takeColumn(j int) (name string, column []string) {
	if f.header != nil {
		name, f.header = f.header[j], slices.Delete(slices.Clone(f.header), j, j+1)
	}
	for i, row := range f.rows {
		column = append(column, cells.Clean(row.Cells[j].String()))
		f.rows[i].Cells = slices.Delete(row.Cells, j, j+1)
	}
	return name, column
}

// collectMatrix takes the values of a format that has no table.
func (f *sideFile) collectMatrix(in *input, data *Data) error {
	rows, cols := data.X.Dims()
	if f.kind != RowTable {
		if min(rows, cols) != 1 {
			return fmt.Errorf("expected one row or column, but the matrix is %d × %d", rows, cols)
		}
		if rows == 1 && cols > 1 {
			f.keys = data.ColumnNames
		}
		rows, cols = rows*cols, 1
	} else {
		f.header = data.ColumnNames
	}
	if err := in.affordTable(rows, cellBytes*int64(rows)*int64(cols)); err != nil || cols == 0 {
		return err
	}
	all := slices.Repeat([]cells.Cell{{IsNumber: true}}, rows*cols)
	data.X.DoNonZero(func(i, j int, v float64) { all[i*cols+j].Number = v })
	for row := range slices.Chunk(all, cols) {
		f.rows = append(f.rows, cells.Row{Cells: row, Line: len(f.rows) + 1})
	}
	f.numbers = arrayNumbers()
	return nil
}

// arrayNumbers reads the cells of a matrix or an array, which has rows and not lines.
func arrayNumbers() cells.Numbers {
	return cells.Numbers{Usual: '.', Place: func(row int) string { return "row " + strconv.Itoa(row) }}
}
