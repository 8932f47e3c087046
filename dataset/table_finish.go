package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/phrase"
	"github.com/lariat-go/lariat/internal/reading"
	"github.com/lariat-go/lariat/internal/rowblock"
)

func (t *tableReader) missingRule() MissingRule {
	o := t.in.options
	return cmp.Or(o.Missing, MissingRule(o.remembered().Missing), MissingError)
}

// fillsGaps reports whether a feature's numbers may have gaps.
func (t *tableReader) fillsGaps() bool {
	o := t.in.options
	return t.missingRule() != MissingError && (o.Model == nil || t.columns.model != nil && o.remembered().Missing != "")
}

// takesGaps reports whether every feature may have gaps.
func (t *tableReader) takesGaps() bool {
	return t.fillsGaps() || !slices.ContainsFunc(t.columns.features, func(j int) bool { return !t.declared[j] })
}

// finish settles what each column is, and fills in t.data.
func (t *tableReader) finish() (err error) {
	o, c, data := t.in.options, &t.columns, t.data
	if t.table.Rows == 0 {
		return cmp.Or(c.noResponse, o.checkNotEmpty(0, 0))
	}
	t.table.Count()
	note, markErr := t.table.Numbers.Finish()
	isCategory := t.judge()
	if o.survey != nil {
		t.survey(isCategory, markErr)
	}
	if err := t.refusal(markErr); err != nil && o.survey != nil {
		data.X, err = wrapColumns(t.table.Rows, rowblock.Columns{Offsets: []int64{0}})
		return err
	} else if err != nil {
		return err
	}
	if note != "" {
		data.notef("%s", note)
	}
	if err := t.dropRows(isCategory); err != nil {
		return err
	}
	t.storeOthers()
	if err := t.storeFeatures(isCategory); err != nil {
		return err
	}
	if data.X, err = wrapColumns(t.table.Rows, t.table.Matrix(o.Threads)); err == nil {
		t.noteOddities()
	}
	return err
}

// judge records each column's fault, and marks the categories.
func (t *tableReader) judge() (isCategory []bool) {
	o, c := t.in.options, &t.columns
	isCategory = make([]bool, len(c.roles))
	for _, j := range slices.Concat(c.features, t.table.Others) {
		column := &t.table.Columns[j]
		n := t.table.Census(column)
		var fault *encode.Fault
		switch part := c.roles[j]; {
		case t.declared[j]:
			isCategory[j] = true
		case part == asFeature && o.Model == nil && column.IsCategory(n):
			isCategory[j], fault = true, column.CategoryFault(n)
		case part == asResponse:
			if fault = responseFault(column, n); fault != nil && fault.Cure == encode.IgnoreOrCategorise && o.Model == nil {
				fault.Cause += fmt.Sprintf(" (if they are all classes, add --categorical %d)", j+1)
			}
		case part != asFolds:
			fault = column.NumberFault(n)
		}
		if gaps := n.GapFault(t.table.Rows); fault == nil && !isCategory[j] && gaps != nil && !t.allowsGaps(j, gaps) {
			fault = gaps
		}
		if fault != nil && c.faults[j] == nil {
			c.faults[j] = fault
		}
	}
	return isCategory
}

func (t *tableReader) allowsGaps(j int, gaps *encode.Fault) bool {
	switch part, predicting := t.columns.roles[j], t.in.options.Model != nil; {
	case part == asFeature:
		return t.fillsGaps() && (predicting || gaps.Cure == encode.Fill)
	case part == asOffsets && predicting:
		return false
	}
	return t.missingRule() == MissingDrop && gaps.Cure == encode.Fill
}

func (t *tableReader) dropRows(isCategory []bool) error {
	if t.missingRule() != MissingDrop {
		return nil
	}
	needed, rows := slices.Clone(t.table.Others), t.table.Rows
	for _, j := range t.columns.features {
		if !isCategory[j] && t.in.options.Model == nil {
			needed = append(needed, j)
		}
	}
	t.data.Kept = t.table.DropGaps(needed)
	if t.data.dropped = rows - t.table.Rows; t.table.Rows == 0 {
		return errors.New("every row has a gap, so --missing drop leaves none; try --missing mean")
	} else if t.data.dropped > 0 {
		t.data.notef("left out %s of %s for their gaps", phrase.Grouped(t.data.dropped), phrase.Plural(rows, "row"))
	}
	return nil
}

