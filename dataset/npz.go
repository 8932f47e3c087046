package dataset

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/internal/npy"
)

// npzReader reads what scipy.sparse.save_npz writes: a zip archive of arrays.
// It streams them side by side, and keeps the first error in err.
type npzReader struct {
	in     *input
	opened []*member
	matrix *triplets
	err    error
}

// member is one array of the archive.
type member struct {
	*npy.Reader
	name string
}

func (z *zipArchive) holdsSparseMatrix() bool { return z.find("format.npy") != nil }

func (in *input) readNPZ() (*Data, error) {
	if in.holdsNamedArrays() {
		return in.readSavez()
	}
	z := &npzReader{in: in}
	format, rows, cols, vector := z.describe()
	if z.err == nil && format != "csr" && format != "csc" && format != "coo" {
		return nil, fmt.Errorf("SciPy's %.20q format is not supported: save matrix.tocsr()", format)
	}
	values := z.open("data")
	if z.err != nil {
		return nil, z.err
	}

	z.matrix = in.newTriplets(rows, cols)
	switch {
	case format == "coo":
		z.readCoordinates(rows, cols, vector, values)
	case format == "csc" || vector: // a vector is stored as one row, and read as one column
		z.readCompressed(cols, rows, values, func(j, i int) { z.add(i, j, values) })
	default:
		z.readCompressed(rows, cols, values, func(i, j int) { z.add(i, j, values) })
	}
	for _, m := range z.opened {
		if z.err == nil {
			z.fail(m.name, m.Finish())
		}
	}
	if z.err != nil {
		return nil, z.err
	}
	x, err := z.matrix.build()
	if err == nil && values.Boolean() {
		_, _, sums := x.Columns().Raw()
		for k := range sums {
			sums[k] = 1 // True + True is True
		}
	}
	return &Data{X: x, IndexBase: 1}, err
}

func (in *input) openArray(f *zip.File) (*npy.Reader, error) {
	if f == nil {
		return nil, errors.New("it is not in the archive")
	}
	content, err := in.openMember(f)
	if err != nil {
		return nil, err
	}
	return npy.NewReader(content)
}

func (z *npzReader) fail(name string, err error) {
	if z.err == nil && err != nil {
		z.err = fmt.Errorf("%s.npy: %w", name, err)
	}
}

func (z *npzReader) open(name string) *member {
	m := &member{Reader: &npy.Reader{}, name: name}
	array, err := z.in.openArray(z.in.archive.find(name + ".npy"))
	if z.fail(name, err); err == nil {
		m.Reader, z.opened = array, append(z.opened, m)
	}
	return m
}

// next returns m's next element, or 0 after any error.
func (z *npzReader) next(m *member) float64 {
	if z.err != nil {
		return 0
	}
	v, err := m.Next()
	z.fail(m.name, err)
	return v
}

// index returns m's next element, which must be a whole number in [lo, hi].
func (z *npzReader) index(m *member, lo, hi int64) int64 {
	v := z.next(m)
	switch {
	case z.err != nil:
	case !m.Integer():
		z.fail(m.name, errors.New("the dtype is not an integer one"))
	case v < float64(lo) || v > float64(hi):
		z.fail(m.name, fmt.Errorf("%.0f is out of range: expected %d to %d", v, lo, hi))
	default:
		return int64(v)
	}
	return lo
}

func (z *npzReader) wantLen(m *member, n int64) {
	if m.Len != n {
		z.fail(m.name, fmt.Errorf("there are %d elements, and should be %d", m.Len, n))
	}
}

func (z *npzReader) describe() (format string, rows, cols int, vector bool) {
	name, shape := z.open("format"), z.open("shape")
	if z.err != nil {
		return "", 0, 0, false
	}
	format, err := name.NextString()
	z.fail(name.name, err)
	if shape.Len != 1 && shape.Len != 2 {
		z.fail(shape.name, fmt.Errorf("the array has %d dimensions, and a matrix has two", shape.Len))
	}
	height, width := z.index(shape, 0, 1<<53), int64(1)
	if shape.Len == 2 {
		width = z.index(shape, 0, 1<<53)
	}
	z.fail(shape.name, z.in.options.Limits.checkShape(height, width))
	return format, int(height), int(width), shape.Len == 1
}

// add puts the next of the values in row i and column j.
func (z *npzReader) add(i, j int, values *member) {
	if v := z.next(values); z.err == nil {
		z.err = z.matrix.add(i, j, v)
	}
}

// readCompressed reads CSR, or CSC as its transpose.
func (z *npzReader) readCompressed(rows, cols int, values *member, add func(i, j int)) {
	offsets, indices := z.open("indptr"), z.open("indices")
	z.wantLen(offsets, int64(rows)+1)
	z.wantLen(indices, values.Len)
	k := z.index(offsets, 0, 0)
	for i := 0; i < rows && z.err == nil; i++ {
		for end := z.index(offsets, k, values.Len); k < end && z.err == nil; k++ {
			add(i, int(z.index(indices, 0, int64(cols-1))))
		}
	}
}

func (z *npzReader) readCoordinates(rows, cols int, vector bool, values *member) {
	var is, js *member
	switch {
	case vector && z.in.archive.find("coords.npy") != nil:
		is = z.open("coords")
	case vector: // as SciPy wrote it before it had coords
		is = z.open("col")
	default:
		is, js = z.open("row"), z.open("col")
		z.wantLen(js, values.Len)
	}
	z.wantLen(is, values.Len)
	for k := int64(0); k < values.Len && z.err == nil; k++ {
		i, j := z.index(is, 0, int64(rows-1)), int64(0)
		if !vector {
			j = z.index(js, 0, int64(cols-1))
		}
		z.add(int(i), int(j), values)
	}
}

func writeNPZ(w *bufio.Writer, data *Data) error {
	rows, cols := data.X.Dims()
	offsets, indices, values := data.X.Columns().Raw()
	if indices == nil {
		indices = countingIndices(rows, len(values))
	}
	archive := zip.NewWriter(w)
	for _, write := range []func(*zip.Writer) error{
		memberWriter("format", npy.Header("|S3"), []byte("csc")),
		memberWriter("shape", npy.Header("<i8", 2), []int64{int64(rows), int64(cols)}),
		memberWriter("indptr", npy.Header("<i8", len(offsets)), offsets),
		memberWriter("indices", npy.Header("<i4", len(indices)), indices),
		memberWriter("data", npy.Header("<f8", len(values)), values),
	} {
		if err := write(archive); err != nil {
			return err
		}
	}
	return archive.Close()
}

func memberWriter[T any](name string, header []byte, elements []T) func(*zip.Writer) error {
	return func(archive *zip.Writer) error {
		w, err := archive.Create(name + ".npy")
		if err != nil {
			return err
		}
		if _, err := w.Write(header); err != nil {
			return err
		}
		for part := range slices.Chunk(elements, 1<<15) {
			if err := binary.Write(w, binary.LittleEndian, part); err != nil {
				return err
			}
		}
		return nil
	}
}
