package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/phrase"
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
		return data.Offsets, nil
	case !severalOutputs:
		return offsetRule.read(ctx, f.offsets, f, data)
	}
	columns, err := f.readSide(ctx, f.offsets, dataset.RowTable, data)
	place := func(c dataset.Column) int { return slices.Index(outputs, c.Name) }
	if len(columns) > 1 && slices.ContainsFunc(columns, func(c dataset.Column) bool { return place(c) >= 0 }) {
		slices.SortStableFunc(columns, func(a, b dataset.Column) int { return place(a) - place(b) })
		if !slices.EqualFunc(columns, outputs, func(c dataset.Column, name string) bool { return c.Name == name }) {
			return nil, fmt.Errorf("%s: some of its columns are named for outputs, so it needs one for each of %s", displayName(f.offsets), phrase.Names(outputs))
		}
	}
	return concatenated(columns), err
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