func (t *tableReader) storeOthers() {
	c, data := &t.columns, t.data
	for _, j := range t.table.Others {
		switch column := &t.table.Columns[j]; c.roles[j] {
		case asResponse:
			data.setResponse(column, t.table.Census(column), t.in.options)
		case asFolds:
			column.Groups()
			data.Folds = column.Values
		case asWeights:
			column.YesNo()
			data.Weights = column.Values
		default:
			column.YesNo()
		}
	}
	for _, j := range c.extra {
		data.Extra = append(data.Extra, Column{c.place(j).Name, t.table.Columns[j].Values})
	}
	for _, j := range c.offsets {
		data.Offsets = append(data.Offsets, t.table.Columns[j].Values...)
	}
}

// storeFeatures gives each feature its levels or its mean, and records them.
func (t *tableReader) storeFeatures(isCategory []bool) error {
	o, c, data := t.in.options, &t.columns, t.data
	r := o.remembered()
	switch {
	case c.model != nil:
		for k, j := range c.features {
			t.applyModel(j, &c.model[k])
		}
		if data.Reading = r; r.Header && c.names == nil && r.Categories() > 0 {
			data.noteUnnamed()
		}
	case o.Model == nil:
		if r = t.learn(isCategory); t.needsRecord(r) {
			data.Reading = r
		}
	default:
		r = &reading.Table{Header: c.names != nil}
		for _, j := range c.features {
			r.Columns = append(r.Columns, reading.Column{Place: c.place(j)})
		}
	}
	if r.Header && c.names != nil || r.Categories() > 0 {
		data.ColumnNames = r.FeatureNames()
	}
	if r.Categories() > 0 && slices.ContainsFunc(c.names, func(name string) bool { return strings.Contains(name, "=") }) {
		index := newNameIndex(data.ColumnNames)
		for k, name := range data.ColumnNames {
			if index.exact[name] != k {
				return fmt.Errorf("two features would be named %.60q: rename a column", name)
			}
		}
	}
	return o.Limits.checkShape(0, int64(len(data.ColumnNames)))
}

// learn finds the levels and means of a training table.
func (t *tableReader) learn(isCategory []bool) *reading.Table {
	c, r := &t.columns, t.layoutRecord()
	var summaries []encode.Summary
	if t.fillsGaps() {
		r.Missing, summaries = string(t.missingRule()), t.table.Summaries()
	}
	var gaps, gappy int
	r.Columns = make([]reading.Column, len(c.features))
	for k, j := range c.features {
		column, record := &t.table.Columns[j], &r.Columns[k]
		if record.Place = c.place(j); isCategory[j] {
			var merged []string
			record.Levels, merged = column.FindLevels()
			t.noteLevels(j, record.Levels, merged)
			continue
		}
		if record.Unit, _ = column.Unit(); summaries != nil {
			record.Mean, record.Filled = &summaries[k].Mean, t.table.Census(column).Gaps
			column.Fill(*record.Mean)
			gaps, gappy = gaps+record.Filled, gappy+min(record.Filled, 1)
		}
	}
	if gaps > 0 {
		t.data.notef("filled %s in %s with the mean", phrase.Plural(gaps, "gap"), phrase.Plural(gappy, "column"))
	}
	return r
}

func (t *tableReader) layoutRecord() *reading.Table {
	c := &t.columns
	r := &reading.Table{
		Width: len(c.roles), Header: c.names != nil, Response: c.response + 1,
		Decimal: t.table.Numbers.Mark(), Encoding: t.in.options.encodingToRemember(), Sheet: t.in.options.Sheet,
	}
	if t.sample.forced {
		r.Delimiter = string(rune(t.sample.delimiter))
	}
	for _, j := range c.extra {
		r.Extra = append(r.Extra, j+1)
	}
	for _, j := range c.offsets {
		r.Offsets = append(r.Offsets, c.place(j))
	}
	for j, part := range c.roles {
		if part != asFeature && part != asResponse && part != asExtra && part != asOffsets {
			r.Ignored = append(r.Ignored, c.place(j))
		}
	}
	return r
}

// needsRecord reports whether the columns' names are too little to read another table as this one was.
func (t *tableReader) needsRecord(r *reading.Table) bool {
	o := t.in.options
	return r.Decimal != "" || r.Delimiter != "" || r.Encoding != "" || r.Sheet != "" || r.Missing != "" || r.Offsets != nil || t.columns.shadowed ||
		!r.Header && (r.Width != len(r.Columns) || o.Header != nil) ||
		slices.ContainsFunc(r.Columns, func(c reading.Column) bool { return c.Levels != nil || c.Unit != "" })
}
