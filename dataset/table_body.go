package dataset

import (
	"errors"
	"fmt"
	"io"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/phrase"
)

func (t *tableReader) readBody(source cells.Source) error {
	for {
		row, err := source.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if err := t.addRow(row); err != nil {
			return err
		}
	}
	if text, ok := source.(*cells.Splitter); ok && text.Swallowed[0] != 0 {
		t.data.notef("%s", swallowedNote(text))
	}
	// Spreadsheets leave empty rows at the end, so these count only if the model can predict them.
	if t.in.options.Model != nil && t.in.options.Response == SkipResponse && t.takesGaps() {
		if err := t.addWaiting(); err != nil {
			return err
		}
	}
	if t.skipped += len(t.waiting); t.skipped > 0 && t.in.options.Model != nil {
		t.data.notef("skipped %s", phrase.Plural(t.skipped, "empty row"))
	}
	return nil
}

func swallowedNote(text *cells.Splitter) string {
	return fmt.Sprintf("quotes join lines %d to %d into one row; if they are rows of their own, remove the quotes", text.Swallowed[0], text.Swallowed[1])
}

func (t *tableReader) addRow(row cells.Row) error {
	s, width, written, used := t.sample, len(t.columns.roles), len(row.Cells), filled(row.Cells)
	switch {
	case s.names != nil && used <= width:
	case used == 0 && (t.keepEmpty && written >= width || t.keepBlank):
		t.waiting = append(t.waiting, row.Line)
		return t.in.affordTable(len(t.waiting), cellBytes*int64(len(t.waiting)))
	case used == 0:
		if written > 0 || s.delimiter == 0 || width == 1 {
			t.skipped++
		}
		return nil
	case s.delimiter != 0 && isComment(row.Cells[0].Text, written, width, s.delimiter):
		return nil
	case t.isHeaderAgain(row.Cells[:used]):
		return fmt.Errorf("%s: the header repeats, as it does when files are joined; remove the copies", s.place(row.Line))
	case used > width || written < width && s.delimiter != 0:
		return fmt.Errorf("%s: the row is ragged: it has %d cells, and the table has %d columns", s.place(row.Line), written, width)
	}
	if err := t.addWaiting(); err != nil {
		return err
	}
	return t.store(row)
}

func (t *tableReader) addWaiting() error {
	for _, line := range t.waiting {
		if err := t.store(cells.Row{Line: line}); err != nil {
			return err
		}
	}
	t.waiting = nil
	return nil
}

func (t *tableReader) isHeaderAgain(row []cells.Cell) bool {
	if len(row) != len(t.header) {
		return false
	}
	for j := len(row) - 1; j > 0; j-- {
		if cells.Clean(row[j].Text) != t.header[j] {
			return false
		}
	}
	first := cells.Clean(row[0].Text)
	return first == t.header[0] || first == "\ufeff"+t.header[0]
}

func (t *tableReader) store(row cells.Row) error {
	c := &t.columns
	if short := len(c.roles) - len(row.Cells); short > 0 {
		t.padded = append(append(t.padded[:0], row.Cells...), make([]cells.Cell, short)...)
		row.Cells = t.padded
	}
	for _, j := range t.spacers {
		if c.faults[j] == nil && filled(row.Cells[j:j+1]) > 0 {
			c.faults[j] = &encode.Fault{Line: row.Line, Cause: "the column has data but no name", Cure: encode.Ignore}
		}
	}
	if len(row.Cells) > 0 && saysTotal(row.Cells[0].Text) {
		t.totalLine = row.Line
	}
	keyBytes := t.data.recordKeys(row.Cells)
	t.table.Add(row)
	return t.in.affordTable(t.table.Rows, t.table.Bytes()+keyBytes)
}
