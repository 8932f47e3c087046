package dataset

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// chooseForSide takes a delimiter only if it splits the lines evenly, since one value a line is the rule.
func (t *tableText) chooseForSide() *tableSample {
	f := t.in.side
	for _, delimiter := range []byte(delimiters) {
		if bytes.IndexByte(t.head, delimiter) < 0 {
			continue
		}
		s := t.split(delimiter)
		oneLine := len(s.records) == 1 && f.fits(s.width)
		if delimiter == ',' && t.commasAreInNumbers(s, oneLine) {
			break
		}
		if s.written < 2 {
			continue
		}
		body := *s
		for len(body.records) > 2 && s.isTitle(body.records[0]) && slices.Contains(s.numeric, true) {
			body.records = body.records[1:]
		}
		last := s.records[len(s.records)-1]
		switch {
		case oneLine:
			return s
		case !body.isEven(true):
		case last.quoted || !f.kind.takesWords() || !f.isProse(s, t.head):
			return s
		}
	}
	return t.split(cells.NoDelimiter)
}

// commasAreInNumbers reports whether lines that were split at commas hold one number each. Where only --decimal could tell, it sets t.err.
func (t *tableText) commasAreInNumbers(s *tableSample, oneLine bool) bool {
	split := slices.DeleteFunc(slices.Clone(s.records), func(r record) bool { return r.written < 2 })
	if numbers := t.in.numbersOf(s); numbers.Given != 0 {
		return len(split) > 0 && !slices.ContainsFunc(split, func(r record) bool {
			_, _, err := numbers.Read(strings.Join(r.cells, ","), r.line)
			return err != nil || r.quotes > 0
		})
	}
	if !s.isDecimalColumn() || oneLine || t.in.side.kind == RowTable {
		return false
	}
	t.err = fmt.Errorf("%s: %q could be one number or two: if the comma is a decimal mark, say so with --decimal, and otherwise give the columns a header",
		s.place(split[0].line), strings.Join(split[0].cells, ","))
	return true
}

// isProse reports whether a delimiter is part of labels, as in "very good" or "Smith, J", and has no index before it.
func (f *sideFile) isProse(s *tableSample, text []byte) bool {
	last := s.records[len(s.records)-1]
	if f.kind.perColumn() && slices.Contains(f.data.ColumnNames, last.cells[0]) {
		return false
	}
	if s.delimiter == ' ' {
		return slices.Contains(s.numeric, false)
	}
	return !s.numeric[0] && s.delimiter != '\t' && bytes.Count(text, []byte{s.delimiter, ' '}) >= len(s.records)
}
