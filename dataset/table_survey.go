package dataset

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/survey"
)

func (t *tableReader) survey(isCategory []bool, markErr error) {
	c := &t.columns
	all := make([]survey.Column, len(c.roles))
	for j, part := range c.roles {
		all[j] = survey.Column{Position: j + 1, Name: c.place(j).Name, Role: roleNames[part]}
		if fault := c.faults[j]; fault != nil {
			cause := fault.Cause
			if fault.Line != 0 {
				cause = t.sample.place(fault.Line) + ": " + cause
			}
			all[j].Problem = cause
		}
	}
	for k, summary := range t.table.Summaries() {
		if j := c.features[k]; !isCategory[j] && !t.table.Columns[j].Text && !math.IsNaN(summary.Mean) && summary.Min <= summary.Max {
			all[j].Range = []float64{summary.Min, summary.Max}
		}
	}
	for _, j := range slices.Concat(c.features, t.table.Others) {
		t.surveyCells(&all[j], j, isCategory[j])
	}
	if k := slices.IndexFunc(all, func(c survey.Column) bool { return c.Kind != "" && c.Problem == "" }); markErr != nil && len(c.faults) == 0 {
		all[k].Problem = "the table's decimal mark is unclear"
	}
	if err := t.refusal(markErr); markErr != nil {
		t.data.notef("%v", markErr)
	} else if err != nil {
		t.data.Notes = append(t.data.Notes, t.advice(t.faultyColumns())...)
	}
	t.in.options.survey.Columns = all
}

func (t *tableReader) surveyCells(s *survey.Column, j int, isCategory bool) {
	column := &t.table.Columns[j]
	n := t.table.Census(column)
	s.Missing = n.Gaps
	switch unit, _ := column.Unit(); {
	case n.Gaps == t.table.Rows:
		s.Kind = "empty"
	case s.Problem != "" && (isCategory || n.Words > n.Numbers):
		s.Kind, s.Levels = "text", column.Spellings()
	case isCategory || column.Text:
		s.Kind, s.Levels = "category", column.Spellings()
	case n.Words > n.Numbers:
		s.Kind, s.Levels = "classes", column.Spellings()
	case n.Numbers == n.Bools:
		s.Kind = "yes/no"
	case unit == cells.Percent:
		s.Kind = "percentages"
	case unit != "":
		s.Kind = "money"
	default:
		s.Kind = "numbers"
	}
	if len(column.Values) > 0 && n.Numbers == t.table.Rows && !column.Text {
		s.Range = []float64{floats.Min(column.Values), floats.Max(column.Values)}
	}
}
