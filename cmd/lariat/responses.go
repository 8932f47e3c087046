package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/phrase"
	"github.com/lariat-go/lariat/internal/reading"
	"github.com/lariat-go/lariat/internal/usage"
)

// responseFlags says where to find what goes beside one response: others, events and offsets.
type responseFlags struct {
	targets                         []string
	outputs, event, events, offsets string
}

var (
	eventRule  = vectorRule{dataset.RowNumbers, "0 or 1", func(v float64) bool { return v == 0 || v == 1 }}
	offsetRule = vectorRule{dataset.RowNumbers, "finite", func(v float64) bool { return !math.IsInf(v, 0) }}
)

func (f *dataFlags) responseGroup() flagGroup {
	g := newFlagGroup("Responses")
	g.StringSliceVar(&f.targets, "targets", nil, "a table's `COLUMNS` of several responses, with commas between")
	define(g, "outputs", &f.outputs, nonEmpty, "a `FILE` with a table of several responses instead")
	define(g, "event", &f.event, nonEmpty, "for cox loss, a table's `COLUMN` with 1 for a death and 0 for a censored time")
	define(g, "events", &f.events, nonEmpty, "a `FILE` with those instead, one a line")
	define(g, "offsets", &f.offsets, nonEmpty, "a `FILE` of numbers to add to the predictions: one a line, or a column for each response or class")
	g.StringSliceVar(&f.OffsetsColumns, "offsets-column", nil, "a table's `COLUMN` with those instead, or one for each response or class")
	return g
}

// files lists the inputs that go with the data.
func (f *dataFlags) files() []string { return []string{f.Labels, f.outputs, f.events, f.offsets} }

func (f *dataFlags) checkResponses() error {
	var given []string
	for _, flag := range []struct {
		name string
		set  bool
	}{{"target", f.Target != ""}, {"labels", f.Labels != ""}, {"targets", len(f.targets) > 0}, {"outputs", f.outputs != ""}} {
		if flag.set {
			given = append(given, flag.name)
		}
	}
	switch {
	case len(given) > 1:
		return usage.Errorf("--%s and --%s cannot be used together", given[0], given[1])
	case f.event != "" && f.events != "":
		return usage.Errorf("--event and --events cannot be used together")
	case f.offsets != "" && len(f.OffsetsColumns) > 0:
		return usage.Errorf("--offsets and --offsets-column cannot be used together")
	case slices.Contains(f.OffsetsColumns, ""):
		return usage.Errorf("--offsets-column has an empty name")
	case slices.Contains(f.targets, ""):
		return usage.Errorf("--targets has an empty name")
	}
	return nil
}

func (f *responseFlags) checkSeveral(loss lariat.Loss) error {
	if loss != lariat.Squared && (len(f.targets) > 0 || f.outputs != "") {
		return usage.Errorf("--targets and --outputs need squared loss; %s loss takes one response", loss)
	}
	return nil
}

// askForResponses tells the reader which columns are not features.
func (f *dataFlags) askForResponses(options *dataset.Options) {
	if len(f.targets) > 0 {
		options.Target, options.Extra = f.targets[0], slices.Clone(f.targets[1:])
	}
	if f.event != "" {
		options.Extra = append(options.Extra, f.event)
	}
	if f.outputs != "" {
		options.Response = dataset.SkipResponse
	}
}

