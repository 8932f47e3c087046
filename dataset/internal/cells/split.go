package cells

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unsafe"
)

// NoDelimiter makes each line one cell.
const NoDelimiter = '\n'

// longLine is the length beyond which a line's cells are counted before they are stored.
const longLine = 1 << 12

// Splitter is the Source for delimited text. Quoting follows RFC 4180, except that a quote within
// an unquoted cell is plain text. A blank line is a row with no cells.
type Splitter struct {
	// Lines returns the next line with its end, which need only last until the next call.
	Lines     func() ([]byte, error)
	Delimiter byte
	// Admit may refuse a long record of so many bytes and cells, before there is memory for it.
	Admit func(bytes, cells int) error
	// Line and Offset count the lines and bytes that have been read.
	Line, Offset int
	// Swallowed is the first and last line of the first quoted cell that seems to hold whole rows.
	Swallowed [2]int

	cells []Cell
	text  []byte // of a record with quotes, without them
	ends  []int  // of its cells
}

// QuoteError is a record whose quotes do not pair up.
type QuoteError struct{ error }

// Names returns nil, as text has its header among its rows.
func (s *Splitter) Names() []string { return nil }

// Quoted reports whether the last record had quotes.
func (s *Splitter) Quoted() bool { return len(s.ends) > 0 }

// Place words a line's number.
func (s *Splitter) Place(line int) string { return "line " + strconv.Itoa(line) }

// Next returns the next record.
func (s *Splitter) Next() (Row, error) {
	line, err := s.nextLine()
	if err != nil {
		return Row{}, err
	}
	first := s.Line
	s.cells, s.text, s.ends = s.cells[:0], s.text[:0], s.ends[:0]
	if err := s.admit(line, first); err != nil {
		return Row{}, err
	}
	if bytes.IndexByte(line, '"') >= 0 {
		err = s.splitQuoted(line)
	} else if len(line) > 0 {
		s.splitPlain(line)
	}
	return Row{s.cells, first}, err
}

func (s *Splitter) nextLine() ([]byte, error) {
	line, err := s.Lines()
	if err != nil {
		return nil, err
	}
	s.Line++
	s.Offset += len(line)
	return bytes.TrimSuffix(bytes.TrimSuffix(line, []byte{'\n'}), []byte{'\r'}), nil
}

// admit checks the record that began on line first, before the line joins it.
func (s *Splitter) admit(line []byte, first int) error {
	if length := len(s.text) + len(s.ends) + len(line); length > longLine {
		if err := s.Admit(length, len(s.ends)+bytes.Count(line, []byte{s.Delimiter})+1); err != nil {
			return fmt.Errorf("%s: %w", s.Place(first), err)
		}
	}
	return nil
}

// skipBlanks drops the space before a cell, which also makes a run of spaces one delimiter.
func (s *Splitter) skipBlanks(line []byte) []byte {
	for len(line) > 0 && (line[0] == ' ' || line[0] == '\t' && s.Delimiter != '\t') {
		line = line[1:]
	}
	return line
}

// view shares the bytes, as a copy of every cell would cost more than reading it.
func view(text []byte) Cell { return Cell{Text: unsafe.String(unsafe.SliceData(text), len(text))} }

func (s *Splitter) splitPlain(line []byte) {
	for {
		line = s.skipBlanks(line)
		end := bytes.IndexByte(line, s.Delimiter)
		if end < 0 {
			s.cells = append(s.cells, view(line))
			return
		}
		s.cells, line = append(s.cells, view(line[:end])), line[end+1:]
	}
}

func (s *Splitter) splitQuoted(line []byte) (err error) {
	for first, more := s.Line, true; more; {
		if line = s.skipBlanks(line); len(line) > 0 && line[0] == '"' {
			if line, err = s.unquote(line, first); err != nil {
				return err
			}
		}
		var rest []byte
		rest, line, more = bytes.Cut(line, []byte{s.Delimiter})
		s.text = append(s.text, rest...)
		s.ends = append(s.ends, len(s.text))
	}
	start := 0
	for _, end := range s.ends {
		s.cells, start = append(s.cells, view(s.text[start:end])), end
	}
	if s.Swallowed[0] != 0 && s.Swallowed[1] == 0 {
		s.Swallowed[1] = s.Line
	}
	return nil
}

// unquote adds the quoted cell that starts the line to s.text, and returns what follows it.
func (s *Splitter) unquote(line []byte, first int) (rest []byte, err error) {
	start, opened := len(s.text), s.Line
	for rest = line[1:]; ; {
		text, after, found := bytes.Cut(rest, []byte{'"'})
		s.text = append(s.text, text...)
		switch trimmed := bytes.TrimLeft(after, " "); {
		case !found:
			s.text = append(s.text, '\n')
			if rest, err = s.nextLine(); errors.Is(err, io.EOF) {
				return nil, s.unpaired(first)
			} else if err == nil {
				err = s.admit(rest, first)
			}
			if err != nil {
				return nil, err
			}
		case len(after) > 0 && after[0] == '"':
			s.text, rest = append(s.text, '"'), after[1:]
		case len(trimmed) == 0 || trimmed[0] == s.Delimiter || after[0] == s.Delimiter:
			if s.Line > opened && s.Swallowed[0] == 0 && s.holdsRows(s.text[start:]) {
				s.Swallowed[0] = opened
			}
			return after, nil
		case s.Delimiter == '\t' && s.Line == opened: // many writers of TSV never quote
			s.text = s.text[:start]
			return line, nil
		default:
			return nil, s.unpaired(first)
		}
	}
}

// holdsRows reports whether the last line of a cell has the delimiters that would put its closing
// quote in the column of the opening one, as two stray quotes in a column of text do.
func (s *Splitter) holdsRows(cell []byte) bool {
	delimiter := []byte{s.Delimiter}
	last := cell[bytes.LastIndexByte(cell, '\n')+1:]
	return bytes.Contains(cell, delimiter) && (s.Delimiter == '\t' || bytes.Count(last, delimiter) == len(s.ends))
}

func (s *Splitter) unpaired(line int) error {
	return QuoteError{fmt.Errorf("%s: %w", s.Place(line), csv.ErrQuote)}
}
