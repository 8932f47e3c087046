package dataset

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/internal/rowblock"
)

// tableReader reads the body of a table.
type tableReader struct {
	limits    Limits
	columns   tableColumns
	records   *csv.Reader
	above     int   // lines before the body
	consumed  int64 // by the records so far
	numbers   numberReader
	response  *responseReader // nil if there is none to read
	rows      rowblock.List
	row       []float64
	ignorable bool // whether the options can leave a column out
	extra     []Column
}

func (in *input) readTable() (*Data, error) {
	sample, err := in.sampleTable()
	if err != nil {
		return nil, err
	}
	if len(sample.records) == 0 {
		return nil, in.options.checkNotEmpty(0, 0)
	}
	o, data := in.options, &Data{IndexBase: 1}
	t := &tableReader{limits: o.Limits, ignorable: !o.onlyFeatures, numbers: numberReader{given: byte(o.Decimal), usual: '.'}}
	if sample.delimiter == ';' {
		t.numbers.usual = ','
	}
	bodyStart, err := t.layOut(sample, o, data)
	if err != nil {
		return nil, err
	}
	if t.columns.response != noColumn && o.Response != SkipResponse && o.Labels == "" {
		t.response = newResponseReader(&t.numbers, o)
	}

	t.above = bytes.Count(sample.text[:bodyStart], []byte{'\n'})
	t.records = newCSVReader(t.limited(io.MultiReader(bytes.NewReader(sample.text[bodyStart:]), in.r)), sample.delimiter)
	if err := t.readBody(); err != nil {
		return nil, err
	}
	if t.response != nil {
		if err := t.response.store(data); err != nil {
			return nil, err
		}
	}
	data.ColumnNames, data.Extra = t.columns.featureNames(), t.extra
	data.X, err = matrixOf(&t.rows, len(t.columns.features), 0, o.Threads)
	return data, err
}

// layOut sets t.columns, and returns where in the sample the body starts.
func (t *tableReader) layOut(s *tableSample, o *Options, data *Data) (bodyStart int, err error) {
	first, isHeader, err := s.findStart(o)
	if err != nil {
		return 0, err
	}
	c, top := &t.columns, s.records[first]
	if first > 0 {
		data.notef("skipped the text above line %d as a title", top.line)
	}
	c.width, bodyStart = max(s.width, len(top.cells)), top.start
	if isHeader {
		c.names = s.headerNames(top)
		if s.hasRowNames(first) {
			c.names = slices.Insert(c.names, 0, "")
		}
		if !s.isUTF8(top) {
			data.notef("the header is not UTF-8, so it is read as Windows-1252; name another encoding with --encoding")
		}
		c.width, bodyStart = len(c.names), top.end
		first++
	}
	if err := o.Limits.checkShape(0, int64(c.width-1)); err != nil {
		return 0, err
	}

	isEmpty := func(j int) bool { return strings.Join(s.column(j, first), "") == "" }
	if err := c.assign(o, data, isEmpty); err != nil {
		return 0, err
	}
	if o.Model == nil && !o.onlyFeatures && slices.Contains(c.features, 0) && s.countsRows(0, first) {
		data.notef("%s counts the rows, and is used as a feature; leave it out with --ignore 1", c.label(0))
	}
	for k, j := range c.extra {
		if t.extra = append(t.extra, Column{}); c.names != nil {
			t.extra[k].Name = c.names[j]
		}
	}
	t.row = make([]float64, len(c.features))
	return bodyStart, o.Limits.checkShape(0, int64(len(c.features)))
}

var errLongRecord = errors.New("the record is too long")

// limited stops a record that never ends, such as one with an unclosed quote.
func (t *tableReader) limited(r io.Reader) io.Reader {
	var supplied int64
	return readerFunc(func(p []byte) (int, error) {
		if supplied-t.consumed-headBytes > int64(t.limits.LineBytes) {
			return 0, errLongRecord
		}
		n, err := r.Read(p)
		supplied += int64(n)
		return n, err
	})
}

func (t *tableReader) readBody() error {
	for line := t.above; ; {
		cells, err := t.records.Read()
		length := t.records.InputOffset() - t.consumed
		t.consumed += length
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return fmt.Errorf("line %d: %w", t.above+fault.StartLine, fault.Err)
		}
		switch {
		case err == io.EOF:
			return t.numbers.finish()
		case errors.Is(err, errLongRecord) || length-1 > int64(t.limits.LineBytes):
			return fmt.Errorf("line %d: %w", line+1, t.limits.lineTooLong())
		case err != nil:
			return err
		}
		line, _ = t.records.FieldPos(0)
		line += t.above
		if err := t.addRecord(cells, line); err != nil {
			return err
		}
	}
}

func (t *tableReader) addRecord(cells []string, line int) error {
	c, filled := &t.columns, len(trimEmptyCells(cells))
	switch {
	case filled == 0 || len(cells) == 1 && c.width > 1 && strings.HasPrefix(cells[0], "# "):
		return nil
	case len(cells) < c.width || filled > c.width:
		return fmt.Errorf("line %d: the row is ragged: it has %d cells, and the table has %d columns", line, len(cells), c.width)
	}
	fault := func(j int, err error) error { return fmt.Errorf("line %d, %s: %w", line, c.label(j), err) }

	for k, j := range c.features {
		v, err := t.number(cells[j], line)
		if err != nil {
			if t.rows.Rows == 0 && t.ignorable && isWord(cleanCell(cells[j])) {
				err = fmt.Errorf("%w; a column of text can be left out with --ignore", err)
			}
			return fault(j, err)
		}
		t.row[k] = v
	}
	for k, j := range c.extra {
		v, err := t.number(cells[j], line)
		if err != nil {
			return fault(j, err)
		}
		t.extra[k].Values = append(t.extra[k].Values, v)
	}
	for _, j := range c.spacers {
		if cleanCell(cells[j]) != "" {
			return fault(j, errors.New("the column has data but no name"))
		}
	}
	if t.response != nil {
		if err := t.response.add(cells[c.response], line); err != nil {
			return fault(c.response, err)
		}
	}
	t.rows.AddDense(t.row)
	return t.limits.checkShape(int64(t.rows.Rows), 0)
}

func (t *tableReader) number(cell string, line int) (float64, error) {
	if v, isBool := boolValue(cell); isBool {
		return v, nil
	}
	return t.numbers.read(cell, line)
}

// boolValue reads the indicators that pandas, R and spreadsheets write.
func boolValue(cell string) (v float64, ok bool) {
	if cell == "" || cell[0] <= '9' {
		return 0, false
	}
	if cell = strings.TrimSpace(cell); strings.EqualFold(cell, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(cell, "false")
}
