package dataset

import (
	"errors"
	"io"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// A sample has sampleRows rows, or as few as sampleLongRows once it passes sampleBytes.
const sampleRows, sampleLongRows, sampleBytes = 100, 12, 1 << 20

// tableSample is the first records of a table, from which its delimiter, title
// and header are worked out.
type tableSample struct {
	records []record // without the empty ones
	// names are the columns', if the format stores them.
	names []string
	// delimiter is 0 if the table is not text. It is forced if detection would have found another.
	delimiter byte
	forced    bool
	// from returns the rows from a record's start or end to the end of the file. It can be called once.
	from  func(offset int) cells.Source
	place func(line int) string

	// width is the usual number of cells, and written counts empty ones at the end too.
	width, written int
	// numeric marks the columns that usually hold numbers.
	numeric []bool
}

type record struct {
	cells      []string // clean, and without trailing empty ones
	digest     uint64   // of the cells, to tell copies quickly
	written    int      // the number of cells, with those
	line       int
	start, end int
	quotes     int // in its text
	quoted     bool
	recoded    bool // from Windows-1252
}

func newRecord(row cells.Row) record {
	r := record{written: len(row.Cells), line: row.Line, cells: make([]string, filled(row.Cells))}
	for j := range r.cells {
		text := row.Cells[j].String()
		r.cells[j], r.recoded = cells.Clean(text), r.recoded || !utf8.ValidString(text)
		r.digest = bits.RotateLeft64(r.digest, 1) + hashKey(r.cells[j])
	}
	return r
}

// filled counts a row's cells up to the last that is not empty.
func filled(row []cells.Cell) int {
	n := len(row)
	for n > 0 && !row[n-1].IsNumber && cells.Clean(row[n-1].Text) == "" {
		n--
	}
	return n
}

func (r record) cell(j int) string {
	if j < len(r.cells) {
		return r.cells[j]
	}
	return ""
}

func (r record) isComment() bool { return r.cells[0] == "#" || strings.HasPrefix(r.cells[0], "# ") }

// isComment reports whether a row that starts with that cell is a remark, rather than data.
func isComment(first string, written, width int, delimiter byte) bool {
	if delimiter == ' ' {
		return first == "#"
	}
	return written != width && strings.HasPrefix(first, "# ")
}

// readRows reads a table from any source of rows.
func (in *input) readRows(source cells.Source) (*Data, error) {
	s := &tableSample{names: source.Names(), place: source.Place}
	var rows []cells.Row
	var held int64
	for len(s.records) < sampleRows && (len(s.records) < sampleLongRows || held < sampleBytes*cellBytes) {
		row, err := source.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		row.Cells = slices.Clone(row.Cells)
		held += cloneText(row.Cells)
		if err := in.affordTable(len(rows), held); err != nil {
			return nil, err
		}
		r := newRecord(row)
		r.start, r.end = len(rows), len(rows)+1
		if rows = append(rows, row); len(r.cells) > 0 {
			s.records = append(s.records, r)
		}
	}
	s.from = func(offset int) cells.Source { return &replay{source, rows[offset:]} }
	if s.measure(); s.names != nil {
		s.width = len(s.names)
	}
	return in.readSampled(s)
}

// cloneText lets cells outlast their row, and returns the memory that they then take.
func cloneText(row []cells.Cell) int64 {
	size := cellBytes * int64(len(row)+1)
	for j := range row {
		row[j].Text = strings.Clone(row[j].Text)
		size += int64(len(row[j].Text))
	}
	return size
}

// replay yields the rows that were taken from a source, and then the rest.
type replay struct {
	cells.Source
	rows []cells.Row
}

func (r *replay) Next() (row cells.Row, err error) {
	if len(r.rows) == 0 {
		return r.Source.Next()
	}
	row, r.rows = r.rows[0], r.rows[1:]
	return row, nil
}

// measure finds the usual width, and the columns of numbers.
func (s *tableSample) measure() {
	rows := slices.DeleteFunc(slices.Clone(s.records), record.isComment)
	if len(rows) == 0 {
		rows = s.records
	}
	body := rows[len(rows)/2:] // the later half is clear of titles and headers
	s.width = commonest(body, func(r record) int { return len(r.cells) })
	s.written = commonest(body, func(r record) int { return r.written })
	for _, r := range rows[min(1, len(rows)):] { // the last columns may be mostly gaps
		if len(r.cells) <= s.written || s.delimiter == 0 {
			s.width = max(s.width, len(r.cells))
		}
	}
	s.numeric = make([]bool, s.width)
	for j := range s.numeric {
		words, present := 0, 0
		for _, r := range body {
			if cell := r.cell(j); !cells.IsMissing(cell) {
				if present++; cells.IsWord(cell) {
					words++
				}
			}
		}
		s.numeric[j] = 2*words <= present
	}
}

func commonest(records []record, of func(record) int) (value int) {
	counts := map[int]int{}
	for _, r := range records {
		if counts[of(r)]++; counts[of(r)] > counts[value] {
			value = of(r)
		}
	}
	return value
}

// column returns the cells of column j, from the given record down.
func (s *tableSample) column(j, from int) (column []string) {
	for _, r := range s.records[from:] {
		column = append(column, r.cell(j))
	}
	return column
}

// holdsWords reports whether column j looks like a category, from the given record down.
func (s *tableSample) holdsWords(j, from int) bool {
	var words, answers, numbers int
	for _, r := range s.records[from:] {
		cell := r.cell(j)
		switch _, isYesNo := cells.YesNo(cell); {
		case cells.LooksNumeric(cell):
			numbers++
		case cells.IsWord(cell) && !isYesNo:
			words++
		case !cells.IsMissing(cell):
			answers++
		}
	}
	return words > 0 && words+answers > numbers
}

// counts reports whether the cells are the numbers from first up.
func counts(column []string, first int) bool {
	for k, cell := range column {
		if cell != strconv.Itoa(first+k) {
			return false
		}
	}
	return true
}

// fewestToCount is the shortest run of numbers that is unlikely to count up by chance.
const fewestToCount = 3

// countsUp reports whether the cells are whole numbers that rise by 1, and from which.
func countsUp(column []string) (first int, ok bool) {
	if len(column) < fewestToCount {
		return 0, false
	}
	first, err := strconv.Atoi(column[0])
	return first, err == nil && counts(column, first)
}
