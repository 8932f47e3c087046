package dataset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/decimal"
)

var defaultTargets = []string{"y", "target", "label"}

// expectedNames returns a test for the names that give a header away.
func (o *Options) expectedNames() func(string) bool {
	names := defaultTargets
	if o.Target != "" {
		names = []string{o.Target}
	}
	expected := newNameIndex(slices.Concat(names, o.Extra, o.modelNames())).folded
	return func(name string) bool {
		_, found := expected[fold(name)]
		return found
	}
}

// tally counts r's words and numbers in the columns that usually hold numbers.
func (s *tableSample) tally(r record) (words, numbers int) {
	last := s.records[len(s.records)-1]
	for j, cell := range r.cells[:min(len(r.cells), s.width)] {
		switch {
		case !s.numeric[j] || cells.IsMissing(cell):
		case cells.IsWord(cell) || hasUnit(cell) && !hasUnit(last.cell(j)): // as in the name "95%"
			words++
		default:
			numbers++
		}
	}
	return words, numbers
}

func hasUnit(cell string) bool {
	_, unit := cells.Undress(cell)
	return unit != ""
}

// isTitle reports whether r is a comment, or words that fill little of a row.
func (s *tableSample) isTitle(r record) bool {
	if !cells.IsWord(r.cells[0]) {
		return false
	}
	if r.cells[0][0] == '#' { // but a category may hold "#ff0000"
		_, numbers := s.tally(r)
		return r.isComment() || s.numeric[0] || numbers == 0 || len(r.cells) != s.width
	}
	return 2*len(r.cells) <= s.width && !s.recurs(r, 0)
}

// recurs reports whether r's cell in column j is also in a record that is not a copy of r.
func (s *tableSample) recurs(r record, j int) bool {
	return slices.ContainsFunc(s.records, func(other record) bool {
		return other.cell(j) == r.cell(j) && 2*len(other.cells) > s.width && other.digest != r.digest
	})
}

