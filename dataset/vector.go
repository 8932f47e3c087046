package dataset

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// ReadNumbers reads a file of one number a line, such as weights or penalty
// factors. It accepts "inf" and "-inf", and skips blank lines and # comments. A .npy or
// Matrix Market file of one finite row or column does as well. Of the options, only
// Decimal, Encoding and Limits apply.
func ReadNumbers(ctx context.Context, path string, options Options) ([]float64, error) {
	o, err := options.resolved()
	if err != nil {
		return nil, err
	}
	data, err := readVector(ctx, path, o, func(cells []cell, numbers *numberReader) (*Data, error) {
		values := make([]float64, len(cells))
		for k, c := range cells {
			switch strings.ToLower(c.text) {
			case "inf", "+inf", "infinity":
				values[k] = math.Inf(1)
			case "-inf", "-infinity":
				values[k] = math.Inf(-1)
			default:
				if values[k], err = numbers.read(c.text, c.line); err != nil {
					return nil, fmt.Errorf("line %d: %w", c.line, err)
				}
			}
		}
		return &Data{Y: values}, nil
	})
	if err != nil {
		return nil, err
	}
	return data.Y, nil
}

// asLabels interprets cells as the response of a matrix with the given rows.
func asLabels(rows int, o *Options) interpreter {
	return func(cells []cell, numbers *numberReader) (*Data, error) {
		// A header is a line too many, in words that do not come again.
		first := cells[0].text
		if len(cells) == rows+1 && !looksNumeric(first) && !isMissing(first) &&
			!slices.ContainsFunc(cells[1:], func(c cell) bool { return c.text == first }) {
			cells = cells[1:]
		}
		response := newResponseReader(numbers, o)
		for _, c := range cells {
			if err := response.add(c.text, c.line); err != nil {
				return nil, fmt.Errorf("line %d: %w", c.line, err)
			}
		}
		data := &Data{}
		return data, response.store(data)
	}
}

// cell is the value on one line.
type cell struct {
	text string
	line int
}

// An interpreter makes a response from the cells of a text file, of which
// there is at least one.
type interpreter func([]cell, *numberReader) (*Data, error)

// readVector returns data that has only a response.
func readVector(ctx context.Context, path string, o *Options, interpret interpreter) (*Data, error) {
	in, err := openInput(ctx, path, &Options{Decimal: o.Decimal, Encoding: o.Encoding, Limits: o.Limits, Threads: 1})
	if err != nil {
		return nil, err
	}
	defer in.close()
	data, err := in.vector(interpret)
	if err != nil {
		return nil, in.explain(err)
	}
	return data, nil
}

func (in *input) vector(interpret interpreter) (*Data, error) {
	if in.format != CSV && in.format != LIBSVM {
		return in.matrixAsVector()
	}
	cells, err := in.cellPerLine()
	if err != nil {
		return nil, err
	}
	numbers := &numberReader{given: byte(in.options.Decimal), usual: '.'}
	data, err := interpret(cells, numbers)
	if err != nil {
		return nil, err
	}
	if use := numbers.comma; use.line != 0 && numbers.given == 0 {
		return nil, fmt.Errorf("line %d: %q could be one number or two: if the comma is a decimal mark, say so with --decimal", use.line, use.example)
	}
	return data, nil
}

func (in *input) matrixAsVector() (*Data, error) {
	data, err := in.parse()
	if err != nil {
		return nil, err
	}
	defer data.Close()
	rows, cols := data.X.Dims()
	if min(rows, cols) != 1 {
		return nil, fmt.Errorf("expected one row or column, but the matrix is %d × %d", rows, cols)
	}
	values := make([]float64, rows*cols)
	data.X.DoNonZero(func(i, j int, v float64) { values[i+j] = v })
	return &Data{Y: values}, nil
}

func (in *input) cellPerLine() ([]cell, error) {
	var cells []cell
	lines, indexed := in.lines(), false
	for {
		line, err := lines.next()
		switch {
		case errors.Is(err, io.EOF) && len(cells) == 0:
			return nil, errors.New("the file has no values")
		case errors.Is(err, io.EOF):
			return cells, nil
		case err != nil:
			return nil, err
		case line[0] == '#' && !isMissing(string(line)):
			continue
		}
		if err := in.options.Limits.checkShape(int64(len(cells)), 0); err != nil {
			return nil, err
		}

		// pandas and R save a vector beside an unnamed column of row numbers.
		text := string(line)
		if len(cells) == 0 && (strings.HasPrefix(text, ",") || strings.HasPrefix(text, `"",`)) {
			indexed = true
			continue
		}
		if indexed || text[0] == '"' {
			fields, err := csv.NewReader(strings.NewReader(text)).Read()
			if err != nil || indexed && len(fields) != 2 || !indexed && len(fields) != 1 {
				return nil, lines.errorf("expected one value, found %.40q", text)
			}
			text = fields[len(fields)-1]
		}
		cells = append(cells, cell{cleanCell(text), lines.number})
	}
}
