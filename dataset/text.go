package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// byteOrderMarks is in the order to try: UTF-32's begins with UTF-16's.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", nil},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// decodeText makes the content text whose ASCII is plain and whose lines end
// in LF or CRLF. Windows-1252 passes through, for cells.Clean to mend in the few
// places where anything but ASCII matters.
func (in *input) decodeText() error {
	from, err := in.findEncoding()
	if err != nil {
		return err
	}
	if from != nil {
		in.filter(from.NewDecoder().Reader(in.r))
	}

	head, err := in.head()
	if err != nil {
		return err
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return errors.New("the file is neither text nor a binary format that Lariat reads (.npy, .npz, .csc, .parquet, .xlsx)")
	}
	if hasLoneCR(head) || len(head) == headBytes && bytes.IndexByte(head, '\n') < 0 { // or the first line's end is out of sight
		in.filter(loneCRToLF(in.r))
	}
	return nil
}

// findEncoding consumes any byte-order mark. It returns nil for UTF-8.
func (in *input) findEncoding() (encoding.Encoding, error) {
	head, err := in.head()
	if err != nil {
		return nil, err
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			_, err := in.r.Discard(len(bom.mark))
			return bom.encoding, err
		}
	}
	if name := in.options.Encoding; name != "" {
		return encodingNamed(name), nil
	}

	// In UTF-16, every other byte of a number is zero.
	var zeros [2]int
	for k, b := range head {
		if b == 0 {
			zeros[k%2]++
		}
	}
	for side, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[side] > len(head)/4 && zeros[1-side] <= zeros[side]/8 {
			return unicode.UTF16(order, unicode.IgnoreBOM), nil
		}
	}
	return in.options.rememberedEncoding(head), nil
}

// hasLoneCR reports whether any line ends as on the classic Mac OS.
func hasLoneCR(head []byte) bool {
	for k := 1; k < len(head); k++ {
		if head[k-1] == '\r' && head[k] != '\n' {
			return true
		}
	}
	return false
}

func loneCRToLF(r *bufio.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		for k, b := range p[:n] {
			if b != '\r' {
				continue
			}
			next := p[k+1 : n]
			if len(next) == 0 && err == nil {
				next, err = r.Peek(1)
			}
			if len(next) == 0 || next[0] != '\n' {
				p[k] = '\n'
			}
		}
		return n, err
	})
}

// lineReader yields the lines that are not blank, without surrounding space.
type lineReader struct {
	r      *bufio.Reader
	limits Limits
	number int // of the line last returned
	long   []byte
	// afford, if set, may refuse a long line before the limit does.
	afford func(bytes int) error
}

func (in *input) lines() *lineReader { return &lineReader{r: in.r, limits: in.options.Limits} }

// next returns io.EOF at the end. The line is good until the next call.
func (l *lineReader) next() ([]byte, error) {
	for {
		line, err := l.raw()
		if err != nil {
			return nil, err
		}
		if line = bytes.TrimSpace(line); len(line) > 0 {
			return line, nil
		}
	}
}

// raw returns the next line as it is, with its line end.
func (l *lineReader) raw() ([]byte, error) {
	line, err := l.r.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		l.long = append(l.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) && len(l.long) <= l.limits.LineBytes {
			line, err = l.r.ReadSlice('\n')
			if l.long = append(l.long, line...); l.afford != nil {
				if err := l.afford(len(l.long)); err != nil {
					return nil, fmt.Errorf("line %d: %w", l.number+1, err)
				}
			}
		}
		line = l.long
	}
	if len(line) > 0 {
		l.number++
	}
	switch {
	case len(bytes.TrimSuffix(line, []byte{'\n'})) > l.limits.LineBytes:
		return nil, l.errorf("%w", l.limits.lineTooLong())
	case err == io.EOF && len(line) > 0:
		return line, nil
	}
	return line, err
}

func (l *lineReader) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", l.number, fmt.Errorf(format, args...))
}
