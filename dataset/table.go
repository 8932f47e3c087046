package dataset

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/phrase"
)

// isTable reports whether the format is read by readRows, so that the options for tables apply.
func (f Format) isTable() bool { return f == CSV || f == Parquet || f == XLSX }

// tableReader reads a table whose first records have been sampled.
type tableReader struct {
	in      *input
	sample  *tableSample
	data    *Data
	columns tableColumns
	table   encode.Table
	// declared marks the columns that are categories whatever they hold.
	declared []bool
	spacers  []int
	// header has the cells of a header with words, to notice if it comes again.
	header []string

	keepEmpty bool
	waiting   []int // lines of rows with only empty cells, which are data if more follows
	skipped   int   // such rows, and blank lines, that were left out
	totalLine int   // of the last row that calls itself a total
	padded    []cells.Cell
}

func (in *input) readSampled(s *tableSample) (*Data, error) {
	if in.side != nil {
		return &Data{}, in.side.collect(in, s)
	}
	if len(s.records) == 0 && s.names == nil {
		return nil, in.options.checkNotEmpty(0, 0)
	}
	t := &tableReader{in: in, sample: s, data: &Data{IndexBase: 1}}
	t.table.Numbers = in.numbersOf(s)
	offset, err := t.layOut()
	if err != nil {
		return nil, err
	}
	if err := t.readBody(s.from(offset)); err != nil {
		return nil, err
	}
	return t.data, t.finish()
}

func (in *input) numbersOf(s *tableSample) cells.Numbers {
	numbers := cells.Numbers{Given: in.decimalMark(s), Usual: '.', Place: s.place}
	if s.delimiter == ';' {
		numbers.Usual = ','
	}
	return numbers
}

// layOut sets t.columns, and returns where in the sample the body starts.
func (t *tableReader) layOut() (offset int, err error) {
	s, o, c := t.sample, t.in.options, &t.columns
	first, width := 0, len(s.names)
	if s.names == nil {
		if first, width, offset, err = t.findHeader(); err != nil {
			return 0, err
		}
	}
	for _, name := range s.names {
		c.names = append(c.names, cells.Unguard(cells.Clean(name)))
	}
	if err := errors.Join(o.Limits.checkShape(0, int64(width-1)), t.in.affordTable(0, columnBytes*int64(width))); err != nil {
		return 0, err
	}
	c.roles = make([]role, width)
	isEmpty := func(j int) bool {
		return !slices.ContainsFunc(s.records[first:], func(r record) bool { return r.cell(j) != "" })
	}
	if err := c.assign(o, t.data, isEmpty); err != nil {
		return 0, err
	}
	if o.Model == nil {
		t.noteIdentifiers(first)
	} else if c.noResponse != nil {
		return 0, c.noResponse
	}
	if err := t.prepareColumns(first); err != nil {
		return 0, err
	}
	return offset, o.Limits.checkShape(0, int64(len(c.features)))
}

// findHeader returns the first record of data, the number of columns, and where the body starts.
func (t *tableReader) findHeader() (first, width, offset int, err error) {
	s, c := t.sample, &t.columns
	first, isHeader, err := s.findStart(t.in.options, t.data)
	if err != nil {
		return 0, 0, 0, err
	}
	top := s.records[first]
	if first > 0 {
		t.data.notef("skipped the text above %s as a title", s.place(top.line))
	}
	if s.delimiter == ',' && s.isDecimalColumn() && (first > 0 || t.table.Numbers.Given == ',') {
		t.data.notef("the commas are taken to separate two columns; if they are decimal marks, pass --decimal , --delimiter tab")
	}
	if !isHeader {
		if first == 0 && t.in.options.Model != nil && s.delimiter != 0 {
			top.start = 0 // a first row of empty cells needs its prediction too
		}
		if _, fits := layoutFor(t.in.options.remembered(), s.written); fits && s.written > s.width {
			return first, s.written, top.start, nil
		}
		return first, max(s.width, len(top.cells)), top.start, nil
	}
	if c.names = s.headerNames(top); s.hasRowNames(first) {
		c.names = slices.Insert(c.names, 0, "")
	}
	if top.recoded {
		t.data.noteRecoded("the header")
	}
	if len(top.cells) > 1 && slices.ContainsFunc(top.cells, cells.IsWord) {
		t.header = top.cells
	}
	if s.delimiter == 0 { // a sheet may have cells to the right of its header
		c.names = append(c.names, make([]string, max(s.width-len(c.names), 0))...)
	}
	return first + 1, len(c.names), top.end, nil
}

// prepareColumns tells t.table what to collect.
func (t *tableReader) prepareColumns(first int) error {
	o, c := t.in.options, &t.columns
	t.table.Columns, t.table.Features = make([]encode.Column, len(c.roles)), c.features
	t.declared = make([]bool, len(c.roles))
	if o.Model == nil {
		for _, name := range o.Categorical {
			j, err := c.find("--categorical", name)
			if err != nil {
				return err
			}
			if c.roles[j] != asFeature && c.roles[j] != asIgnored {
				return fmt.Errorf("--categorical is for features, but %s is the %s", c.label(j), roleNames[c.roles[j]])
			}
			t.declared[j] = true
		}
	}
	for k, j := range c.features {
		if c.model != nil {
			t.declared[j] = c.model[k].Levels != nil
		}
		t.table.Columns[j].Text = t.declared[j] || o.Model == nil && t.sample.holdsWords(j, first)
	}
	for j, part := range c.roles {
		switch column := &t.table.Columns[j]; part {
		case asResponse, asExtra, asWeights, asOffsets, asFolds:
			column.Text, column.Labels = part == asFolds, part == asResponse
			if part != asResponse || o.Response != SkipResponse && o.Labels == "" {
				t.table.Others = append(t.table.Others, j)
			}
		case asIndex, asIgnored, asNothing:
			t.data.addKeys(j, c.place(j).Name, part == asIndex)
		case asSpacer:
			t.spacers = append(t.spacers, j)
		}
	}
	t.keepEmpty = o.Model != nil || t.missingRule() != MissingError && c.response == noColumn
	return nil
}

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
	case used == 0 && t.keepEmpty && (written >= width || width == 1 && t.in.options.Model != nil):
		t.waiting = append(t.waiting, row.Line)
		return t.in.affordTable(len(t.waiting), cellBytes*int64(len(t.waiting)))
	case used == 0:
		if written > 0 || s.delimiter == 0 {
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
