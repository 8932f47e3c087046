package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/phrase"
)

// Side says what a file that goes beside the data holds.
type Side int

const (
	// RowNumbers is a number for each row, such as its weight. It may be infinite.
	RowNumbers Side = iota
	// RowLabels is a label for each row, such as its fold. Labels that are all numbers stay so, and others are numbered from 0.
	RowLabels
	// RowTable is one or more finite numbers for each row, such as several responses.
	RowTable
	// ColumnNumbers is as RowNumbers, for each column.
	ColumnNumbers
	// ColumnLabels is as RowLabels, for each column.
	ColumnLabels

	rowResponse // numbers or classes
)

func (s Side) perColumn() bool  { return s == ColumnNumbers || s == ColumnLabels }
func (s Side) takesWords() bool { return s == RowLabels || s == ColumnLabels || s == rowResponse }

var sideNouns = [...]string{"number", "label", "row", "number", "label", "label"}

// ReadSide reads a file that goes with d's rows or columns, and returns one column unless it is a RowTable.
// The file is read as a table or a matrix is. If it names or indexes its values, they are matched to d or refused.
// Values for rows that d left out are left out too. Notes are added to d's. Of the options, only Decimal, Encoding, Limits and Model apply.
func (d *Data) ReadSide(ctx context.Context, path string, kind Side, options Options) ([]Column, error) {
	o, err := options.resolved()
	switch {
	case err != nil:
		return nil, err
	case d == nil || d.X == nil:
		return nil, errors.New("there is no data")
	case kind < RowNumbers || kind > ColumnLabels:
		return nil, fmt.Errorf("unknown kind of side file %d", kind)
	}
	rows, cols := d.X.Dims()
	f, unit := &sideFile{kind: kind, data: d, count: rows + d.dropped}, "row"
	if kind.perColumn() {
		f.count, unit = cols, "column"
	}
	columns, err := f.read(ctx, path, o)
	if err != nil {
		return nil, err
	}
	if !f.isWhole() {
		return nil, fmt.Errorf("%s has %s, but %s has %s", f.name, phrase.Plural(len(f.rows), sideNouns[kind]), cmp.Or(d.name, "the data"), phrase.Plural(f.count, unit))
	}
	return columns, f.arrange(columns)
}

// ReadNumbers reads a file of one number a line, such as weights or penalty
// factors. It accepts "inf" and "-inf", and skips blank lines, # comments and a header. A .npy or
// Matrix Market file of one finite row or column does as well. Of the options, only
// Decimal, Encoding and Limits apply. An index must count the lines: [Data.ReadSide] matches others.
func ReadNumbers(ctx context.Context, path string, options Options) ([]float64, error) {
	o, err := options.resolved()
	if err != nil {
		return nil, err
	}
	f := &sideFile{kind: RowNumbers, data: &Data{}, count: anyCount}
	columns, err := f.read(ctx, path, o)
	if err == nil {
		err = f.arrange(columns)
	}
	if err != nil {
		return nil, err
	}
	return columns[0].Values, nil
}

// readLabels gives d, which has that many rows, the response in o.Labels.
func (d *Data) readLabels(ctx context.Context, o *Options, rows int) error {
	f := &sideFile{kind: rowResponse, data: d, count: rows + d.dropped}
	columns, err := f.read(ctx, o.Labels, o)
	if err != nil {
		return err
	}
	if !f.isWhole() {
		return fmt.Errorf("%s: there are %d rows, but %s has %d labels", d.name, f.count, o.Labels, len(f.rows))
	}
	err = f.arrange(columns)
	if d.Y = columns[0].Values; d.Kept != nil && err == nil {
		d.dropEmptyClasses()
	}
	return err
}

// isWhole reports whether the file has the right number of values, or names by which to tell.
func (f *sideFile) isWhole() bool { return f.fits(len(f.rows)) || f.keys != nil && f.kind.perColumn() }

