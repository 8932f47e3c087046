package dataset

import (
	"bufio"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/libsvm"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// libsvmScan is what is known of a LIBSVM file once its rows have gone by.
type libsvmScan struct {
	labels []float64
	base   int
	cols   int
}

// wantedBase returns the index base that the options or the model impose.
func (o *Options) wantedBase() (base int, imposed bool) {
	switch {
	case o.IndexBase != nil:
		return *o.IndexBase, true
	case o.Model != nil:
		return o.Model.IndexBase, true
	}
	return 1, false
}

func (o *Options) zeroIndexError() error {
	if o.IndexBase != nil {
		return errors.New("index 0 occurs, but --index-base is 1")
	}
	return errors.New("index 0 occurs, but the model numbers its columns from 1; if this file numbers the same columns from 0, pass --index-base 0")
}

// scanLIBSVM passes each batch of rows to use, with the indices as written.
func (in *input) scanLIBSVM(use func(libsvm.Batch) error) (libsvmScan, error) {
	o := in.options
	base, imposed := o.wantedBase()
	settings := libsvm.Settings{
		OneBased:      imposed && base == 1,
		MaxIndex:      o.Limits.Cols,
		MaxLineBytes:  o.Limits.LineBytes,
		OptionalLabel: o.Response == SkipResponse || o.Labels != "",
	}
	scan, maxIndex := libsvmScan{base: base}, -1
	err := libsvm.Read(in.r, settings, o.Threads, func(b libsvm.Batch) error {
		if b.HasIndexZero {
			scan.base = 0
		}
		maxIndex = max(maxIndex, b.MaxIndex)
		scan.labels = append(scan.labels, b.Labels...)
		scan.cols = max(maxIndex+1-scan.base, 0)
		if err := o.Limits.checkShape(int64(len(scan.labels)), int64(scan.cols)); err != nil {
			return err
		}
		return use(b)
	})

	if fault, ok := errors.AsType[*libsvm.Error](err); ok {
		switch {
		case errors.Is(fault, libsvm.ErrZeroIndex):
			fault.Err = o.zeroIndexError()
		case errors.Is(fault, libsvm.ErrLineTooLong):
			fault.Err = o.Limits.lineTooLong()
		case errors.Is(fault, libsvm.ErrLargeIndex):
			fault.Err = fmt.Errorf("%w for the limit of %d columns; raise it with --max-cols", fault.Err, o.Limits.Cols)
		}
	}
	return scan, err
}

func (in *input) readLIBSVM() (*Data, error) {
	var rows rowblock.List
	scan, err := in.scanLIBSVM(func(b libsvm.Batch) error {
		rows.AddBlock(b.Block)
		return nil
	})
	if err != nil {
		return nil, err
	}
	x, err := matrixOf(&rows, scan.cols, scan.base, in.options.Threads)
	return &Data{X: x, Y: scan.labels, IndexBase: scan.base, indexed: true}, err
}

// matrixOf stores rows, whose columns are numbered from base, by columns.
func matrixOf(rows *rowblock.List, cols, base, threads int) (*csc.Matrix, error) {
	var c rowblock.Columns
	rows.Transpose(&c, cols+base, 0, threads)
	c.Offsets = c.Offsets[base:]
	return wrapColumns(rows.Rows, c)
}

// wrapColumns leaves out the indices if every column is full.
func wrapColumns(rows int, c rowblock.Columns) (*csc.Matrix, error) {
	cols := len(c.Offsets) - 1
	if int64(len(c.Values)) == int64(rows)*int64(cols) {
		c.Indices = nil
	}
	return csc.Wrap(rows, cols, c.Offsets, c.Indices, c.Values)
}

// rowsOf yields the rows of x without a second copy of it, since it may be larger than memory.
func rowsOf(x *csc.Matrix) iter.Seq2[int, rowblock.Row] {
	rows, _ := x.Dims()
	var c rowblock.Columns
	c.Offsets, c.Indices, c.Values = x.Columns().Raw()
	return c.Rows(rows, rowblock.RunEntries)
}

func writeLIBSVM(w *bufio.Writer, data *Data) error {
	_, cols := data.X.Dims()
	var line []byte
	for i, row := range rowsOf(data.X) {
		columns, values := row.Columns, row.Values
		// The format records neither width nor base, so mark them with zeros.
		if i == 0 && data.IndexBase == 0 && data.X.Columns().Column(0).Len() == 0 && cols > 1 {
			columns, values = slices.Concat([]int32{0}, columns), slices.Concat([]float64{0}, values)
		}
		if i == 0 && data.X.Columns().Column(cols-1).Len() == 0 {
			columns, values = slices.Concat(columns, []int32{int32(cols - 1)}), slices.Concat(values, []float64{0})
		}
		line = libsvm.AppendRow(line[:0], data.Y[i], columns, values, data.IndexBase)
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
