package dataset

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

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
		data.notef("the columns have no names, so they are taken in the model's order")
	}
	return nil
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

func selectColumns(x *csc.Matrix, positions []int) (*csc.Matrix, error) {
	rows, _ := x.Dims()
	c := rowblock.Columns{Offsets: []int64{0}}
	for _, j := range positions {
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

// nameIndex finds a column by its exact name or, if that is unambiguous, by a
// name that differs in letter case or in how its accents are composed.
type nameIndex struct {
	names         []string
	exact, folded map[string]int
}

const ambiguous = -1

func fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

func newNameIndex(names []string) nameIndex {
	index := nameIndex{names, map[string]int{}, map[string]int{}}
	for j, name := range names {
		index.exact[name] = j
		if _, taken := index.folded[fold(name)]; taken {
			j = ambiguous
		}
		index.folded[fold(name)] = j
	}
	return index
}

func (index nameIndex) find(name string) (position int, found bool) {
	if position, found = index.exact[name]; !found {
		position, found = index.folded[fold(name)]
	}
	return position, found && position != ambiguous
}

// findAll returns the position of each of a model's columns.
func (index nameIndex) findAll(wanted []string) ([]int, error) {
	positions, used := make([]int, len(wanted)), make([]bool, len(index.names))
	var missing []string
	for k, name := range wanted {
		if j, found := index.find(name); found && !used[j] {
			positions[k], used[j] = j, true
		} else {
			missing = append(missing, name)
		}
	}
	if missing != nil {
		return nil, fmt.Errorf("the model needs columns that are missing: %s; the columns are %s", listNames(missing), listNames(index.names))
	}
	return positions, nil
}

// listNames quotes names, which keeps control characters off the terminal.
func listNames(names []string) string {
	const most = 30
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more, ending with %.60q", strings.Join(quoted, ", "), len(names)-most, names[len(names)-1])
	}
	return strings.Join(quoted, ", ")
}
