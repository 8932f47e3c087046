// Package reading records how a table became a matrix. Models and .csc files
// store the record as JSON, so that another table can be read in the same way.
package reading

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat/internal/numeric"
)

// Table describes the file. Positions count its columns from 1.
type Table struct {
	Width  int  `json:"width"`
	Header bool `json:"header"`
	// These are set only where detection might come out otherwise.
	Delimiter string `json:"delimiter,omitempty"`
	Decimal   string `json:"decimal,omitempty"`
	Encoding  string `json:"encoding,omitempty"`
	Sheet     string `json:"sheet,omitempty"`
	// Missing is "mean" or "drop" if gaps were allowed. Every column of numbers then has a Mean.
	Missing string `json:"missing,omitempty"`

	// Response is the position of the response, if it was a column, and Extra those of further responses or events.
	Response int     `json:"response,omitempty"`
	Extra    []int   `json:"extra,omitempty"`
	Offsets  []Place `json:"offsets,omitempty"`
	Ignored  []Place `json:"ignored,omitempty"`
	// Columns gave the features, in order.
	Columns []Column `json:"columns"`
}

// Place is where a column was. Without a header it has no name.
type Place struct {
	Name     string `json:"name,omitempty"`
	Position int    `json:"position"`
}

// Label is the column's name, or else its position.
func (p Place) Label() string {
	if p.Name != "" {
		return p.Name
	}
	return strconv.Itoa(p.Position)
}

// Column gave one feature if it held numbers, and otherwise one for each level.
type Column struct {
	Place
	// Levels are a category's. The empty one stands for missing cells.
	Levels []string `json:"levels,omitempty"`
	Mean   *float64 `json:"mean,omitempty"`
	// Filled counts the gaps that were given the Mean.
	Filled int `json:"filled,omitempty"`
	// Unit is the percent or currency sign that the numbers had.
	Unit string `json:"unit,omitempty"`
}

// MissingLevel stands for the empty level in the name of a feature.
const MissingLevel = "(missing)"

// Features is the number that the column gave.
func (c *Column) Features() int { return max(len(c.Levels), 1) }

// FeatureNames names each column of the matrix.
func (t *Table) FeatureNames() (names []string) {
	for _, c := range t.Columns {
		label := c.Label()
		if c.Levels == nil {
			names = append(names, label)
		}
		for _, level := range c.Levels {
			names = append(names, label+"="+cmp.Or(level, MissingLevel))
		}
	}
	return names
}

// Origins gives, for each column of the matrix, the index in Columns of the one that it came from.
func (t *Table) Origins() (origins []int) {
	for k := range t.Columns {
		for range t.Columns[k].Features() {
			origins = append(origins, k)
		}
	}
	return origins
}

// Categories counts the columns that have levels. A nil table has none.
func (t *Table) Categories() (count int) {
	if t == nil {
		return 0
	}
	for _, c := range t.Columns {
		if c.Levels != nil {
			count++
		}
	}
	return count
}

// Check finds what would keep t from describing a matrix with that many features. A nil table passes.
func (t *Table) Check(features int) error {
	switch {
	case t == nil:
		return nil
	case t.Decimal != "" && t.Decimal != "." && t.Decimal != ",":
		return fmt.Errorf("reading.decimal is %.20q, but must be a point or a comma", t.Decimal)
	case len(t.Delimiter) > 1 || slices.Contains([]string{`"`, "\r", "\n", "\x00"}, t.Delimiter):
		return fmt.Errorf("reading.delimiter cannot be %.20q", t.Delimiter)
	case t.Missing != "" && t.Missing != "mean" && t.Missing != "drop":
		return fmt.Errorf(`reading.missing is %.20q, but must be "mean" or "drop"`, t.Missing)
	}
	count := 0
	for k := range t.Columns {
		if err := t.Columns[k].check(t); err != nil {
			return fmt.Errorf("reading.columns[%d] %w", k, err)
		}
		count += t.Columns[k].Features()
	}
	if count != features {
		return fmt.Errorf("reading.columns give %d features, but there are %d", count, features)
	}
	return t.checkPositions()
}

func (c *Column) check(t *Table) error {
	switch {
	case t.Header != (c.Name != ""):
		return errors.New("must have a name if there was a header, and only then")
	case c.Levels != nil && (len(c.Levels) == 0 || repeats(c.Levels)):
		return errors.New("must have levels that differ")
	case (c.Mean != nil) != (t.Missing != "" && c.Levels == nil):
		return errors.New("must have a mean if it holds numbers and gaps were allowed, and only then")
	case c.Mean != nil && !numeric.Finite(*c.Mean) || c.Filled < 0:
		return errors.New("has a mean that is not finite, or a negative count")
	}
	return nil
}

func (t *Table) checkPositions() error {
	positions := slices.Clone(t.Extra)
	if t.Response != 0 {
		positions = append(positions, t.Response)
	}
	for _, c := range t.Columns {
		positions = append(positions, c.Position)
	}
	for _, p := range slices.Concat(t.Offsets, t.Ignored) {
		positions = append(positions, p.Position)
	}
	if repeats(positions) || slices.ContainsFunc(positions, func(p int) bool { return p < 1 || p > t.Width }) {
		return fmt.Errorf("reading has positions that repeat, or are not from 1 to its width of %d", t.Width)
	}
	return nil
}

func repeats[T cmp.Ordered](values []T) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) != len(values)
}
