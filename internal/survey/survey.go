// Package survey lets the command ask package dataset to describe a table column by column.
// The request travels in the context, which keeps it out of the public API.
package survey

import (
	"context"
	"slices"
)

// Table is filled in by the reader of a table, and stays empty for any other file.
type Table struct{ Columns []Column }

// Column describes one of a table's columns, over all of the file's rows.
type Column struct {
	// Position counts from 1.
	Position int    `json:"position"`
	Name     string `json:"name,omitempty"`
	// Role is feature, response, weights, offsets, folds, ignored, row index, empty or unused.
	Role string `json:"role"`
	// Kind is numbers, percentages, money, yes/no, category, classes, text or empty, and is "" for a column that is not read.
	Kind    string `json:"kind,omitempty"`
	Missing int    `json:"missing"`
	// Levels counts the different words, without gaps.
	Levels int `json:"levels,omitempty"`
	// Range has the least and the greatest number, if there are any.
	Range []float64 `json:"range,omitempty"`
	// Problem says why the column cannot be used.
	Problem string `json:"problem,omitempty"`
}

// Unusable reports whether a column stands in the way. A nil Table has none.
func (t *Table) Unusable() bool {
	return t != nil && slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Problem != "" })
}

type key struct{}

// Into has dataset.OpenWith fill in t. A column that cannot be used is then no error,
// but the data has no response and its matrix no columns.
func Into(ctx context.Context, t *Table) context.Context { return context.WithValue(ctx, key{}, t) }

// From returns the Table that ctx asks for, or nil.
func From(ctx context.Context) *Table {
	if ctx == nil {
		return nil // the reader refuses it
	}
	t, _ := ctx.Value(key{}).(*Table)
	return t
}
