package dataset

import (
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/internal/reading"
)

// checkConvertedResponse keeps a .csc file's response from standing in for another of the model's.
func checkConvertedResponse(data *Data, o *Options) error {
	wanted := o.Model.Target
	if o.Response == SkipResponse || o.Target != "" || o.Labels != "" || wanted == "" || data.Target == "" || fold(wanted) == fold(data.Target) {
		return nil
	}
	return fmt.Errorf("the model's response, %.60q, is absent: the file's is %.60q, which --target can choose", wanted, data.Target)
}

// conformConverted matches a .csc file that was made from a table, with levels and means of its own, to a model made from another.
func conformConverted(data *Data, model *Schema) (done bool, err error) {
	own, wanted := data.Reading, model.Reading
	if own == nil {
		return false, nil
	}
	if wanted == nil {
		wanted = &reading.Table{}
	}
	theirs := map[string]reading.Column{}
	for _, column := range wanted.Columns {
		theirs[column.Label()] = column
	}
	for _, column := range own.Columns {
		other, known := theirs[column.Label()]
		needed := known || model.Reading == nil && (model.ColumnNames == nil || slices.Contains(model.ColumnNames, column.Name))
		if needed && column.Filled > 0 && (other.Mean == nil || *other.Mean != *column.Mean) {
			return false, fmt.Errorf("the gaps of column %.60q were filled with a mean that is not the model's: predict from the table itself", column.Label())
		}
	}
	if wanted.Categories() == 0 {
		return false, nil
	}
	return true, conformLevels(data, wanted, theirs)
}

// conformLevels gives data the model's indicators: empty for a level that it lacks, and without those that the model lacks.
func conformLevels(data *Data, wanted *reading.Table, theirs map[string]reading.Column) (err error) {
	own := data.Reading
	isCategory := map[string]bool{}
	for _, column := range own.Columns {
		isCategory[column.Label()] = column.Levels != nil
	}
	have, names := own.FeatureNames(), wanted.FeatureNames()
	index, positions, used := newNameIndex(have), make([]int, len(names)), make([]bool, len(have))
	for k, origin := range wanted.Origins() {
		j, found := index.find(names[k])
		switch column := wanted.Columns[origin]; {
		case found && !used[j]:
			positions[k], used[j] = j, true
		case column.Levels != nil && isCategory[column.Label()]:
			positions[k] = noColumn
		default:
			return fmt.Errorf("the model needs the column %.60q, which is missing or was converted in another way", column.Label())
		}
	}
	var unseen []string
	for j, origin := range own.Origins() {
		if !used[j] && theirs[own.Columns[origin].Label()].Levels != nil {
			unseen = append(unseen, have[j])
		}
	}
	if unseen != nil {
		data.notef("levels that training did not see are all zeros: %s", listNames(unseen))
	}
	if !slices.Equal(have, names) {
		data.X, err = selectColumns(data.X, positions)
	}
	data.ColumnNames = names
	return err
}
