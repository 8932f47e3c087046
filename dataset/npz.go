package dataset

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/npy"
)

// npzReader reads what scipy.sparse.save_npz writes: a zip archive of arrays.
// It streams them side by side, and keeps the first error in err.
type npzReader struct {
	in      *input
	archive *zip.Reader
	opened  []*member
	err     error
}

// member is one array of the archive.
type member struct {
	*npy.Reader
	name string
}

func (in *input) readNPZ() (*Data, error) {
	archive, err := in.openZip()
	if err != nil {
		return nil, err
	}
	z := &npzReader{in: in, archive: archive}
	format, rows, cols := z.describe()
	if z.err != nil {
		return nil, z.err
	}

	b := csc.NewBuilder(rows, cols)
	switch format {
	case "csr":
		z.readCompressed(rows, cols, b.Add)
	case "csc":
		z.readCompressed(cols, rows, func(j, i int, v float64) { b.Add(i, j, v) })
	case "coo":
		z.readCoordinates(rows, cols, b.Add)
	default:
		return nil, fmt.Errorf("SciPy's %.20q format is not supported: save matrix.tocsr()", format)
	}
	for _, m := range z.opened {
		if z.err == nil {
			z.fail(m.name, m.Finish())
		}
	}
	if z.err != nil {
		return nil, z.err
	}
	if in.file != nil {
		in.advance(in.size - in.stored)
	}
	x, err := b.Build()
	return &Data{X: x, IndexBase: 1}, err
}

func (in *input) openZip() (*zip.Reader, error) {
	var content io.ReaderAt = progressReaderAt{in}
	size := in.size
	if in.file == nil {
		all, err := io.ReadAll(in.r)
		if err != nil {
			return nil, err
		}
		content, size = bytes.NewReader(all), int64(len(all))
	}
	archive, err := zip.NewReader(content, size)
	if err != nil {
		return nil, in.archiveError("zip", err)
	}

	var names []string
	room := uint64(in.options.Limits.maxDecompressed(max(in.size, in.stored)))
	for _, f := range archive.File {
		if f.UncompressedSize64 > room {
			return nil, in.options.Limits.expandsTooFar("zip", max(in.size, in.stored))
		}
		room -= f.UncompressedSize64
		names = append(names, f.Name)
	}
	switch {
	case slices.Contains(names, "format.npy"):
		return archive, nil
	case slices.Contains(names, "xl/workbook.xml") || slices.Contains(names, "content.xml"):
		return nil, errors.New("this is an Excel or OpenDocument workbook: save it as CSV")
	}
	return nil, fmt.Errorf("this zip archive is not from scipy.sparse.save_npz: unzip it, and pass one of its files (%s)", listNames(names))
}

// progressReaderAt reads the input's file in any order.
type progressReaderAt struct{ in *input }

func (r progressReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := r.in.file.ReadAt(p, offset)
	r.in.advance(min(int64(n), r.in.size-r.in.stored))
	return n, err
}

func (z *npzReader) fail(name string, err error) {
	if z.err == nil && err != nil {
		z.err = fmt.Errorf("%s.npy: %w", name, err)
	}
}

func (z *npzReader) open(name string) *member {
	m := &member{Reader: &npy.Reader{}, name: name}
	file, err := z.archive.Open(name + ".npy")
	if err != nil {
		z.fail(name, fmt.Errorf("cannot be read from the archive: %w", errors.Unwrap(err)))
		return m
	}
	z.in.cleanup = append(z.in.cleanup, func() { file.Close() })
	array, err := npy.NewReader(z.in.expanding("zip", file))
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

func (z *npzReader) describe() (format string, rows, cols int) {
	name, shape := z.open("format"), z.open("shape")
	if z.err != nil {
		return "", 0, 0
	}
	format, err := name.NextASCII()
	z.fail(name.name, err)
	z.wantLen(shape, 2)
	height, width := z.index(shape, 0, 1<<53), z.index(shape, 0, 1<<53)
	z.fail(shape.name, z.in.options.Limits.checkShape(height, width))
	return format, int(height), int(width)
}

// readCompressed reads CSR, or CSC as its transpose.
func (z *npzReader) readCompressed(rows, cols int, add func(i, j int, v float64)) {
	offsets, indices, values := z.open("indptr"), z.open("indices"), z.open("data")
	z.wantLen(offsets, int64(rows)+1)
	z.wantLen(indices, values.Len)
	k := z.index(offsets, 0, 0)
	for i := 0; i < rows && z.err == nil; i++ {
		for end := z.index(offsets, k, values.Len); k < end && z.err == nil; k++ {
			add(i, int(z.index(indices, 0, int64(cols-1))), z.next(values))
		}
	}
}

func (z *npzReader) readCoordinates(rows, cols int, add func(i, j int, v float64)) {
	is, js, values := z.open("row"), z.open("col"), z.open("data")
	z.wantLen(is, values.Len)
	z.wantLen(js, values.Len)
	for k := int64(0); k < values.Len && z.err == nil; k++ {
		add(int(z.index(is, 0, int64(rows-1))), int(z.index(js, 0, int64(cols-1))), z.next(values))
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
