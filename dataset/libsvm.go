package dataset

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/libsvm"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// scanLIBSVM passes each batch of rows to use, with the indices as written, and gives
// data its labels, base and notes. Blank lines at the end are in the batches, but have no labels.
func (in *input) scanLIBSVM(data *Data, use func(libsvm.Batch) error) (cols int, err error) {
	settings, err := in.libsvmSettings(data)
	if err != nil {
		return 0, err
	}
	o := in.options
	data.IndexBase, _ = o.wantedBase()
	var labels [][]float64 // joined once, since growing one slice would take several times its size
	rows, maxIndex, blanks, trailingBlanks, skippedLabels := 0, -1, 0, 0, false
	err = libsvm.Read(in.r, settings, o.Threads, func(b libsvm.Batch) error {
		if b.HasIndexZero {
			data.IndexBase = 0
		}
		if b.TrailingBlanks < len(b.Labels) {
			trailingBlanks = 0
		}
		blanks, trailingBlanks = blanks+b.Blanks, trailingBlanks+b.TrailingBlanks
		maxIndex, skippedLabels = max(maxIndex, b.MaxIndex), skippedLabels || b.SkippedLabels
		cols = max(maxIndex+1-data.IndexBase, 0)
		labels, rows = append(labels, b.Labels), rows+len(b.Labels)
		if err := cmp.Or(o.Limits.checkShape(int64(rows), int64(cols)), in.hold(matrixBytes(len(b.Labels), 0))); err != nil {
			return err
		}
		return use(b)
	})
	switch {
	case err != nil:
		return 0, in.explainLIBSVM(err)
	case skippedLabels && maxIndex < 0:
		return 0, errors.New("no line has an index:value pair, so this is not LIBSVM")
	}
	data.Y = slices.Concat(labels...)[:rows-trailingBlanks]
	if blanks > trailingBlanks {
		data.notef("the lines have no labels, so a blank one is a row of zeros; there are %d", blanks-trailingBlanks)
	}
	if trailingBlanks > 0 {
		data.notef("the blank lines at the end are not taken for rows; write 0 on a line that is a row of zeros")
	}
	return cols, nil
}

func (in *input) libsvmSettings(data *Data) (libsvm.Settings, error) {
	text, err := in.head()
	o, head := in.options, readLIBSVMHead(text)
	o.settleBase(head.declaredBase, data)
	base, imposed := o.wantedBase()
	return libsvm.Settings{
		OneBased:     imposed && base == 1,
		MaxIndex:     o.Limits.Cols,
		MaxLineBytes: o.Limits.LineBytes,
		SkipLabels:   o.Response == SkipResponse || o.Labels != "",
		BlankIsRow:   o.Response == SkipResponse && head.unlabelled,
		Afford:       in.afford,
	}, err
}

// explainLIBSVM names the option behind a fault that the settings made one, and the part that it is in.
func (in *input) explainLIBSVM(err error) error {
	o := in.options
	if fault, ok := errors.AsType[*libsvm.Error](err); ok {
		switch {
		case errors.Is(fault, libsvm.ErrZeroIndex):
			fault.Err = o.zeroIndexError()
		case errors.Is(fault, libsvm.ErrLineTooLong):
			fault.Err = o.Limits.lineTooLong()
		case errors.Is(fault, libsvm.ErrLargeIndex):
			fault.Err = fmt.Errorf("%w for the limit of %d columns; raise it with --max-cols", fault.Err, o.Limits.Cols)
		}
		if in.folder != nil {
			name, line := in.folder.locate(fault.Line)
			return fmt.Errorf("%s, line %d: %w", name, line, fault.Err)
		}
	}
	return err
}

func (in *input) readLIBSVM() (*Data, error) {
	var rows rowblock.List
	data := &Data{indexed: true}
	cols, err := in.scanLIBSVM(data, func(b libsvm.Batch) error {
		rows.AddBlock(b.Block)
		return in.hold(matrixBytes(0, len(b.Values)))
	})
	if err != nil {
		return nil, err
	}
	rows.Rows = len(data.Y)
	data.X, err = matrixOf(&rows, cols, data.IndexBase, in.options.Threads)
	return data, err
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
