package dataset

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat/internal/decimal"
)

// marketReader reads NIST's Matrix Market exchange format, and the "vector"
// object that other libraries add to it.
type marketReader struct {
	lines  *lineReader
	fields [][]byte // of the current line

	vector, array    bool
	pattern, integer bool
	// mirror is the factor from an element to its transpose's: 0 in a general matrix.
	mirror              float64
	rows, cols, entries int64

	builder *triplets
	// side is the sign of row − column in the triangle that has been used.
	side int64
}

func (in *input) readMatrixMarket() (*Data, error) {
	m := &marketReader{lines: in.lines()}
	if err := m.readBanner(); err != nil {
		return nil, err
	}
	if err := m.readSize(); err != nil {
		return nil, err
	}
	if err := in.options.Limits.checkShape(m.rows, m.cols); err != nil {
		return nil, m.lines.errorf("%w", err)
	}
	m.builder = in.newTriplets(int(m.rows), int(m.cols))
	if err := m.readEntries(); err != nil {
		return nil, err
	}
	x, err := m.builder.build()
	return &Data{X: x, IndexBase: 1}, err
}

func (m *marketReader) readBanner() error {
	line, err := m.lines.next()
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	banner := matrixMarketBanner.Find(line)
	const longestBanner = 1 << 10 // as the specification bounds every line
	words := strings.Fields(strings.ToLower(string(line[len(banner):min(len(line), len(banner)+longestBanner)])))
	if banner == nil || len(words) != 4 {
		return m.lines.errorf("expected a banner such as %q, found %.60q", marketBanner, line)
	}
	for k, known := range [][]string{
		{"matrix", "vector"},
		{"coordinate", "array"},
		{"real", "double", "integer", "unsigned-integer", "pattern"},
		{"general", "symmetric", "skew-symmetric", "hermitian"},
	} {
		if !slices.Contains(known, words[k]) {
			return m.lines.errorf("%.30q files are not supported: expected %s", words[k], strings.Join(known, " or "))
		}
	}
	m.vector, m.array = words[0] == "vector", words[1] == "array"
	m.pattern, m.integer = words[2] == "pattern", strings.HasSuffix(words[2], "integer")
	m.mirror = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[3]]
	if m.array && m.pattern {
		return m.lines.errorf("an array cannot be a pattern")
	}
	return nil
}

// nextFields splits the next line that is not a comment, which must have the
// given number of fields.
func (m *marketReader) nextFields(want int) error {
	for {
		line, err := m.lines.next()
		if err != nil {
			return err
		}
		if line[0] == '%' {
			continue
		}
		m.fields = m.fields[:0]
		for field := range bytes.FieldsSeq(line) {
			if m.fields = append(m.fields, field); len(m.fields) > want {
				break
			}
		}
		switch {
		case len(m.fields) == want:
			return nil
		case want == 0:
			return m.lines.errorf("there are more entries than the %d declared", m.entries)
		}
		return m.lines.errorf("expected %d numbers, found %.60q", want, line)
	}
}

// positions is how many numbers it takes to place an element.
func (m *marketReader) positions() int {
	if m.vector {
		return 1
	}
	return 2
}

func (m *marketReader) readSize() error {
	m.cols = 1
	sizes := []*int64{&m.rows, &m.cols}[:m.positions()]
	if !m.array {
		sizes = append(sizes, &m.entries)
	}
	if err := m.nextFields(len(sizes)); errors.Is(err, io.EOF) {
		return errors.New("the file ends before the line that gives its size")
	} else if err != nil {
		return err
	}
	for k, size := range sizes {
		var ok bool
		if *size, ok = wholeNumber(m.fields[k]); !ok {
			return m.lines.errorf("%.40q is not a possible size", m.fields[k])
		}
	}
	switch {
	case m.mirror != 0 && m.rows != m.cols:
		return m.lines.errorf("a symmetric matrix must be square, not %d × %d", m.rows, m.cols)
	case m.array && m.mirror == 0:
		m.entries = m.rows * m.cols
	case m.array:
		m.entries = m.rows * (m.rows + int64(m.mirror)) / 2
	}
	return nil
}

