package dataset

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/phrase"
	"github.com/lariat-go/lariat/internal/reading"
)

// remembered returns the model's record of its table, or an empty one.
func (o *Options) remembered() *reading.Table {
	if o.Model == nil || o.Model.Reading == nil {
		return &reading.Table{}
	}
	return o.Model.Reading
}

// modelNames returns the names of the table's columns that the model needs, if they had names.
func (o *Options) modelNames() (names []string) {
	switch m := o.Model; {
	case m == nil:
	case m.Reading == nil:
		return m.ColumnNames
	case m.Reading.Header:
		for _, column := range m.Reading.Columns {
			names = append(names, column.Name)
		}
	}
	return names
}

// decimalMark returns the mark that was given, or else the model's unless the sample shows the other, or else 0.
func (in *input) decimalMark(s *tableSample) byte {
	mark := in.options.remembered().Decimal
	if in.options.Decimal != 0 || mark == "" {
		return byte(in.options.Decimal)
	}
	other := byte(',')
	if mark == "," {
		other = '.'
	}
	for _, r := range s.records {
		if s.delimiter != 0 && slices.ContainsFunc(r.cells, func(cell string) bool { return cells.Proves(other, cell) }) {
			return 0
		}
	}
	return mark[0]
}

// layoutFor returns where each column of the model's table is in one of that width and no
// header. It may have them all, or all but the responses, or only the features, or those and the offsets.
func layoutFor(r *reading.Table, width int) (where func(position int) (j int, found bool), ok bool) {
	responses := slices.Clone(r.Extra)
	if r.Response != 0 {
		responses = append(responses, r.Response)
	}
	ignored, offsets := positionsOf(r.Ignored), positionsOf(r.Offsets)
	for _, absent := range [][]int{nil, responses, slices.Concat(responses, ignored), slices.Concat(responses, ignored, offsets)} {
		if r.Width-len(absent) == width && r.Columns != nil {
			slices.Sort(absent)
			return func(position int) (int, bool) {
				before, isAbsent := slices.BinarySearch(absent, position)
				return position - 1 - before, !isAbsent
			}, true
		}
	}
	return nil, false
}

func positionsOf(places []reading.Place) (positions []int) {
	for _, p := range places {
		positions = append(positions, p.Position)
	}
	return positions
}

// fitsModel reports whether r could be a row of the model's own table: with no word where that had numbers,
// and with one of its levels or numbers to show for it.
func (s *tableSample) fitsModel(r record, o *Options) bool {
	where, ok := layoutFor(o.remembered(), r.written)
	if !ok {
		where, ok = layoutFor(o.remembered(), s.width)
	}
	if !ok || r.written < s.width {
		return false
	}
	known := false
	for _, column := range o.remembered().Columns {
		j, _ := where(column.Position)
		cell := r.cell(j)
		_, isYesNo := cells.YesNo(cell)
		if column.Levels == nil && cells.IsWord(cell) && !isYesNo {
			return false
		}
		known = known || column.Levels == nil || slices.Contains(column.Levels, cell)
	}
	return known
}

// matchNames finds the model's columns in the header. A table that was converted has its indicators instead.
func (c *tableColumns) matchNames(o *Options) (err error) {
	c.model = o.remembered().Columns
	if c.features, err = c.index.findAll(o.modelNames()); err != nil {
		indicators, lacking := c.index.findAll(o.Model.ColumnNames)
		if lacking != nil || o.Model.Reading.Categories() == 0 || len(indicators) == 0 {
			return err
		}
		c.features, c.model = indicators, nil
	}
	for _, j := range c.features {
		if c.roles[j] != asNothing {
			return fmt.Errorf("%s cannot be ignored: the model needs it", c.label(j))
		}
		c.roles[j] = asFeature
	}
	return nil
}

// matchPlaces finds the model's columns by position, unless the options have put one to another use.
func (c *tableColumns) matchPlaces(o *Options) {
	r := o.remembered()
	c.model = r.Columns
	where, ok := layoutFor(r, len(c.roles))
	if !ok {
		return
	}
	var features []int
	for _, column := range r.Columns {
		j, _ := where(column.Position)
		if features = append(features, j); c.roles[j] != asNothing || c.names != nil && unnamed.MatchString(c.names[j]) {
			return
		}
	}
	for _, j := range features {
		c.roles[j] = asFeature
	}
	if c.features = features; c.offsets == nil {
		c.matchOffsets(o, func(p reading.Place) (int, bool) { return where(p.Position) })
	}
}

