package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/usage"
)

// responseFlags says where to find what goes beside one response: others, events and offsets.
type responseFlags struct {
	targets                         []string
	outputs, event, events, offsets string
}

var (
	eventRule  = vectorRule{true, "0 or 1", func(v float64) bool { return v == 0 || v == 1 }}
	offsetRule = vectorRule{true, "finite", func(v float64) bool { return !math.IsInf(v, 0) }}
)

func (f *dataFlags) responseGroup() flagGroup {
	g := newFlagGroup("Responses")
	g.StringSliceVar(&f.targets, "targets", nil, "a table's `COLUMNS` of several responses, with commas between")
	define(g, "outputs", &f.outputs, nonEmpty, "a `FILE` with a table of several responses instead")
	define(g, "event", &f.event, nonEmpty, "for cox loss, a table's `COLUMN` with 1 for a death and 0 for a censored time")
	define(g, "events", &f.events, nonEmpty, "a `FILE` with those instead, one a line")
	define(g, "offsets", &f.offsets, nonEmpty, "a `FILE` of numbers to add to the predictions: one a line, or a column for each response or class")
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
func (f *dataFlags) readResponses(ctx context.Context, c *console, data *source) (err error) {
	responses := append([]dataset.Column{{Name: data.Target, Values: data.Y}}, data.Extra...)
	if last := len(responses) - 1; f.event != "" {
		data.event, data.events, responses = responses[last].Name, responses[last].Values, responses[:last]
		if k := slices.IndexFunc(data.events, func(v float64) bool { return !eventRule.valid(v) }); k >= 0 {
			return fmt.Errorf("%s: the event in row %d of column %q is %v, but must be %s", data.name, k+1, f.event, data.events[k], eventRule.demand)
		}
	}
	if f.events != "" {
		if data.events, err = eventRule.read(ctx, f.events, f, data); err != nil {
			return err
		}
	}
	if f.outputs != "" {
		if responses, err = f.readColumns(ctx, c, f.outputs, data); err != nil {
			return err
		}
		if data.Target != "" {
			c.note(fmt.Sprintf("column %q is left out, since --outputs gives the responses", data.Target))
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
func (f *dataFlags) readOffsets(ctx context.Context, c *console, data *source, severalOutputs bool) ([]float64, error) {
	switch {
	case f.offsets == "":
		return nil, nil
	case !severalOutputs:
		return offsetRule.read(ctx, f.offsets, f, data)
	}
	columns, err := f.readColumns(ctx, c, f.offsets, data)
	return concatenated(columns), err
}

func (f *dataFlags) readColumns(ctx context.Context, c *console, path string, data *source) ([]dataset.Column, error) {
	columns, notes, err := dataset.ReadColumns(ctx, path, f.Options)
	if err != nil {
		return nil, err
	}
	for _, note := range notes {
		c.note(displayName(path) + ": " + note)
	}
	if rows, _ := data.X.Dims(); len(columns[0].Values) != rows {
		return nil, fmt.Errorf("%s has %s, but %s has %d", displayName(path), plural(len(columns[0].Values), "row"), data.name, rows)
	}
	return columns, nil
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
