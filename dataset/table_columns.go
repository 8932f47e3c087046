package dataset

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

var defaultTargets = []string{"y", "target", "label"}

// unnamed matches a header cell above a row index: empty, or as pandas and
// readr fill it in when such a file is read and saved again.
var unnamed = regexp.MustCompile(`^(|#|Unnamed: \d+(\.\d+)?|\.\.\.\d+)$`)

// expectedNames returns a test for the names that give a header away.
func (o *Options) expectedNames() func(string) bool {
	names := slices.Clone(defaultTargets)
	if o.Target != "" {
		names = []string{o.Target}
	}
	names = append(names, o.Extra...)
	if o.Model != nil {
		names = slices.Concat(names, o.Model.ColumnNames)
	}
	expected := newNameIndex(names).folded
	return func(name string) bool {
		_, found := expected[fold(name)]
		return found
	}
}

const noColumn = -1

// tableColumns says what becomes of each of a table's columns.
type tableColumns struct {
	width    int
	names    []string // nil without a header
	response int      // or noColumn
	features []int
	extra    []int
	spacers  []int // unnamed, and to stay empty

	index nameIndex
	taken []bool // by something other than a feature
}

// label names column j in a message.
func (c *tableColumns) label(j int) string {
	if c.names != nil && c.names[j] != "" {
		return fmt.Sprintf("column %d (%.60q)", j+1, c.names[j])
	}
	return fmt.Sprintf("column %d", j+1)
}

// find returns the column with the given name, or else at that position.
func (c *tableColumns) find(flag, name string) (int, error) {
	if j, found := c.index.find(name); found {
		return j, nil
	}
	if position, err := strconv.Atoi(name); err == nil && position >= 1 && position <= c.width {
		return position - 1, nil
	}
	return noColumn, fmt.Errorf("%s %.60q is not a column: %s", flag, name, c.choices())
}

func (c *tableColumns) choices() string {
	if c.names == nil {
		return fmt.Sprintf("the table has no header, so its columns are 1 to %d", c.width)
	}
	return "the columns are " + listNames(c.names)
}

// assign decides each column's part, and notes in data what it leaves out.
func (c *tableColumns) assign(o *Options, data *Data, isEmpty func(j int) bool) error {
	c.index, c.taken = newNameIndex(c.names), make([]bool, c.width)
	for j, name := range c.names {
		if other := c.index.exact[name]; other != j && name != "" {
			return fmt.Errorf("columns %d and %d are both named %.60q", j+1, other+1, name)
		}
	}
	for _, name := range o.Ignore {
		j, err := c.find("--ignore", name)
		if err != nil {
			return err
		}
		c.taken[j] = true
	}

	byModel := o.Model != nil && len(o.Model.ColumnNames) > 0 && c.names != nil
	if byModel {
		var err error
		if c.features, err = c.index.findAll(o.Model.ColumnNames); err != nil {
			return err
		}
		for _, j := range c.features {
			if c.taken[j] {
				return fmt.Errorf("%s cannot be ignored: the model needs it", c.label(j))
			}
			c.taken[j] = true
		}
	}
	if err := cmp.Or(c.chooseExtra(o), c.chooseResponse(o, data)); err != nil {
		return err
	}
	if !byModel {
		return c.chooseFeatures(data, isEmpty)
	}

	var unused []string
	for j, name := range c.names {
		if !c.taken[j] && !unnamed.MatchString(name) {
			unused = append(unused, name)
		}
	}
	if unused != nil {
		data.notef("ignored columns that the model does not have: %s", listNames(unused))
	}
	return nil
}

func (c *tableColumns) chooseExtra(o *Options) error {
	for _, name := range o.Extra {
		j, err := c.find("the name", name)
		switch {
		case o.Response == SkipResponse && err != nil:
			continue
		case err != nil:
			return err
		case o.Response == SkipResponse:
		case c.taken[j]:
			return fmt.Errorf("%s is named twice, or is ignored, or is one of the model's features", c.label(j))
		default:
			c.extra = append(c.extra, j)
		}
		c.taken[j] = true
	}
	return nil
}

func (c *tableColumns) chooseResponse(o *Options, data *Data) (err error) {
	var usual []int
	for j, name := range c.names {
		if !c.taken[j] && slices.Contains(defaultTargets, fold(name)) {
			usual = append(usual, j)
		}
	}
	if o.Model != nil && o.Model.Target != "" {
		if j, found := c.index.find(o.Model.Target); found && !c.taken[j] {
			usual = []int{j}
		}
	}

	c.response = noColumn
	switch {
	case o.onlyFeatures:
	case o.Target != "":
		if c.response, err = c.find("--target", o.Target); err != nil && o.Response != SkipResponse {
			return err
		}
		if c.response != noColumn && c.taken[c.response] {
			return fmt.Errorf("%s cannot be the response: it is ignored, or one of the model's features, or named twice", c.label(c.response))
		}
	case o.Labels != "" && usual != nil && o.Model == nil:
		data.notef("%s is used as a feature, since --labels gives the response; leave it out with --ignore", c.label(usual[0]))
	case len(usual) == 1:
		c.response = usual[0]
	case o.Labels != "" || o.Response == SkipResponse:
	case len(usual) > 1:
		return fmt.Errorf("the response could be %s or %s: choose with --target", c.label(usual[0]), c.label(usual[1]))
	case o.Response == RequireResponse:
		return fmt.Errorf("no column is named y, target or label: choose the response with --target, or give --labels FILE; %s", c.choices())
	}
	if c.response != noColumn {
		c.taken[c.response] = true
		if c.names != nil {
			data.Target = c.names[c.response]
		}
	}
	return nil
}

// chooseFeatures takes the columns that are left, but for a row index.
func (c *tableColumns) chooseFeatures(data *Data, isEmpty func(j int) bool) error {
	leading := true
	for j := range c.width {
		nameless := c.names != nil && unnamed.MatchString(c.names[j])
		leading = leading && nameless
		switch {
		case c.taken[j]:
		case nameless && isEmpty(j):
			c.spacers = append(c.spacers, j)
		case leading:
			data.notef("%s has no name, so it is taken for a row index and left out", c.label(j))
		case nameless && c.names[j] != "#":
			return fmt.Errorf("%s has data but no name: name it, or pass --ignore %d", c.label(j), j+1)
		default:
			c.features = append(c.features, j)
		}
	}
	return nil
}

// featureNames returns nil if there is no header.
func (c *tableColumns) featureNames() (names []string) {
	if c.names != nil {
		for _, j := range c.features {
			names = append(names, c.names[j])
		}
	}
	return names
}