func wholeNumber(field []byte) (int64, bool) {
	n, end := decimal.Digits(field, 0, 0)
	return int64(n), end == len(field) && end < decimal.MaxDigits
}

func (m *marketReader) readEntries() error {
	want := m.positions() + 1
	if m.array {
		want = 1
	} else if m.pattern {
		want--
	}

	i, j := m.firstRow(0), int64(0)
	for read := range m.entries {
		err := m.nextFields(want)
		if errors.Is(err, io.EOF) {
			return m.lines.errorf("the file ends after %d entries, fewer than the %d declared", read, m.entries)
		} else if err != nil {
			return err
		}
		if !m.array {
			i, j, err = m.position()
		} else if i == m.rows {
			i, j = m.firstRow(j+1), j+1
		}
		if err == nil {
			err = m.add(i, j)
		}
		if err != nil {
			return m.lines.errorf("%w", err)
		}
		i++
	}
	if err := m.nextFields(0); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// firstRow is where column j of an array starts: symmetry omits the upper
// triangle, and skew symmetry the diagonal too.
func (m *marketReader) firstRow(j int64) int64 {
	switch m.mirror {
	case 0:
		return 0
	case 1:
		return j
	}
	return j + 1
}

// position returns the current line's row and column, counted from 0.
func (m *marketReader) position() (i, j int64, err error) {
	i, ok := wholeNumber(m.fields[0])
	if !ok || i < 1 || i > m.rows {
		return 0, 0, fmt.Errorf("row %.40q is not a whole number from 1 to %d", m.fields[0], m.rows)
	}
	if m.vector {
		return i - 1, 0, nil
	}
	if j, ok = wholeNumber(m.fields[1]); !ok || j < 1 || j > m.cols {
		return 0, 0, fmt.Errorf("column %.40q is not a whole number from 1 to %d", m.fields[1], m.cols)
	}
	return i - 1, j - 1, nil
}

func (m *marketReader) value() (float64, error) {
	if m.pattern {
		return 1, nil
	}
	field := m.fields[len(m.fields)-1]
	v, end := decimal.Scan(field, 0)
	if end > 0 && end < len(field) && field[end]|0x20 == 'd' { // Fortran's exponent
		v, end = decimal.Scan(slices.Concat(field[:end], []byte{'e'}, field[end+1:]), 0)
	}
	switch {
	case end != len(field) || math.IsInf(v, 0):
		return 0, decimal.Explain(string(field))
	case m.integer && v != math.Trunc(v):
		return 0, fmt.Errorf("%.40q is not an integer, as the banner declares", field)
	}
	return v, nil
}

func (m *marketReader) add(i, j int64) error {
	v, err := m.value()
	if err != nil {
		return err
	}
	if err := m.builder.add(int(i), int(j), v); err != nil {
		return err
	}
	switch side := min(max(i-j, -1), 1); {
	case m.mirror == 0 || v == 0 || side == 0:
	case side == -m.side:
		// Mirroring a matrix that is already whole would double it.
		return errors.New("a symmetric file lists one triangle, but this has entries on both sides of the diagonal")
	default:
		m.side = side
		return m.builder.add(int(j), int(i), m.mirror*v)
	}
	return nil
}

const marketBanner = "%%MatrixMarket matrix coordinate real general"

func writeMatrixMarket(w *bufio.Writer, data *Data) (err error) {
	rows, cols := data.X.Dims()
	entries := 0
	data.X.DoNonZero(func(int, int, float64) { entries++ })
	fmt.Fprintf(w, "%s\n%d %d %d\n", marketBanner, rows, cols, entries)
	data.X.DoNonZero(func(i, j int, v float64) {
		if err == nil {
			line := append(strconv.AppendInt(w.AvailableBuffer(), int64(i+1), 10), ' ')
			line = append(strconv.AppendInt(line, int64(j+1), 10), ' ')
			_, err = w.Write(append(decimal.Append(line, v), '\n'))
		}
	})
	return err
}
