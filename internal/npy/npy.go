// Package npy streams the elements of NumPy's .npy arrays, versions 1.0 to 3.0.
// It converts any real dtype to float64, and allocates nothing on the word of
// a header.
package npy

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Magic starts every array.
const Magic = "\x93NUMPY"

const maxHeaderBytes = math.MaxUint16

// Reader reads one array.
type Reader struct {
	Shape   []int64
	Fortran bool  // the first index varies fastest
	Len     int64 // the number of elements

	r         *bufio.Reader
	dtype     string
	kind      byte
	itemBytes int
	bigEndian bool
	read      int64
}

// The header is a Python dictionary, whose keys may come in any order.
var (
	dtypeField   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	fortranField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
	plainDtype   = regexp.MustCompile(`^([<>|=]?)(f[248]|[iu][1248]|b1|[SU]\d{1,3})$`)
)

// NewReader reads an array's header.
func NewReader(from io.Reader) (*Reader, error) {
	r := &Reader{r: bufio.NewReaderSize(from, 64<<10)}
	header, err := r.readHeader()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, errors.New("the .npy header is truncated")
	} else if err != nil {
		return nil, err
	}
	dtype, fortran, shape := dtypeField.FindSubmatch(header), fortranField.FindSubmatch(header), shapeField.FindSubmatch(header)
	if dtype == nil || fortran == nil || shape == nil {
		return nil, fmt.Errorf("the .npy header is damaged: %.80q lacks descr, fortran_order or shape", bytes.TrimSpace(header))
	}
	r.Fortran = string(fortran[1]) == "True"
	if err := r.parseDtype(string(dtype[1])); err != nil {
		return nil, err
	}
	return r, r.parseShape(string(shape[1]))
}

