package dataset

import (
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// conform gives data the index base that the options ask for, and the columns
// of their model.
func conform(data *Data, o *Options) error {
	if data.indexed {
		return conformIndexed(data, o)
	}
	model := o.Model
	if model == nil {
		return nil
	}
	if data.Format == CSC {
		if err := checkConvertedResponse(data, o); err != nil {
			return err
		}
		done, err := conformConverted(data, model)
		if data.Reading = model.Reading; done || err != nil {
			return err
		}
	}
	if len(model.ColumnNames) > 0 && data.ColumnNames != nil {
		return conformNamed(data, model.ColumnNames)
	}
	if _, cols := data.X.Dims(); cols != model.Features {
		err := fmt.Errorf("the data has %d feature columns, but the model has %d", cols, model.Features)
		if data.Format.isTable() && cols > model.Features {
			err = fmt.Errorf("%w; leave some out with --target or --ignore", err)
		}
		return err
	}
	if len(model.ColumnNames) > 0 {
		data.noteUnnamed()
	}
	return nil
}

func (d *Data) noteUnnamed() {
	d.notef("the columns have no names, so they are taken in the model's order")
}

// conformIndexed shifts, pads and cuts columns that LIBSVM indices placed. It
// shares the entries, which may be mapped.
func conformIndexed(data *Data, o *Options) (err error) {
	rows, cols := data.X.Dims()
	base, imposed := o.wantedBase()
	if !imposed || base == data.IndexBase && (o.Model == nil || o.Model.Features == cols) {
		return nil
	}
	offsets, indices, values := data.X.Columns().Raw()
	switch {
	case base < data.IndexBase:
		offsets = slices.Concat([]int64{0}, offsets)
	case base > data.IndexBase:
		return o.zeroIndexError()
	}
	data.IndexBase, cols = base, len(offsets)-1

	width := cols
	if o.Model != nil {
		width = o.Model.Features
	}
	entries := offsets[min(width, cols)]
	if extra := int64(len(values)) - entries; extra > 0 {
		data.notef("ignored %d entries beyond the model's last index, %d", extra, width-1+base)
	}
	offsets = slices.Concat(offsets[:min(width, cols)+1], slices.Repeat([]int64{entries}, max(width-cols, 0)))
	if indices == nil {
		indices = countingIndices(rows, int(entries))
	}
	data.X, err = wrapColumns(rows, rowblock.Columns{Offsets: offsets, Indices: indices[:entries], Values: values[:entries]})
	return err
}

// countingIndices spells out the indices of full columns.
func countingIndices(rows, entries int) []int32 {
	indices := make([]int32, entries)
	for k := range indices {
		indices[k] = int32(k % rows)
	}
	return indices
}

func conformNamed(data *Data, wanted []string) (err error) {
	if slices.Equal(data.ColumnNames, wanted) {
		return nil
	}
	positions, err := newNameIndex(data.ColumnNames).findAll(wanted)
	if err != nil {
		return err
	}
	data.X, err = selectColumns(data.X, positions)
	data.ColumnNames = slices.Clone(wanted)
	return err
}

// selectColumns gives an empty column for each noColumn.
func selectColumns(x *csc.Matrix, positions []int) (*csc.Matrix, error) {
	rows, _ := x.Dims()
	c := rowblock.Columns{Offsets: []int64{0}}
	for _, j := range positions {
		if j == noColumn {
			c.Offsets = append(c.Offsets, int64(len(c.Values)))
			continue
		}
		column := x.Columns().Column(j)
		indices := column.Indices()
		if indices == nil {
			indices = countingIndices(rows, column.Len())
		}
		c.Indices, c.Values = append(c.Indices, indices...), append(c.Values, column.Values()...)
		c.Offsets = append(c.Offsets, int64(len(c.Values)))
	}
	return wrapColumns(rows, c)
}
