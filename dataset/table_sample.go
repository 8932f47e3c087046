package dataset

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// tableSample is the first records of a table, from which its delimiter, title
// and header are worked out.
type tableSample struct {
	text      []byte
	delimiter rune
	records   []record // without the empty ones
	// width is the usual number of cells, and numeric marks the columns that
	// usually hold numbers.
	width   int
	numeric []bool
}

type record struct {
	cells      []string // clean, and without trailing empty ones
	line       int
	start, end int // in the text
}

func newCSVReader(r io.Reader, delimiter rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = delimiter, -1, true
	reader.TrimLeadingSpace = delimiter != '\t' // or it would swallow empty cells
	return reader
}

// sampleTable consumes the first lines of the input.
func (in *input) sampleTable() (*tableSample, error) {
	const enoughLines, enoughLongLines, long = 100, 12, 1 << 20
	var text []byte
	lines := in.lines()
	for filled := 0; filled < enoughLines && (filled < enoughLongLines || len(text) < long) && len(text)-long < lines.limits.LineBytes; {
		line, err := lines.raw()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		if text = append(text, line...); len(bytes.Trim(line, " \t\r\n,;")) > 0 {
			filled++
		}
	}
	if in.options.Delimiter != 0 {
		return splitSample(text, in.options.Delimiter), nil
	}

	// Commas may be decimal marks or part of a name, so the others come first.
	var wordy *tableSample
	for _, delimiter := range "\t;,| " {
		if !bytes.ContainsRune(text, delimiter) {
			continue
		}
		switch s := splitSample(text, delimiter); {
		case s.width > 1 && slices.Contains(s.numeric, true):
			return s, nil
		case s.width > 1 && wordy == nil:
			wordy = s
		}
	}
	if wordy != nil {
		return wordy, nil
	}
	return splitSample(text, ','), nil
}

func splitSample(text []byte, delimiter rune) *tableSample {
	s := &tableSample{text: text, delimiter: delimiter}
	reader := newCSVReader(bytes.NewReader(text), delimiter)
	reader.LazyQuotes = true // a title need not be well formed
	for {
		r := record{start: int(reader.InputOffset())}
		cells, err := reader.Read()
		if err != nil {
			break
		}
		r.line, _ = reader.FieldPos(0)
		r.end = int(reader.InputOffset())
		for _, cell := range trimEmptyCells(cells) {
			r.cells = append(r.cells, cleanCell(cell))
		}
		if len(r.cells) > 0 {
			s.records = append(s.records, r)
		}
	}

	// The later half is clear of titles and headers.
	body, widths := s.records[len(s.records)/2:], map[int]int{}
	for _, r := range body {
		if widths[len(r.cells)]++; widths[len(r.cells)] > widths[s.width] {
			s.width = len(r.cells)
		}
	}
	s.numeric = make([]bool, s.width)
	for j := range s.numeric {
		words := 0
		for _, r := range body {
			if isWord(r.cell(j)) {
				words++
			}
		}
		s.numeric[j] = 2*words <= len(body)
	}
	return s
}

