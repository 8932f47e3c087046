package dataset

import (
	"context"
	"fmt"
	"strconv"
)

// Column is one of a table's columns of numbers. Without a header it has no name.
type Column struct {
	Name   string
	Values []float64
}

// ReadColumns reads every column of a table or a matrix, such as several responses, and returns
// notes as [Data] has them. Of the options, only Decimal, Encoding and Limits apply.
func ReadColumns(ctx context.Context, path string, options Options) (columns []Column, notes []string, err error) {
	o, err := Options{Decimal: options.Decimal, Encoding: options.Encoding, Limits: options.Limits, Response: SkipResponse, onlyFeatures: true}.resolved()
	if err != nil {
		return nil, nil, err
	}
	in, err := openInput(ctx, path, o)
	if err != nil {
		return nil, nil, err
	}
	defer in.close()
	if in.format == LIBSVM {
		in.format = CSV // one number a line could be either
	}
	data, err := in.load()
	if err != nil {
		return nil, nil, err
	}
	defer data.Close()
	rows, cols := data.X.Dims()
	if int64(rows)*int64(cols) > int64(o.Limits.Rows) {
		return nil, nil, in.explain(fmt.Errorf("%d × %d values are over the limit of %d; raise it with --max-rows", rows, cols, o.Limits.Rows))
	}
	columns = make([]Column, cols)
	for j := range columns {
		if columns[j].Values = make([]float64, rows); data.ColumnNames != nil {
			columns[j].Name = data.ColumnNames[j]
		}
	}
	data.X.DoNonZero(func(i, j int, v float64) { columns[j].Values[i] = v })
	return columns, data.Notes, nil
}

// ReadGroups reads a file as [ReadNumbers] does, but of labels, which may be words. It numbers
// them from 0 as they first appear.
func ReadGroups(ctx context.Context, path string, options Options) ([]int, error) {
	o, err := options.resolved()
	if err != nil {
		return nil, err
	}
	var labels []string
	data, err := readVector(ctx, path, o, func(cells []cell, _ *numberReader) (*Data, error) {
		for _, c := range cells {
			if c.text == "" {
				return nil, fmt.Errorf("line %d: %w", c.line, errMissing)
			}
			labels = append(labels, c.text)
		}
		return &Data{}, nil
	})
	if err != nil {
		return nil, err
	}
	for _, v := range data.Y {
		labels = append(labels, strconv.FormatFloat(v, 'g', -1, 64))
	}
	groups, numbers := make([]int, len(labels)), map[string]int{}
	for k, label := range labels {
		if v, err := strconv.ParseFloat(label, 64); err == nil {
			label = strconv.FormatFloat(v, 'g', -1, 64) // 1 and 1.0 are one label
		}
		if _, found := numbers[label]; !found {
			numbers[label] = len(numbers)
		}
		groups[k] = numbers[label]
	}
	return groups, nil
}
