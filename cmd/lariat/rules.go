package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat/dataset"
)

// vectorRule says what a file of numbers must hold.
type vectorRule struct {
	kind   dataset.Side
	demand string
	valid  func(float64) bool
}

var (
	weightRule = vectorRule{dataset.RowNumbers, "finite and not negative", func(v float64) bool { return v >= 0 && !math.IsInf(v, 1) }}
	foldRule   = vectorRule{dataset.RowLabels, "a whole number from 0 up, as every row is held out once", func(v float64) bool { return v >= 0 && v < 1<<53 && v == math.Trunc(v) }}
	factorRule = vectorRule{dataset.ColumnNumbers, "from 0 to inf", func(v float64) bool { return v >= 0 }}
	lowerRule  = vectorRule{dataset.ColumnNumbers, "a number or -inf", func(v float64) bool { return v < math.Inf(1) }}
	upperRule  = vectorRule{dataset.ColumnNumbers, "a number or inf", func(v float64) bool { return v > math.Inf(-1) }}
)

// flag takes a file's name, or a number that meets the rule.
func (r vectorRule) flag(text string) (string, error) {
	if v, err := strconv.ParseFloat(text, 64); err == nil && !r.valid(v) {
		return "", fmt.Errorf("it must be %s, or a file", r.demand)
	}
	return nonEmpty(text)
}

func (r vectorRule) read(ctx context.Context, path string, input *dataFlags, data *source) ([]float64, error) {
	columns, err := input.readSide(ctx, path, r.kind, data)
	if err != nil {
		return nil, err
	}
	values, unit := columns[0].Values, "row"
	if r.kind == dataset.ColumnNumbers {
		unit = "column"
	}
	if k := r.firstInvalid(values); k >= 0 {
		place := data.reword(fmt.Sprint(unit, " ", k))
		return nil, fmt.Errorf("%s: the number for %s is %v, but must be %s", displayName(path), place, values[k], r.demand)
	}
	return values, nil
}

func (r vectorRule) firstInvalid(values []float64) int {
	return slices.IndexFunc(values, func(v float64) bool { return !r.valid(v) })
}

// checkColumn applies the rule to values from the table's own column.
func (r vectorRule) checkColumn(values []float64, noun, column string, data *source) error {
	if k := r.firstInvalid(values); k >= 0 {
		return fmt.Errorf("%s: the %s in row %d of column %q is %v, but must be %s", data.name, noun, data.fileRow(k), column, values[k], r.demand)
	}
	return nil
}