func trimEmptyCells(cells []string) []string {
	for len(cells) > 0 && cleanCell(cells[len(cells)-1]) == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (r record) cell(j int) string {
	if j < len(r.cells) {
		return r.cells[j]
	}
	return ""
}

func isWord(cell string) bool {
	_, isBool := boolValue(cell)
	return !looksNumeric(cell) && !isMissing(cell) && !isBool
}

// tally counts r's words and numbers in the columns that usually hold numbers.
func (s *tableSample) tally(r record) (words, numbers int) {
	for j, cell := range r.cells[:min(len(r.cells), s.width)] {
		switch {
		case !s.numeric[j] || isMissing(cell):
		case isWord(cell):
			words++
		default:
			numbers++
		}
	}
	return words, numbers
}

// isTitle reports whether r is a comment, or words that fill little of a row.
func (s *tableSample) isTitle(r record) bool {
	return isWord(r.cells[0]) && (r.cells[0][0] == '#' || 2*len(r.cells) <= s.width)
}

// findNamedHeader looks above the data for the record that has an expected name.
func (s *tableSample) findNamedHeader(expected func(string) bool) (header int, found bool) {
	onlyTitles := true
	for k, r := range s.records {
		words, numbers := s.tally(r)
		likeData := numbers > words && 2*len(r.cells) > s.width
		if likeData && !onlyTitles {
			break
		}
		for j, name := range s.headerNames(r) {
			// The "y" of a column of "y" and "n" comes again.
			if len(r.cells) >= min(2, s.width-1) && isWord(name) && expected(name) &&
				!slices.ContainsFunc(s.records[k+1:], func(later record) bool { return later.cell(j) == name }) {
				header, found = k, true
				break
			}
		}
		if likeData {
			break
		}
		onlyTitles = onlyTitles && (s.isTitle(r) || len(r.cells) < s.width)
	}
	return header, found
}

// findStart returns the first record below any title, and whether it is a header.
func (s *tableSample) findStart(o *Options) (first int, isHeader bool, err error) {
	if o.Header == nil || *o.Header {
		if first, found := s.findNamedHeader(o.expectedNames()); found {
			return first, true, nil
		}
	}
	for first < len(s.records)-1 && s.isTitle(s.records[first]) {
		first++
	}
	if o.Header != nil {
		return first, *o.Header, nil
	}

	r := s.records[first]
	switch words, numbers := s.tally(r); {
	case words > numbers || !slices.Contains(s.numeric, true):
		return first, true, nil
	case o.Model != nil && slices.Equal(r.cells, o.Model.ColumnNames):
		return first, true, nil
	case words > 0:
		word := r.cells[slices.IndexFunc(r.cells, isWord)]
		return 0, false, fmt.Errorf("line %d: %.40q is not a number, but the line does not look like a header; if it is one, pass --header yes", r.line, word)
	// pandas calls unnamed columns 0, 1, 2 and so on.
	case r.cells[0] == "" && counts(r.cells[1:], 0):
		return first, true, nil
	case len(r.cells) > 2 && counts(r.cells, 0):
		return 0, false, fmt.Errorf("line %d: 0, 1, 2 could be names or data: pass --header yes or --header no", r.line)
	}
	return first, false, nil
}

// counts reports whether the cells are the numbers from first up.
func counts(cells []string, first int) bool {
	for k, cell := range cells {
		if cell != strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}

// column returns the cells of column j, from the given record down.
func (s *tableSample) column(j, from int) (cells []string) {
	for _, r := range s.records[from:] {
		cells = append(cells, r.cell(j))
	}
	return cells
}

// countsRows reports whether column j numbers the records, from the given one down.
func (s *tableSample) countsRows(j, from int) bool {
	cells := s.column(j, from)
	return len(cells) > 2 && (counts(cells, 0) || counts(cells, 1))
}

// hasRowNames recognises the layout of R's write.table, whose header has no
// cell above the row names.
func (s *tableSample) hasRowNames(header int) bool {
	if header+1 == len(s.records) || len(s.records[header].cells)+1 != s.width {
		return false
	}
	first := s.records[header+1]
	quoted := bytes.HasPrefix(bytes.TrimSpace(s.text[first.start:first.end]), []byte{'"'})
	return quoted || !s.numeric[0] || s.countsRows(0, header+1)
}

// isUTF8 reports whether r was written in UTF-8.
func (s *tableSample) isUTF8(r record) bool { return utf8.Valid(s.text[r.start:r.end]) }

// headerNames reads r as names.
func (s *tableSample) headerNames(r record) []string {
	names := slices.Clone(r.cells)
	for j, name := range names {
		names[j] = unguard(name)
	}
	// numpy.savetxt writes its header as a comment.
	if s.delimiter == ' ' && names[0] == "#" && len(names) == s.width+1 {
		return names[1:]
	}
	if rest, found := strings.CutPrefix(names[0], "# "); found && !strings.Contains(rest, " ") {
		names[0] = rest
	}
	return names
}
