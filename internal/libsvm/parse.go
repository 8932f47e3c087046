// Package libsvm parses and formats LIBSVM text, one line for each row:
//
//	label [qid:n] index:value index:value ... [# comment]
package libsvm

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/decimal"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// Causes that the reader's settings, not the format, make errors.
var (
	ErrZeroIndex   = errors.New("index 0 occurs")
	ErrLargeIndex  = errors.New("the index is too large")
	ErrLineTooLong = errors.New("the line is too long")
)

// Error is a fault in one line.
type Error struct {
	Line int // from 1
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Settings says what a file may hold.
type Settings struct {
	OneBased     bool // refuse index 0
	MaxIndex     int  // below math.MaxInt32
	MaxLineBytes int
	SkipLabels   bool // a label that is missing or not one number reads as 0
	BlankIsRow   bool // a blank line is a row with no entries
	// Afford is asked, on the caller's goroutine, for the memory that a long line needs.
	Afford func(bytes int64) error
}

// Batch is the rows of some consecutive lines. Their columns are the indices
// as written, and zero values are left out.
type Batch struct {
	rowblock.Block
	Labels []float64
	// MaxIndex is −1 if there are no pairs. It and HasIndexZero count pairs
	// whose value is zero.
	MaxIndex      int
	HasIndexZero  bool
	SkippedLabels bool // some label was there, but was not one number
	// Blanks counts the rows that are blank lines, and TrailingBlanks those that no other row follows.
	Blanks, TrailingBlanks int
	lines                  int
}

const shortestPair = len(" 1:1")

type parser struct {
	Settings
	Batch
	text []byte
}

// parse reads whole lines. The last must end in a newline, which then stops
// every scan short of the end of text.
func parse(text []byte, settings Settings) (Batch, *Error) {
	lines, pairs := bytes.Count(text, []byte{'\n'}), min(bytes.Count(text, []byte{':'}), len(text)/shortestPair+1)
	p := parser{Settings: settings, text: text}
	p.Batch.MaxIndex = -1
	p.Ends, p.Labels = make([]int, 0, lines), make([]float64, 0, lines)
	p.Columns, p.Values = make([]int32, 0, pairs), make([]float64, 0, pairs)

	for start := 0; start < len(text); {
		p.lines++
		end, err := p.line(start)
		if err == nil {
			end += bytes.IndexByte(text[end:], '\n')
			if end-start > p.MaxLineBytes {
				err = ErrLineTooLong
			}
		}
		if err != nil {
			return Batch{}, &Error{p.lines, err}
		}
		start = end + 1
	}

	// Rows are kept for long, so do not let comments and zeros pad them.
	if len(p.Values) < pairs/8*7 {
		p.Columns, p.Values = slices.Clone(p.Columns), slices.Clone(p.Values)
	}
	if len(p.Ends) < lines/2 {
		p.Ends, p.Labels = slices.Clone(p.Ends), slices.Clone(p.Labels)
	}
	return p.Batch, nil
}

const (
	blank   = 1 + iota
	lineEnd // or the start of a comment
)

var class = [256]uint8{' ': blank, '\t': blank, '\r': blank, '\n': lineEnd, '#': lineEnd}

func skipBlanks(text []byte, pos int) int {
	for class[text[pos]] == blank {
		pos++
	}
	return pos
}

// token returns the word at pos.
func (p *parser) token(pos int) []byte {
	end := pos
	for class[p.text[end]] == 0 {
		end++
	}
	return p.text[pos:end]
}

// line reads one line, and returns where its data ends.
func (p *parser) line(pos int) (end int, err error) {
	text := p.text
	if pos = skipBlanks(text, pos); class[text[pos]] == lineEnd {
		if p.BlankIsRow && text[pos] == '\n' {
			p.Labels, p.Ends = append(p.Labels, 0), append(p.Ends, len(p.Columns))
			p.Blanks, p.TrailingBlanks = p.Blanks+1, p.TrailingBlanks+1
		}
		return pos, nil
	}
	p.TrailingBlanks = 0
	label, end := decimal.Scan(text, pos)
	switch {
	case end > pos && class[text[end]] != 0 && !math.IsInf(label, 0):
		pos = skipBlanks(text, end)
	case !p.SkipLabels:
		return 0, labelError(p.token(pos))
	case bytes.IndexByte(p.token(pos), ':') >= 0:
		label = 0
	default:
		label, p.SkippedLabels = 0, true
		pos = skipBlanks(text, pos+len(p.token(pos)))
	}
	if bytes.HasPrefix(text[pos:], []byte("qid:")) {
		pos = skipBlanks(text, pos+len(p.token(pos)))
	}
	p.Labels = append(p.Labels, label)
	return p.pairs(pos)
}

func (p *parser) pairs(pos int) (end int, err error) {
	text, columns, values := p.text, p.Columns, p.Values
	start, previous, sorted, zeros := len(columns), int32(-1), true, false
	for class[text[pos]] != lineEnd {
		index, colon := decimal.Digits(text, pos, 0)
		if text[colon] != ':' || colon == pos {
			return 0, pairError(p.token(pos))
		}
		if index > uint64(p.Settings.MaxIndex) || colon-pos > decimal.MaxDigits {
			return 0, fmt.Errorf("%.40q: %w", p.token(pos), ErrLargeIndex)
		}
		value, end := decimal.Scan(text, colon+1)
		if end == colon+1 || class[text[end]] == 0 || math.Abs(value) > math.MaxFloat64 {
			return 0, fmt.Errorf("index %d: value %w", index, decimal.Explain(string(p.token(colon+1))))
		}
		if int32(index) <= previous {
			sorted = false
		}
		if value == 0 {
			zeros = true
		}
		previous = int32(index)
		columns, values = append(columns, previous), append(values, value)
		pos = skipBlanks(text, end)
	}

	if !sorted {
		if err := sortPairs(columns[start:], values[start:]); err != nil {
			return 0, err
		}
	}
	if len(columns) > start {
		p.Batch.MaxIndex = max(p.Batch.MaxIndex, int(columns[len(columns)-1]))
		p.HasIndexZero = p.HasIndexZero || columns[start] == 0
		if p.HasIndexZero && p.OneBased {
			return 0, ErrZeroIndex
		}
	}
	if zeros {
		columns, values = dropZeros(columns, values, start)
	}
	p.Columns, p.Values, p.Ends = columns, values, append(p.Ends, len(columns))
	return pos, nil
}

func sortPairs(columns []int32, values []float64) error {
	type pair struct {
		column int32
		value  float64
	}
	pairs := make([]pair, len(columns))
	for k := range pairs {
		pairs[k] = pair{columns[k], values[k]}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.column, b.column) })
	for k, p := range pairs {
		if k > 0 && p.column == columns[k-1] {
			return fmt.Errorf("index %d is repeated", p.column)
		}
		columns[k], values[k] = p.column, p.value
	}
	return nil
}

func dropZeros(columns []int32, values []float64, start int) ([]int32, []float64) {
	kept := start
	for k := start; k < len(values); k++ {
		if values[k] != 0 {
			columns[kept], values[kept] = columns[k], values[k]
			kept++
		}
	}
	return columns[:kept], values[:kept]
}

func labelError(token []byte) error {
	switch {
	case bytes.ContainsRune(token, ':'):
		return fmt.Errorf("there is no label before %.40q", token)
	case bytes.ContainsRune(token, ','):
		return fmt.Errorf("label %.40q has a comma: multilabel data and decimal commas are not supported", token)
	}
	return fmt.Errorf("label %w", decimal.Explain(string(token)))
}

func pairError(token []byte) error {
	if index, _, found := bytes.Cut(token, []byte{':'}); found {
		return fmt.Errorf("%.40q: index %.40q is not a whole number from 0 up", token, index)
	}
	return fmt.Errorf("expected index:value, found %.40q", token)
}
