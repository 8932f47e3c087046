package dataset

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// delimiters is in the order to try. Commas may be decimal marks or part of a name, so others come first.
const delimiters = "\t;,| "

// tableText is delimited text whose first lines have been taken, to be split in several ways.
type tableText struct {
	in    *input
	head  []byte
	lines *lineReader
	err   error // from splitting the head
}

// readTable reads delimited text.
func (in *input) readTable() (*Data, error) {
	if in.folder != nil {
		return in.folder.readText()
	}
	s, err := in.sampleText()
	if err != nil {
		return nil, err
	}
	return in.readSampled(s)
}

func (in *input) sampleText() (*tableSample, error) {
	t := &tableText{in: in, lines: in.lines()}
	t.lines.afford = func(length int) error { return in.affordTable(0, textBytes*int64(length)) }
	if err := t.takeHead(); err != nil {
		return nil, err
	}
	var s *tableSample
	if in.side != nil {
		s = t.chooseForSide()
	} else {
		s = t.choose()
	}
	return s, t.err
}

// nextLine blanks a side file's comments, which need no space after the #.
func (t *tableText) nextLine() ([]byte, error) {
	line, err := t.lines.raw()
	if t.in.side != nil {
		if text := bytes.TrimSpace(line); len(text) > 0 && text[0] == '#' && !cells.IsMissing(string(text)) {
			line = []byte{'\n'}
		}
	}
	return line, err
}

func (t *tableText) takeHead() error {
	for rows := 0; rows < sampleRows && (rows < sampleLongRows || len(t.head) < sampleBytes) && len(t.head)-sampleBytes < t.lines.limits.LineBytes; {
		line, err := t.nextLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		if t.head = append(t.head, line...); len(bytes.Trim(line, " \t\r\n,;")) > 0 {
			rows++
		}
		if err := t.lines.afford(len(t.head)); err != nil {
			return t.lines.errorf("%w", err)
		}
	}
	return nil
}

// splitter yields the records from an offset in the head, and then the lines that more returns.
func (t *tableText) splitter(delimiter byte, offset, line int, more func() ([]byte, error)) *cells.Splitter {
	rest, limits := t.head[offset:], t.lines.limits
	return &cells.Splitter{
		Delimiter: delimiter, Offset: offset, Line: line,
		Lines: func() (line []byte, err error) {
			if len(rest) == 0 {
				return more()
			}
			end := bytes.IndexByte(rest, '\n') + 1
			if end == 0 {
				end = len(rest)
			}
			line, rest = rest[:end], rest[end:]
			return line, nil
		},
		Admit: func(length, count int) error {
			if length > limits.LineBytes {
				return limits.lineTooLong()
			}
			return t.in.affordTable(0, textBytes*int64(length)+columnBytes*int64(count))
		},
	}
}

func noMoreLines() ([]byte, error) { return nil, io.EOF }

func (t *tableText) split(delimiter byte) *tableSample {
	splitter := t.splitter(delimiter, 0, 0, noMoreLines)
	s := &tableSample{delimiter: delimiter, place: splitter.Place}
	s.from = func(offset int) cells.Source {
		return t.splitter(delimiter, offset, bytes.Count(t.head[:offset], []byte{'\n'}), t.nextLine)
	}
	for t.err == nil {
		start, above := splitter.Offset, splitter.Line
		row, err := splitter.Next()
		if _, unpaired := errors.AsType[cells.QuoteError](err); unpaired { // a title need not be well formed
			line, _, _ := bytes.Cut(t.head[start:], []byte{'\n'})
			row, err = cells.Row{Line: above + 1}, nil
			for text := range strings.SplitSeq(string(line), string(rune(delimiter))) {
				row.Cells = append(row.Cells, cells.Cell{Text: text})
			}
			splitter = t.splitter(delimiter, min(start+len(line)+1, len(t.head)), above+1, noMoreLines)
		}
		if errors.Is(err, io.EOF) {
			break
		}
		t.err = err
		text := t.head[start:splitter.Offset]
		quotes := bytes.Count(text, []byte{'"'})
		if quotes > 0 { // other cells lie in the head itself
			cloneText(row.Cells)
		}
		if r := newRecord(row); len(r.cells) > 0 {
			r.start, r.end, r.quotes, r.quoted = start, splitter.Offset, quotes, bytes.HasPrefix(bytes.TrimSpace(text), []byte{'"'})
			s.records = append(s.records, r)
		}
	}
	s.measure()
	return s
}

// choose splits the head by the delimiter that was given, or else the model's, or else the likeliest.
func (t *tableText) choose() *tableSample {
	o := t.in.options
	if given := byte(o.Delimiter); given != 0 {
		s := t.split(given)
		s.forced = t.err == nil && t.detect().delimiter != given
		return s
	}
	if remembered := o.remembered().Delimiter; remembered != "" {
		if s := t.split(remembered[0]); s.width > 1 || len(o.remembered().Columns) == 1 {
			return s
		}
	}
	return t.detect()
}

func (t *tableText) detect() *tableSample {
	var best, wordy, even *tableSample
	for _, delimiter := range []byte(delimiters) {
		if bytes.IndexByte(t.head, delimiter) < 0 {
			continue
		}
		s := t.split(delimiter)
		if delimiter == ',' && best == nil && t.in.decimalMark(s) == ',' && !s.isEven(false) && s.isDecimalColumn() {
			return t.split(cells.NoDelimiter)
		}
		if s.width < 2 {
			continue
		}
		if even == nil && delimiter != ' ' && s.isEven(false) && slices.ContainsFunc(s.records[0].cells, cells.IsWord) {
			even = s
		}
		if best == nil && slices.Contains(s.numeric, true) {
			if best = s; s.isEven(true) {
				break
			}
		}
		if wordy == nil && (delimiter != ' ' || s.isEven(true)) {
			wordy = s
		}
	}
	if best == nil {
		best = wordy
	}
	switch {
	case best == nil:
		return t.split(',')
	case even != nil && (best.delimiter == ' ' || !best.isEven(true)): // the other is within the text
		return even
	case best.delimiter == ' ' && t.startsWithOneName(best):
		return t.split(cells.NoDelimiter)
	}
	return best
}

// startsWithOneName reports whether the first line is the name of a model's only column, above text with spaces.
func (t *tableText) startsWithOneName(s *tableSample) bool {
	names := t.in.options.modelNames()
	return len(names) == 1 && fold(strings.Join(s.records[0].cells, " ")) == fold(names[0]) && !s.records[len(s.records)-1].quoted
}

// isEven reports whether all records but comments have the same number of cells. With
// rowNames the first may have one fewer, if it is quoted or has several, as R writes it.
func (s *tableSample) isEven(rowNames bool) bool {
	for k, r := range s.records {
		short := rowNames && k == 0 && r.written+1 == s.written && (r.quoted || r.written > 1)
		if r.written != s.written && len(r.cells) != s.width && !short && !strings.HasPrefix(r.cells[0], "#") {
			return false
		}
	}
	return true
}

var decimalComma = regexp.MustCompile(`^[-+−]?[\d.]*\d,\d+([eE][-+]?\d+)?$`)

// isDecimalColumn reports whether records that were split at commas could be one column with decimal commas.
func (s *tableSample) isDecimalColumn() bool {
	found := false
	for _, r := range s.records {
		if r.written > 1 {
			text, _ := cells.Undress(strings.Join(r.cells, ","))
			if found = true; r.quotes > 0 || !decimalComma.MatchString(text) {
				return false
			}
		}
	}
	return found
}
