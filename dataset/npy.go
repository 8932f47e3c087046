package dataset

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/npy"
	"github.com/lariat-go/lariat/internal/rowblock"
)

func (in *input) readNPY() (*Data, error) {
	array, err := npy.NewReader(in.r)
	if err != nil {
		return nil, err
	}
	data := &Data{IndexBase: 1}
	return data, in.readArrayInto(data, array)
}

// readArrayInto gives data the array as its matrix, unless it holds the words of a side file.
func (in *input) readArrayInto(data *Data, array *npy.Reader) (err error) {
	if array.Strings() && in.side != nil {
		return in.side.collectWords(in, array)
	}
	data.X, err = in.readDense(array)
	return err
}

// collectWords takes the file's values from a vector of strings.
func (f *sideFile) collectWords(in *input, array *npy.Reader) error {
	if len(array.Shape) > 2 || !slices.Contains(array.Shape, array.Len) {
		return fmt.Errorf("expected one row or column, but the array has the shape %v", array.Shape)
	}
	f.numbers = arrayNumbers()
	var held int64
	for i := range int(array.Len) {
		word, err := array.NextString()
		held += 2*cellBytes + int64(len(word))
		if err := cmp.Or(err, in.affordTable(i+1, held)); err != nil {
			return err
		}
		f.rows = append(f.rows, cells.Row{Cells: []cells.Cell{{Text: word}}, Line: i + 1})
	}
	return array.Finish()
}

// readDense reads a whole array as a matrix. A vector is one column.
func (in *input) readDense(array *npy.Reader) (x *csc.Matrix, err error) {
	if n := len(array.Shape); n != 1 && n != 2 {
		return nil, fmt.Errorf("the array has %d dimensions %v, and a matrix has two", n, array.Shape)
	}
	shape := append(array.Shape, 1)
	if err := in.options.Limits.checkShape(shape[0], shape[1]); err != nil {
		return nil, err
	}
	rows, cols := int(shape[0]), int(shape[1])
	if array.Len == 0 {
		return nil, fmt.Errorf("the array is empty (%d × %d)", rows, cols)
	}
	if in.file != nil && in.archive == nil && array.Bytes() > in.size {
		return nil, fmt.Errorf("the array is truncated: %d × %d takes %d bytes, and the file has %d", rows, cols, array.Bytes(), in.size)
	}
	if array.Fortran || cols == 1 {
		x, err = in.readByColumns(array, rows, cols)
	} else {
		x, err = in.readByRows(array, rows, cols)
	}
	if err != nil {
		return nil, err
	}
	return x, array.Finish()
}

// nextFinite reads the element at row i and column j.
func nextFinite(array *npy.Reader, i, j int) (float64, error) {
	v, err := array.Next()
	if err != nil {
		return 0, err
	}
	return v, checkFinite(i, j, v)
}

// affordEvery is how many elements go by between checks of the memory: a few megabytes' worth.
const affordEvery = 1 << 16

func (in *input) readByRows(array *npy.Reader, rows, cols int) (*csc.Matrix, error) {
	var list rowblock.List
	var row []float64
	for i := range rows {
		row = row[:0]
		for j := range cols {
			v, err := nextFinite(array, i, j)
			if err == nil && j%affordEvery == 0 {
				err = in.affordMatrix(i, list.Entries+j)
			}
			if err != nil {
				return nil, err
			}
			row = append(row, v)
		}
		list.AddDense(row)
	}
	return matrixOf(&list, cols, 0, in.options.Threads)
}

func (in *input) readByColumns(array *npy.Reader, rows, cols int) (*csc.Matrix, error) {
	c := rowblock.Columns{Offsets: []int64{0}}
	for j := range cols {
		for i := range rows {
			v, err := nextFinite(array, i, j)
			if err == nil && i%affordEvery == 0 {
				// Growing offsets cost as much as rows do.
				err = in.affordMatrix(i+j, len(c.Values))
			}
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
