package workload

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"os"

	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/csc"
)

// denseShare is the share of non-zeros above which every solver gets a dense matrix.
const denseShare = 0.5

// Table is a data set in the layout that all solvers are given.
//
// Its file is little-endian: rows, columns, entries and a dense flag as int32; the
// response and the values as float64; then, unless dense, offsets and indices as int32.
type Table struct {
	X *csc.Matrix
	Y []float64

	Path     string
	Checksum uint32
}

// ReadTable reads a file that holds what [EncodeTable] returned.
func ReadTable(path string) (*Table, error) {
	raw, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t := &Table{Path: path, Checksum: crc32.ChecksumIEEE(raw)}
	if err := t.decode(raw); err != nil {
		return nil, fmt.Errorf("%s is damaged, so delete it: %w", path, err)
	}
	return t, nil
}

// EncodeTable returns the content of a table's file.
func EncodeTable(x *csc.Matrix, y []float64) (raw []byte, err error) {
	rows, cols := x.Dims()
	offsets, indices, values := x.Columns().Raw()
	var parts []any
	if float64(len(values)) > denseShare*float64(rows)*float64(cols) {
		values = make([]float64, rows*cols)
		x.DoNonZero(func(i, j int, v float64) { values[j*rows+i] = v })
		parts = []any{[]int32{int32(rows), int32(cols), int32(len(values)), 1}, y, values}
	} else {
		parts = []any{[]int32{int32(rows), int32(cols), int32(len(values)), 0}, y, values, rawfile.Convert[int32](offsets), indices}
	}
	if len(values) > math.MaxInt32 || len(y) != rows {
		return nil, errors.New("a table needs a response for each row, and fewer than 2³¹ entries")
	}
	for _, part := range parts {
		if raw, err = binary.Append(raw, binary.LittleEndian, part); err != nil {
			return nil, err
		}
	}
	return raw, nil
}

func (t *Table) decode(raw []byte) (err error) {
	r := bytes.NewReader(raw)
	header := rawfile.Take[int32](r, 4, &err)
	if err != nil {
		return err
	}
	rows, cols, entries, dense := int(header[0]), int(header[1]), int(header[2]), header[3] == 1
	t.Y = rawfile.Take[float64](r, rows, &err)
	values := rawfile.Take[float64](r, entries, &err)
	if dense && err == nil {
		t.X, err = csc.WrapDense(rows, cols, values)
		return err
	}
	offsets, indices := rawfile.Take[int32](r, cols+1, &err), rawfile.Take[int32](r, entries, &err)
	if err == nil {
		t.X, err = csc.Wrap(rows, cols, rawfile.Convert[int64](offsets), indices, values)
	}
	return err
}

// Dense reports whether every entry is stored.
func (t *Table) Dense() bool {
	rows, cols := t.X.Dims()
	return t.X.NonZeros() == rows*cols
}
