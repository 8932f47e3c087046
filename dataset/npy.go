package dataset

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/npy"
	"github.com/lariat-go/lariat/internal/rowblock"
)

func (in *input) readNPY() (*Data, error) {
	array, err := npy.NewReader(in.r)
	if err != nil {
		return nil, err
	}
	if n := len(array.Shape); n != 1 && n != 2 {
		return nil, fmt.Errorf("the array has %d dimensions %v, and a matrix has two", n, array.Shape)
	}
	shape := append(array.Shape, 1) // a vector is one column
	if err := in.options.Limits.checkShape(shape[0], shape[1]); err != nil {
		return nil, err
	}
	rows, cols := int(shape[0]), int(shape[1])
	if array.Len == 0 {
		return nil, fmt.Errorf("the array is empty (%d × %d)", rows, cols)
	}
	if in.file != nil && array.Bytes() > in.size {
		return nil, fmt.Errorf("the array is truncated: %d × %d takes %d bytes, and the file has %d", rows, cols, array.Bytes(), in.size)
	}

	var x *csc.Matrix
	if array.Fortran || cols == 1 {
		x, err = readByColumns(array, rows, cols)
	} else {
		x, err = readByRows(array, rows, cols, in.options.Threads)
	}
	if err != nil {
		return nil, err
	}
	return &Data{X: x, IndexBase: 1}, array.Finish()
}

// nextFinite reads the element at row i and column j.
func nextFinite(array *npy.Reader, i, j int) (float64, error) {
	v, err := array.Next()
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, fmt.Errorf("row %d, column %d (counting from 1): %v is not a finite number", i+1, j+1, v)
	}
	return v, err
}

func readByRows(array *npy.Reader, rows, cols, threads int) (*csc.Matrix, error) {
	var list rowblock.List
	var row []float64
	for i := range rows {
		row = row[:0]
		for j := range cols {
			v, err := nextFinite(array, i, j)
			if err != nil {
				return nil, err
			}
			row = append(row, v)
		}
		list.AddDense(row)
	}
	return matrixOf(&list, cols, 0, threads)
}

func readByColumns(array *npy.Reader, rows, cols int) (*csc.Matrix, error) {
	c := rowblock.Columns{Offsets: []int64{0}}
	for j := range cols {
		for i := range rows {
			v, err := nextFinite(array, i, j)
			if err != nil {
				return nil, err
			}
			if v != 0 {
				c.Indices, c.Values = append(c.Indices, int32(i)), append(c.Values, v)
			}
		}
		c.Offsets = append(c.Offsets, int64(len(c.Values)))
	}
	return wrapColumns(rows, c)
}

func writeNPY(w *bufio.Writer, data *Data) error {
	rows, cols := data.X.Dims()
	if _, err := w.Write(npy.Header("<f8", rows, cols)); err != nil {
		return err
	}
	column := make([]float64, rows)
	for j := range cols {
		expand(column, data.X.Columns().Column(j))
		if err := binary.Write(w, binary.LittleEndian, column); err != nil {
			return err
		}
	}
	return nil
}