func (r *Reader) readHeader() ([]byte, error) {
	var start [len(Magic) + 2]byte
	if _, err := io.ReadFull(r.r, start[:]); err != nil {
		return nil, err
	}
	var length [4]byte
	width := len(length)
	switch major := start[len(Magic)]; {
	case string(start[:len(Magic)]) != Magic:
		return nil, errors.New("the data does not start as a .npy array does")
	case major < 1 || major > 3:
		return nil, fmt.Errorf(".npy version %d is not supported", major)
	case major == 1:
		width = 2
	}
	if _, err := io.ReadFull(r.r, length[:width]); err != nil {
		return nil, err
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > maxHeaderBytes {
		return nil, fmt.Errorf("the .npy header claims %d bytes, far more than a matrix needs", size)
	}
	header := make([]byte, size)
	_, err := io.ReadFull(r.r, header)
	return header, err
}

func (r *Reader) parseDtype(dtype string) error {
	parts := plainDtype.FindStringSubmatch(dtype)
	switch {
	case dtype == "":
		return errors.New("structured arrays are not supported: save a plain array of numbers")
	case parts != nil:
	case strings.Contains(dtype, "c"):
		return fmt.Errorf("complex arrays (dtype %.20q) are not supported", dtype)
	case strings.Contains(dtype, "O"):
		return errors.New("the array holds pickled Python objects: save it with astype(float), words with astype(str), or a sparse matrix with scipy.sparse.save_npz")
	default:
		return fmt.Errorf("dtype %.20q is not supported: save the array with astype(float)", dtype)
	}
	r.dtype, r.kind, r.bigEndian = dtype, parts[2][0], parts[1] == ">"
	r.itemBytes, _ = strconv.Atoi(parts[2][1:]) // the pattern admits only digits
	if r.kind == 'U' {
		r.itemBytes *= 4
	}
	return nil
}

func (r *Reader) parseShape(shape string) error {
	r.Len = 1
	for side := range strings.FieldsSeq(strings.ReplaceAll(shape, ",", " ")) {
		n, err := strconv.ParseInt(strings.TrimSuffix(side, "L"), 10, 64) // Python 2 wrote 3L
		if err != nil || n < 0 || n > 0 && r.Len > 1<<50/n {
			return fmt.Errorf("the .npy header claims the impossible shape %.60q", "("+shape+")")
		}
		r.Shape, r.Len = append(r.Shape, n), r.Len*n
	}
	return nil
}

// Bytes returns the size of the elements.
func (r *Reader) Bytes() int64 { return r.Len * int64(r.itemBytes) }

// Integer reports whether the dtype holds whole numbers.
func (r *Reader) Integer() bool { return r.kind == 'i' || r.kind == 'u' }

// Boolean reports whether the dtype is bool.
func (r *Reader) Boolean() bool { return r.kind == 'b' }

// Strings reports whether the dtype holds text.
func (r *Reader) Strings() bool { return r.kind == 'S' || r.kind == 'U' }

// item returns the bytes of the next element, until the next call.
func (r *Reader) item() ([]byte, error) {
	if r.read == r.Len {
		return nil, fmt.Errorf("the array has only %d elements", r.Len)
	}
	item, err := r.r.Peek(r.itemBytes)
	if err == io.EOF {
		return nil, fmt.Errorf("the array is truncated: it has %d of its %d elements", r.read, r.Len)
	} else if err != nil {
		return nil, err
	}
	r.read++
	_, err = r.r.Discard(len(item))
	return item, err
}

// Next returns the next element, in the order stored.
func (r *Reader) Next() (float64, error) {
	if r.Strings() {
		return 0, fmt.Errorf("the array holds strings (dtype %q), not numbers", r.dtype)
	}
	item, err := r.item()
	if err != nil {
		return 0, err
	}
	word, unused := r.word(item), 64-8*len(item)
	switch {
	case r.kind == 'i':
		return float64(int64(word<<unused) >> unused), nil
	case r.kind == 'b':
		return float64(min(word, 1)), nil
	case r.kind != 'f':
		return float64(word), nil
	case len(item) == 8:
		return math.Float64frombits(word), nil
	case len(item) == 4:
		return float64(math.Float32frombits(uint32(word))), nil
	}
	return Half(uint16(word)), nil
}

func (r *Reader) word(item []byte) (word uint64) {
	if len(item) == 8 && !r.bigEndian {
		return binary.LittleEndian.Uint64(item)
	}
	for k, b := range item {
		if r.bigEndian {
			k = len(item) - 1 - k
		}
		word |= uint64(b) << (8 * k)
	}
	return word
}

// Half converts an IEEE 754 binary16.
func Half(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	switch exponent, fraction := int(bits>>10&31), float64(bits&1023); {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// NextString returns the next element of an array of strings, without the zeros that pad it.
func (r *Reader) NextString() (string, error) {
	if !r.Strings() {
		return "", fmt.Errorf("the array holds numbers (dtype %q), not strings", r.dtype)
	}
	item, err := r.item()
	if r.kind == 'U' {
		var text []byte
		for character := range slices.Chunk(item, 4) {
			text = utf8.AppendRune(text, rune(r.word(character)))
		}
		item = text
	}
	return string(bytes.TrimRight(item, "\x00")), err
}

// Finish skips the remaining elements and checks that nothing follows them.
// Reaching the end also makes an enclosing archive verify its checksum.
func (r *Reader) Finish() error {
	for r.read < r.Len && r.itemBytes > 0 {
		if _, err := r.item(); err != nil {
			return err
		}
	}
	switch _, err := r.r.ReadByte(); err {
	case nil:
		return fmt.Errorf("more data follows the array's %d elements", r.Len)
	case io.EOF:
		return nil
	default:
		return err
	}
}

// Header returns the start of a version 1.0 array in Fortran order.
func Header(dtype string, shape ...int) []byte {
	var sides strings.Builder
	for _, n := range shape {
		fmt.Fprintf(&sides, "%d,", n)
	}
	fortran := "False"
	if len(shape) > 1 {
		fortran = "True"
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", dtype, fortran, &sides)
	const prefixBytes, alignment = len(Magic) + 4, 64
	text += strings.Repeat(" ", alignment-1-(prefixBytes+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}
