package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/reading"
)

var (
	// unnamed matches a header cell above a row index: empty, or as pandas and
	// readr fill it in when such a file is read and saved again.
	unnamed = regexp.MustCompile(`^(|#|Unnamed: \d+(\.\d+)?|\.\.\.\d+|__index_level_\d+__)$`)
	// storedIndex matches the one that pandas puts last in a Parquet file.
	storedIndex = regexp.MustCompile(`^__index_level_\d+__$`)
)

const noColumn = -1

// role is what becomes of a column.
type role uint8

const (
	asNothing role = iota
	asFeature
	asResponse
	asExtra
	asWeights
	asOffsets
	asFolds
	asIgnored
	asIndex
	asSpacer // unnamed, and to stay empty
)

var roleNames = [...]string{"unused", "feature", "response", "response", "weights", "offsets", "folds", "ignored", "row index", "empty"}

// tableColumns says what becomes of each of a table's columns.
type tableColumns struct {
	names []string // nil without a header
	index nameIndex
	roles []role
	// These list columns in the order of the model or the options.
	features, extra, offsets []int
	response                 int // or noColumn
	// model describes the features, if there is a model that knows them.
	model []reading.Column

	faults     map[int]*encode.Fault
	noResponse error
	// shadowed is set if an ignored column has the name of another.
	shadowed bool
}

// label names column j in a message.
func (c *tableColumns) label(j int) string {
	if c.names != nil && c.names[j] != "" {
		return fmt.Sprintf("column %d (%.60q)", j+1, c.names[j])
	}
	return fmt.Sprintf("column %d", j+1)
}

func (c *tableColumns) place(j int) reading.Place {
	if c.names == nil {
		return reading.Place{Position: j + 1}
	}
	return reading.Place{Name: c.names[j], Position: j + 1}
}

// find returns the column with the given name, or else at that position.
func (c *tableColumns) find(flag, name string) (int, error) {
	if j, found := c.index.find(name); found {
		return j, nil
	}
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= len(c.roles) {
		return position - 1, nil
	}
	return noColumn, fmt.Errorf("%s %.60q is not a column: %s", flag, name, c.choices())
}

func (c *tableColumns) choices() string {
	if c.names == nil {
		return fmt.Sprintf("the table has no header, so its columns are 1 to %d (if its first row is one, pass --header yes)", len(c.roles))
	}
	return "the columns are " + listNames(c.names)
}

// columnFlag returns a flag that names a column, if the options have one.
func (o *Options) columnFlag() string {
	switch {
	case len(o.Ignore) > 0:
		return "--ignore"
	case len(o.Categorical) > 0:
		return "--categorical"
	case o.WeightsColumn != "":
		return "--weights-column"
	case len(o.OffsetsColumns) > 0:
		return "--offsets-column"
	case o.FoldColumn != "":
		return "--fold-column"
	case o.Target != "":
		return "--target"
	}
	return ""
}

// assign decides each column's part, and notes in data what it leaves out.
func (c *tableColumns) assign(o *Options, data *Data, isEmpty func(j int) bool) error {
	c.response, c.faults = noColumn, map[int]*encode.Fault{}
	if err := c.ignore(o); err != nil {
		return err
	}
	byName := c.names != nil && len(o.modelNames()) > 0
	if byName {
		if err := c.matchNames(o); err != nil {
			return err
		}
	}
	o = c.placeResponses(o)
	if err := cmp.Or(c.chooseOthers(o), c.chooseResponse(o, data)); err != nil {
		return err
	}
	if !byName {
		c.matchPlaces(o)
	}
	if c.features == nil {
		c.chooseFeatures(data, isEmpty)
	} else {
		c.noteUnused(o, data)
	}
	for j, name := range c.names {
		if other := c.index.exact[name]; other != j && name != "" && c.roles[j] != asIgnored && c.roles[other] != asNothing {
			c.faults[j] = &encode.Fault{Cause: fmt.Sprintf("columns %d and %d are both named %.60q", j+1, other+1, name), Cure: encode.Ignore}
		}
	}
	return c.checkModelWidth(o)
}