// findNamedHeader looks above the data for the record that has an expected name.
func (s *tableSample) findNamedHeader(expected func(string) bool) (header int, found bool) {
	onlyTitles, onlyWords := true, !slices.Contains(s.numeric, true)
	for k, r := range s.records {
		words, numbers := s.tally(r)
		full := 2*len(r.cells) > s.width && !r.isComment()
		likeData := full && (numbers > words || onlyWords && len(r.cells) >= s.width-1)
		if likeData && !onlyTitles || found && full && words == 0 && numbers == 0 {
			break
		}
		names := s.headerNames(r)
		for j, name := range names {
			// The "y" of a column of "y" and "n" comes again.
			if len(r.cells) >= min(2, s.width-1) && cells.IsWord(name) && expected(name) && !s.recurs(r, j+len(r.cells)-len(names)) {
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
func (s *tableSample) findStart(o *Options, data *Data) (first int, isHeader bool, err error) {
	mayHaveOne := o.Header == nil || *o.Header
	if mayHaveOne {
		if first, found := s.findNamedHeader(o.expectedNames()); found {
			return first, true, nil
		}
	}
	for first < len(s.records)-1 && s.isTitle(s.records[first]) && !s.fitsModel(s.records[first], o) {
		first++
	}
	if o.Header != nil && !*o.Header {
		return first, false, nil
	}
	r := s.records[first]
	words, numbers := s.tally(r)
	switch wanted := o.modelNames(); {
	case words == 0 && first > 0 && o.Model == nil && s.isCommentedHeader(s.records[first-1]):
		return first - 1, true, nil
	case o.Header != nil:
		return first, true, nil
	case len(wanted) > 0 && containsAll(r.cells, wanted):
		return first, true, nil
	case s.fitsModel(r, o) && (words == 0 || len(s.records) == first+1):
		return first, false, nil
	case words > numbers:
		return first, true, nil
	case !slices.Contains(s.numeric, true):
		return first, s.guessAmongWords(r, data), nil
	case words > 0:
		j := slices.IndexFunc(s.numericCells(r), func(cell string) bool { return cells.IsWord(cell) || hasUnit(cell) })
		return 0, false, fmt.Errorf("%s: %.40q is not a number, but the line does not look like a header; pass --header yes if it is one, or --header no", s.place(r.line), r.cells[j])
	// pandas calls unnamed columns 0, 1, 2 and so on.
	case r.cells[0] == "" && counts(r.cells[1:], 0):
		return first, true, nil
	case counts(r.cells, 0) && (len(r.cells) > 2 || len(r.cells) == 2 && s.standsApart(first)):
		return 0, false, fmt.Errorf("%s: %s could be names or data: pass --header yes or --header no", s.place(r.line), strings.Join(r.cells[:min(len(r.cells), 3)], ", "))
	case numbers == 0:
		return first, s.guessAmongWords(r, data), nil
	case stepsEvenly(r.cells) && s.standsApart(first):
		data.notef("%s is read as data, though its numbers could be names; if they are, pass --header yes", s.place(r.line))
	}
	return first, false, nil
}

// numericCells returns r's cells, with those above words made empty.
func (s *tableSample) numericCells(r record) []string {
	kept := slices.Clone(r.cells[:min(len(r.cells), s.width)])
	for j := range kept {
		if !s.numeric[j] {
			kept[j] = ""
		}
	}
	return kept
}

func containsAll(row, names []string) bool {
	_, err := newNameIndex(row).findAll(names)
	return err == nil
}

// guessAmongWords decides about a first row that has no numbers to go by. Names differ, and do not come again.
func (s *tableSample) guessAmongWords(r record, data *Data) (isHeader bool) {
	again := 0
	for j := range r.cells {
		if s.recurs(r, j) || cells.IsMissing(r.cells[j]) && j > 0 {
			again++
		}
	}
	if len(r.cells) == 1 && slices.Contains(s.column(0, 1), r.cells[0]) {
		again++
	}
	if isHeader = 2*again < len(r.cells); isHeader {
		data.notef("%s is taken for a header; if it is data, pass --header no", s.place(r.line))
	} else {
		data.notef("%s is taken for data; if it is a header, pass --header yes", s.place(r.line))
	}
	return isHeader
}

// isCommentedHeader recognises the header that numpy.savetxt writes: a comment with one word for each column.
func (s *tableSample) isCommentedHeader(r record) bool {
	names := s.headerNames(r)
	return !slices.Equal(names, r.cells) && len(names) == s.width && r.cells[0][0] == '#' && len(newNameIndex(names).exact) == len(names) &&
		!slices.ContainsFunc(names, func(name string) bool { return !cells.IsWord(name) || strings.ContainsAny(name, " :=") })
}

// stepsEvenly reports whether the cells rise as years or wavelengths do.
func stepsEvenly(row []string) bool {
	const firstYear = 1800
	values := make([]float64, len(row))
	for j, cell := range row {
		values[j], _ = decimal.Parse(cell)
		if j > 0 && (values[j] <= values[j-1] || values[j]-values[j-1] != values[1]-values[0]) {
			return false
		}
	}
	return len(row) >= fewestToCount || len(row) == 2 && values[0] >= firstYear && values[1] == values[0]+1
}

// standsApart reports whether each number of a record is outside the range of those below it, and does not begin their count.
func (s *tableSample) standsApart(k int) bool {
	for j, cell := range s.records[k].cells {
		v, _ := decimal.Parse(cell)
		var less, greater bool
		for _, r := range s.records[k+1:] {
			if w, ok := decimal.Parse(r.cell(j)); ok {
				less, greater = less || w <= v, greater || w >= v
			}
		}
		if _, counting := countsUp(s.column(j, k)); less == greater || counting {
			return false
		}
	}
	return len(s.records) > k+fewestToCount
}

// hasRowNames recognises the layout of R's write.table, whose header has no
// cell above the row names.
func (s *tableSample) hasRowNames(header int) bool {
	if header+1 == len(s.records) {
		return false
	}
	top, first := s.records[header], s.records[header+1]
	if len(top.cells)+1 == s.width {
		start, counting := countsUp(s.column(0, header+1))
		return first.quoted || !s.numeric[0] || counting && start <= 1
	}
	// The last column may be all gaps. R quotes the names of rows, which differ, and never a number.
	names := s.column(0, header+1)
	return top.written == len(top.cells) && top.written+1 == s.written && top.quoted && first.quoted &&
		first.quotes < 2*len(first.cells) && len(newNameIndex(names).exact) == len(names)
}

// headerNames reads r as names.
func (s *tableSample) headerNames(r record) []string {
	names := slices.Clone(r.cells)
	for j, name := range names {
		names[j] = cells.Unguard(name)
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