// matchOffsets takes the columns that were the model's offsets, if all are there.
func (c *tableColumns) matchOffsets(o *Options, find func(reading.Place) (int, bool)) {
	var offsets []int
	for _, p := range o.remembered().Offsets {
		j, found := find(p)
		if offsets = append(offsets, j); !found || p.Name == "" && c.names != nil && c.features == nil || c.roles[j] != asNothing {
			return
		}
	}
	for _, j := range offsets {
		c.roles[j] = asOffsets
	}
	c.offsets = offsets
}

// placeResponses gives several responses, or an event, by the model's positions if the table has lost its header.
func (c *tableColumns) placeResponses(o *Options) *Options {
	r := o.remembered()
	if c.names != nil || !r.Header || r.Width != len(c.roles) || len(r.Extra) == 0 || len(r.Extra) != len(o.Extra) {
		return o
	}
	place := func(name string, position int) string {
		if _, err := c.find("", name); err == nil || name == "" || position == 0 {
			return name
		}
		return strconv.Itoa(position)
	}
	placed := *o
	placed.Target, placed.Extra = place(o.Target, r.Response), nil
	for k, name := range o.Extra {
		placed.Extra = append(placed.Extra, place(name, r.Extra[k]))
	}
	return &placed
}

// modelResponse returns the model's response or noColumn, and whether the model says which that is.
func (c *tableColumns) modelResponse(o *Options) (j int, known bool) {
	switch r := o.remembered(); {
	case o.Model != nil && o.Model.Target != "" && c.names != nil:
		if j, found := c.index.find(o.Model.Target); found {
			return j, true
		}
		return noColumn, true
	case r.Response != 0 && r.Width == len(c.roles) && (c.names == nil || !r.Header):
		return r.Response - 1, true
	default:
		return noColumn, r.Response != 0 && c.names == nil
	}
}

func (o *Options) modelResponseLabel() string {
	if o.Model.Target != "" {
		return fmt.Sprintf("%.60q", o.Model.Target)
	}
	return fmt.Sprint("column ", o.remembered().Response, " of ", o.remembered().Width)
}

// noteUnused lists the named columns that the model has never heard of.
func (c *tableColumns) noteUnused(o *Options, data *Data) {
	known := map[string]bool{}
	for _, p := range o.remembered().Ignored {
		known[p.Name] = true
	}
	var unused []string
	for j, name := range c.names {
		switch {
		case c.roles[j] != asNothing:
		case unnamed.MatchString(name):
			c.roles[j] = asIndex
		case !known[name]:
			unused = append(unused, name)
		}
	}
	if unused != nil {
		data.notef("ignored columns that the model does not have: %s", listNames(unused))
	}
}

// checkModelWidth makes sure that there is a column for each of c.model.
func (c *tableColumns) checkModelWidth(o *Options) error {
	switch {
	case c.model == nil || len(c.model) == len(c.features):
		return nil
	case len(c.features) == o.Model.Features && len(c.features) != o.remembered().Width:
		c.model = nil // the indicators themselves
		return nil
	}
	return fmt.Errorf("the data has %d feature columns, but the model has %d, from a table of %d; leave out any others with --target or --ignore",
		len(c.features), len(c.model), o.remembered().Width)
}

// applyModel gives a feature the model's levels or mean.
func (t *tableReader) applyModel(j int, model *reading.Column) {
	column := &t.table.Columns[j]
	if model.Levels != nil {
		t.noteMismatch(t.columns.label(j), column.UseLevels(model.Levels))
		return
	}
	if gaps := t.table.Census(column).Gaps; gaps > 0 {
		column.Fill(*model.Mean)
		t.data.notef("%s: filled %s with the training mean, %.6g", t.columns.label(j), phrase.Plural(gaps, "gap"), *model.Mean)
	}
	if unit, _ := column.Unit(); unit != model.Unit && (unit != "" && model.Unit != "" || unit == cells.Percent || model.Unit == cells.Percent) {
		t.data.notef("%s has the unit %q, but had %q in training", t.columns.label(j), unit, model.Unit)
	}
}

func (t *tableReader) noteMismatch(label string, m encode.Mismatch) {
	if m.Unseen != nil {
		t.data.notef("%s has levels that training did not see, which are all zeros, in %s: %s", label, phrase.Plural(m.Rows, "row"), listNames(m.Unseen))
	}
	if m.Recased != nil {
		t.data.notef("%s has levels that match the model's only in another letter case: %s", label, listNames(m.Recased))
	}
}
