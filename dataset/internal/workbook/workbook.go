// Package workbook reads the rows of one sheet of an .xlsx file, through excelize.
//
// That library's row reader ends silently at damaged XML, does not say which cells are text,
// booleans or dates, and allocates without limit. So a scan of the XML comes first.
package workbook

import (
	"archive/zip"
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/untrusted"
	"github.com/lariat-go/lariat/internal/decimal"
)

const what = "workbook"

// copiesOfPart allows for a part's bytes, and for the buffers and strings that are made from them.
const copiesOfPart = 4

// Reader is a [cells.Source].
type Reader struct {
	// Sheet is the one being read, among Sheets.
	Sheet  string
	Sheets []string
	// Unsaved counts the sheet's formulas whose results the file lacks. They read as missing.
	Unsaved int

	budget  untrusted.Budget
	rows    *excelize.Rows
	dates   *dateStyles
	marks   []mark // those not yet reached
	lastRow int
	row     cells.Row
}

// Open starts on the named sheet, or on the first if name is empty. The archive is that of file.
func Open(file *io.SectionReader, archive *zip.Reader, name string, budget untrusted.Budget) (r *Reader, err error) {
	defer budget.Recover(what, &err)
	size := file.Size()
	for _, part := range archive.File {
		size += copiesOfPart * int64(part.UncompressedSize64)
	}
	if err := budget.Hold(size); err != nil {
		return nil, err
	}
	book, err := scanBook(archive, name, budget)
	if err != nil {
		return nil, err
	}
	// With these limits nothing goes to a temporary file, and so nothing needs closing.
	f, err := excelize.OpenReader(io.NewSectionReader(file, 0, file.Size()),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: size, UnzipXMLSizeLimit: size})
	if err != nil {
		return nil, damaged("%v", err)
	}
	for _, part := range book.unscanned {
		f.Pkg.Delete(part)
	}
	r = &Reader{
		Sheet: book.sheet, Sheets: book.sheets, Unsaved: book.scan.unsaved,
		budget: budget, marks: book.scan.marks, lastRow: book.scan.lastRow,
	}
	if r.dates, err = newDateStyles(f); err == nil {
		r.rows, err = f.Rows(r.Sheet)
	}
	if err != nil {
		return nil, damaged("%v", err)
	}
	return r, nil
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the "+what+" is damaged: "+format, args...)
}

// Names implements [cells.Source].
func (r *Reader) Names() []string { return nil }

// Place implements [cells.Source].
func (r *Reader) Place(line int) string { return fmt.Sprintf("sheet %.40q, row %d", r.Sheet, line) }

// Next implements [cells.Source]. It ends at the last row that holds anything.
func (r *Reader) Next() (_ cells.Row, err error) {
	defer r.budget.Recover(what, &err)
	if r.row.Line == r.lastRow {
		return cells.Row{}, io.EOF
	}
	if err := r.budget.Hold(0); err != nil {
		return cells.Row{}, err
	}
	r.row.Line++
	if !r.rows.Next() {
		return cells.Row{}, damaged("%s cannot be read", r.Place(r.row.Line))
	}
	texts, err := r.rows.Columns()
	if err != nil {
		return cells.Row{}, damaged("%s: %v", r.Place(r.row.Line), err)
	}
	r.row.Cells = r.row.Cells[:0]
	for j, text := range texts {
		r.row.Cells = append(r.row.Cells, r.cell(text, r.markAt(r.row.Line, j+1)))
	}
	return r.row, nil
}

// markAt returns a cell's mark, which is zero for a plain number. Cells must be asked for in order.
func (r *Reader) markAt(row, column int) mark {
	for ; len(r.marks) > 0; r.marks = r.marks[1:] {
		switch m := r.marks[0]; {
		case int(m.row) == row && int(m.column) == column:
			return m
		case int(m.row) > row || int(m.row) == row && int(m.column) > column:
			return mark{}
		}
	}
	return mark{}
}

func (r *Reader) cell(text string, m mark) cells.Cell {
	value, isNumber := decimal.Parse(text)
	switch {
	case m.kind == textCell || !isNumber:
		return cells.Cell{Text: text}
	case m.kind == booleanCell:
		return cells.Cell{Text: strconv.FormatBool(value != 0)}
	case r.dates.has(int(m.style)):
		return r.dates.cell(value)
	}
	return cells.Cell{Number: value, IsNumber: true}
}