// readResponses gives data its events, and puts any further responses after the first.
func (f *dataFlags) readResponses(ctx context.Context, data *source) (err error) {
	responses := append([]dataset.Column{{Name: data.Target, Values: data.Y}}, data.Extra...)
	if last := len(responses) - 1; f.event != "" {
		data.event, data.events, responses = responses[last].Name, responses[last].Values, responses[:last]
		if err := eventRule.checkColumn(data.events, "event", f.event, data); err != nil {
			return err
		}
	}
	if f.events != "" {
		if data.events, err = eventRule.read(ctx, f.events, f, data); err != nil {
			return err
		}
	}
	if f.outputs != "" {
		if responses, err = f.readSide(ctx, f.outputs, dataset.RowTable, data); err != nil {
			return err
		}
		if data.Target != "" {
			data.console.note(fmt.Sprintf("column %q is left out, since --outputs gives the responses", data.Target))
		}
		data.Target = ""
	}
	if len(responses) > 1 && data.ClassNames != nil {
		return fmt.Errorf("%s: several responses must be numbers, but the first holds words, such as %q", data.name, data.ClassNames[0])
	}
	data.Y, data.responses = concatenated(responses), len(responses)
	if len(responses) > 1 && responses[0].Name != "" {
		data.Target = ""
		for _, response := range responses {
			data.targets = append(data.targets, response.Name)
		}
	}
	return nil
}

// readOffsets returns those of one output after another, or one for each row, or nil.
// Columns that have the outputs' names are matched to them.
func (f *dataFlags) readOffsets(ctx context.Context, data *source, severalOutputs bool, outputs []string) ([]float64, error) {
	switch {
	case f.offsets == "":
		return f.tableOffsets(data, outputs)
	case !severalOutputs:
		return offsetRule.read(ctx, f.offsets, f, data)
	}
	columns, err := f.readSide(ctx, f.offsets, dataset.RowTable, data)
	if err == nil && !arrange(columns, outputs, columnName) {
		err = misnamedOffsets(displayName(f.offsets), outputs)
	}
	return concatenated(columns), err
}

// tableOffsets also puts the record of the columns in the outputs' order, which is how predict will take them.
func (f *dataFlags) tableOffsets(data *source, outputs []string) ([]float64, error) {
	if len(f.OffsetsColumns) < 2 || data.Offsets == nil {
		return data.Offsets, nil
	}
	var columns []dataset.Column
	for values := range slices.Chunk(data.Offsets, len(data.Offsets)/len(f.OffsetsColumns)) {
		columns = append(columns, dataset.Column{Name: f.OffsetsColumns[len(columns)], Values: values})
	}
	if _, err := strconv.Atoi(columns[0].Name); err == nil {
		return data.Offsets, nil // positions are not names
	}
	if !arrange(columns, outputs, columnName) {
		return nil, misnamedOffsets("--offsets-column", outputs)
	}
	if f.Model == nil && data.Reading != nil {
		arrange(data.Reading.Offsets, outputs, func(p reading.Place) string { return p.Name })
	}
	return concatenated(columns), nil
}

func misnamedOffsets(origin string, outputs []string) error {
	return fmt.Errorf("%s: some of its columns are named for outputs, so it needs one for each of %s", origin, phrase.Names(outputs))
}

func columnName(c dataset.Column) string { return c.Name }

// arrange puts columns in the outputs' order if they have their names. It fails if only some do.
func arrange[T any](columns []T, outputs []string, name func(T) string) bool {
	place := func(c T) int {
		if k := slices.Index(outputs, name(c)); k >= 0 {
			return k
		}
		return slices.IndexFunc(outputs, func(output string) bool { return strings.EqualFold(output, name(c)) })
	}
	if len(columns) < 2 || !slices.ContainsFunc(columns, func(c T) bool { return place(c) >= 0 }) {
		return true
	}
	slices.SortStableFunc(columns, func(a, b T) int { return place(a) - place(b) })
	for k, c := range columns {
		if place(c) != k {
			return false
		}
	}
	return len(columns) == len(outputs)
}

// readSide reads a file that goes with the data, and shows its notes.
func (f *dataFlags) readSide(ctx context.Context, path string, kind dataset.Side, data *source) ([]dataset.Column, error) {
	shown := len(data.Notes)
	columns, err := data.ReadSide(ctx, path, kind, f.Options)
	data.console.note(data.Notes[shown:]...)
	return columns, err
}

func concatenated(columns []dataset.Column) (values []float64) {
	if len(columns) == 1 {
		return columns[0].Values
	}
	for _, column := range columns {
		values = append(values, column.Values...)
	}
	return values
}
