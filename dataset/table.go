package dataset

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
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

	keepEmpty bool  // a row of empty cells is data
	keepBlank bool  // and so is a blank line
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
	textLabels := o.hasNumberAmongClasses()
	if o.Model == nil {
		for _, name := range o.Categorical {
			j, err := c.find("--categorical", name)
			if err != nil {
				return err
			}
			switch c.roles[j] {
			case asResponse:
				textLabels = true
			case asFeature, asIgnored:
				t.declared[j] = true
			default:
				return fmt.Errorf("--categorical is for features and classes, but %s is the %s", c.label(j), roleNames[c.roles[j]])
			}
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
			column.Text, column.Labels = part == asFolds || part == asResponse && textLabels, part == asResponse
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
	t.keepBlank = o.Model != nil && len(c.roles) == 1 && t.takesGaps()
	return nil
}