// read returns the file's values in its own order.
func (f *sideFile) read(ctx context.Context, path string, o *Options) ([]Column, error) {
	in, err := openInput(ctx, path, &Options{Decimal: o.Decimal, Encoding: o.Encoding, Limits: o.Limits, Model: o.Model, Threads: 1})
	if err != nil {
		return nil, err
	}
	defer in.close()
	f.name = in.name
	columns, err := f.parse(in)
	if err != nil {
		return nil, in.explain(err)
	}
	if o.Model == nil && !f.kind.perColumn() {
		f.noteFeatures(columns)
	}
	return columns, nil
}

func (f *sideFile) parse(in *input) ([]Column, error) {
	if in.side = f; in.format == LIBSVM {
		in.format = CSV // one number a line could be either
	}
	data, err := in.parse()
	if err != nil {
		return nil, err
	}
	defer data.Close()
	for _, note := range data.Notes {
		f.notef("%s", note)
	}
	if data.X != nil {
		if err := f.collectMatrix(in, data); err != nil {
			return nil, err
		}
	}
	if len(f.rows) == 0 {
		return nil, errors.New("the file has no values")
	}
	columns := make([]Column, len(f.rows[0].Cells))
	for j := range columns {
		if f.header != nil {
			columns[j].Name = f.header[j]
		}
		if f.kind.takesWords() {
			columns[j].Values, err = f.labels(in.options)
		} else {
			columns[j].Values, err = f.values(j)
		}
		if err != nil {
			return nil, err
		}
	}
	note, err := f.numbers.Finish()
	if note != "" {
		f.notef("%s", note)
	}
	return columns, err
}

func (f *sideFile) notef(format string, args ...any) {
	f.data.notef("%s: %s", f.name, fmt.Sprintf(format, args...))
}

func (f *sideFile) values(j int) ([]float64, error) {
	values := make([]float64, len(f.rows))
	for i, row := range f.rows {
		var err error
		if values[i], err = f.number(row.Cells[j], row.Line); err != nil {
			return nil, fmt.Errorf("%s: %w", f.numbers.Place(row.Line), err)
		}
	}
	return values, nil
}

var infinities = map[string]int{"inf": 1, "+inf": 1, "infinity": 1, "-inf": -1, "-infinity": -1}

func (f *sideFile) number(cell cells.Cell, line int) (float64, error) {
	if cell.IsNumber && numeric.Finite(cell.Number) {
		return cell.Number, nil
	}
	if v, ok := f.numbers.Quick(cell.Text); ok {
		return v, nil
	}
	text := cells.Clean(cell.String())
	if sign, ok := infinities[strings.ToLower(text)]; ok && f.kind != RowTable {
		return math.Inf(sign), nil
	}
	if v, ok := cells.Bool(text); ok {
		return v, nil
	}
	if v, ok := cells.YesNo(text); ok {
		return v, nil
	}
	v, _, err := f.numbers.Read(text, line)
	return v, err
}

// labels reads the one column as a table's response or folds would be.
func (f *sideFile) labels(o *Options) ([]float64, error) {
	table := encode.Table{Numbers: f.numbers, Columns: []encode.Column{{Text: f.kind != rowResponse || o.hasNumberAmongClasses(), Labels: true}}, Others: []int{0}}
	for _, row := range f.rows {
		table.Add(row)
	}
	table.Count()
	f.numbers = table.Numbers
	column := &table.Columns[0]
	n := table.Census(column)
	fault := n.GapFault(table.Rows)
	if f.kind == rowResponse {
		fault = cmp.Or(responseFault(column, n), fault)
	}
	if fault != nil {
		return nil, fmt.Errorf("%s: %s", f.numbers.Place(fault.Line), fault.Cause)
	}
	if column.Recoded() {
		f.data.noteRecoded(f.name)
	}
	if f.kind == rowResponse {
		f.data.setResponse(column, n, o)
	} else {
		column.Groups()
	}
	return column.Values, nil
}