// ignore applies the option, under which a name means every column that has it.
func (c *tableColumns) ignore(o *Options) error {
	c.index = newNameIndex(c.names)
	named := map[string]bool{}
	for _, name := range o.Ignore {
		j, err := c.find("--ignore", name)
		if err != nil {
			return err
		}
		c.roles[j], named[name] = asIgnored, true
	}
	for _, p := range o.remembered().Ignored {
		if j := p.Position - 1; j < len(c.names) && c.names[j] == p.Name {
			c.roles[j] = asIgnored
		}
	}
	for j, name := range c.names {
		if named[name] {
			c.roles[j] = asIgnored
		}
	}
	for j, name := range c.names { // a name belongs to a column that is not ignored, if one has it
		if other := c.index.exact[name]; c.roles[j] != asIgnored && c.roles[other] == asIgnored {
			c.index.exact[name] = j
		}
	}
	for j, name := range c.names {
		c.shadowed = c.shadowed || name != "" && c.roles[j] == asIgnored && c.roles[c.index.exact[name]] != asIgnored
	}
	return nil
}

// take gives the named columns a role.
func (c *tableColumns) take(flag string, part role, names ...string) (taken []int, err error) {
	for _, name := range names {
		if name == "" {
			continue
		}
		j, err := c.find(flag, name)
		if err != nil {
			return nil, err
		}
		if c.roles[j] != asNothing {
			return nil, fmt.Errorf("%s is named twice, or is ignored, or is one of the model's features", c.label(j))
		}
		c.roles[j], taken = part, append(taken, j)
	}
	return taken, nil
}

// chooseOthers takes the columns that are neither features nor the response.
func (c *tableColumns) chooseOthers(o *Options) error {
	var errs [4]error
	if o.Response == SkipResponse {
		for _, name := range o.Extra {
			_, _ = c.take("", asIgnored, name) // it need not be there
		}
	} else {
		c.extra, errs[0] = c.take("the response or event", asExtra, o.Extra...)
	}
	_, errs[1] = c.take("--weights-column", asWeights, o.WeightsColumn)
	_, errs[2] = c.take("--fold-column", asFolds, o.FoldColumn)
	c.offsets, errs[3] = c.take("--offsets-column", asOffsets, o.OffsetsColumns...)
	if c.offsets == nil && c.names != nil {
		c.matchOffsets(o, func(p reading.Place) (int, bool) { return c.index.find(p.Name) })
	}
	return cmp.Or(errs[:]...)
}

func (c *tableColumns) chooseResponse(o *Options, data *Data) (err error) {
	var usual []int
	for j, name := range c.names {
		if c.roles[j] == asNothing && slices.Contains(defaultTargets, fold(name)) {
			usual = append(usual, j)
		}
	}
	lacking := "no column is named y, target or label"
	if j, known := c.modelResponse(o); known {
		lacking, usual = fmt.Sprintf("the model's response, %s, is absent", o.modelResponseLabel()), nil
		if j != noColumn && c.roles[j] == asNothing {
			usual = []int{j}
		}
	}

	switch {
	case o.Target != "":
		if c.response, err = c.find("--target", o.Target); err != nil && o.Response != SkipResponse {
			return err
		}
		if c.response != noColumn && c.roles[c.response] != asNothing {
			return fmt.Errorf("%s cannot be the response: it is ignored, or one of the model's features, or named twice", c.label(c.response))
		}
	case o.Labels != "" && usual != nil && o.Model == nil:
		data.notef("%s is used as a feature, since --labels gives the response; leave it out with --ignore", c.label(usual[0]))
	case len(usual) == 1:
		c.response = usual[0]
	case o.Labels != "" || o.Response == SkipResponse || o.survey != nil:
	case len(usual) > 1:
		c.noResponse = fmt.Errorf("the response could be %s or %s: choose with --target", c.label(usual[0]), c.label(usual[1]))
	case o.Response == RequireResponse:
		c.noResponse = errors.New(lacking + ": choose the response with --target, or give --labels FILE; " + c.choices())
	}
	if c.response != noColumn {
		c.roles[c.response], data.Target = asResponse, c.place(c.response).Name
	}
	return nil
}

// chooseFeatures takes the columns that are left, but for a row index.
func (c *tableColumns) chooseFeatures(data *Data, isEmpty func(j int) bool) {
	leading := true
	for j := range c.roles {
		nameless := c.names != nil && unnamed.MatchString(c.names[j])
		leading = leading && nameless
		switch {
		case c.roles[j] != asNothing:
		case nameless && isEmpty(j):
			c.roles[j] = asSpacer
		case leading || nameless && storedIndex.MatchString(c.names[j]):
			c.roles[j] = asIndex
			data.notef("%s has no name, so it is taken for a row index and left out", c.label(j))
		case nameless && c.names[j] != "#":
			c.faults[j] = &encode.Fault{Cause: c.label(j) + " has data but no name", Cure: encode.Ignore}
		default:
			c.roles[j], c.features = asFeature, append(c.features, j)
		}
	}
}
