package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/lariat-go/lariat/csc"
)

// denseShare is the share of non-zeros above which every solver gets a dense matrix.
const denseShare = 0.5

// table is a data set in the layout that all solvers are given.
//
// Its file is little-endian: rows, columns, entries and a dense flag as int32; the
// response and the values as float64; then, unless dense, offsets and indices as int32.
type table struct {
	x *csc.Matrix
	y []float64

	path     string
	checksum uint32
}

// load returns the set's table, which is built once and then read from dir.
func (s *dataSet) load(dir string) (*table, error) {
	path := filepath.Join(dir, s.name+s.stamp+".v1.bin")
	raw, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		if raw, err = s.encode(); err == nil {
			err = writeFile(path, raw)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	t := &table{path: path, checksum: crc32.ChecksumIEEE(raw)}
	if err := t.decode(raw); err != nil {
		return nil, fmt.Errorf("%s is damaged, so delete it: %w", path, err)
	}
	return t, nil
}

func (s *dataSet) encode() ([]byte, error) {
	x, y, err := s.build()
	if err != nil {
		return nil, err
	}
	rows, cols := x.Dims()
	offsets, indices, values := x.Columns().Raw()
	var parts []any
	if float64(len(values)) > denseShare*float64(rows)*float64(cols) {
		values = make([]float64, rows*cols)
		x.DoNonZero(func(i, j int, v float64) { values[j*rows+i] = v })
		parts = []any{[]int32{int32(rows), int32(cols), int32(len(values)), 1}, y, values}
	} else {
		parts = []any{[]int32{int32(rows), int32(cols), int32(len(values)), 0}, y, values, convert[int32](offsets), indices}
	}
	if len(values) > math.MaxInt32 || len(y) != rows {
		return nil, errors.New("the peers need a response for each row, and fewer than 2³¹ entries")
	}
	var raw []byte
	for _, part := range parts {
		if raw, err = binary.Append(raw, binary.LittleEndian, part); err != nil {
			return nil, err
		}
	}
	return raw, nil
}

func (t *table) decode(raw []byte) (err error) {
	r := bytes.NewReader(raw)
	header := take[int32](r, 4, &err)
	if err != nil {
		return err
	}
	rows, cols, entries, dense := int(header[0]), int(header[1]), int(header[2]), header[3] == 1
	t.y = take[float64](r, rows, &err)
	values := take[float64](r, entries, &err)
	if dense && err == nil {
		t.x, err = csc.WrapDense(rows, cols, values)
		return err
	}
	offsets, indices := take[int32](r, cols+1, &err), take[int32](r, entries, &err)
	if err == nil {
		t.x, err = csc.Wrap(rows, cols, convert[int64](offsets), indices, values)
	}
	return err
}

// take reads n numbers, unless *err is set already.
func take[T int32 | float64](r *bytes.Reader, n int, err *error) []T {
	if *err == nil && (n < 0 || n > r.Len()) {
		*err = fmt.Errorf("%d numbers do not fit in the %d bytes left", n, r.Len())
	}
	if *err != nil {
		return nil
	}
	numbers := make([]T, n)
	*err = binary.Read(r, binary.LittleEndian, numbers)
	return numbers
}

func convert[To, From int | int32 | int64 | float64](from []From) []To {
	to := make([]To, len(from))
	for k, v := range from {
		to[k] = To(v)
	}
	return to
}

func (t *table) dense() bool {
	rows, cols := t.x.Dims()
	return t.x.NonZeros() == rows*cols
}

// writeFile replaces a file whole, so that an interrupted run leaves no half of one.
func writeFile(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	partial := fmt.Sprintf("%s.%d", path, os.Getpid())
	if err := os.WriteFile(partial, content, 0o644); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
