package dataset

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/phrase"
)

// listedFaults is as many as a person would read. The flags that follow them still cover all.
const listedFaults = 100

// refusal returns one error for all that stands in the way, or nil.
func (t *tableReader) refusal(markErr error) error {
	c := &t.columns
	var lines []string
	for _, err := range []error{c.noResponse, markErr} {
		if err != nil {
			lines = append(lines, err.Error())
		}
	}
	faulty := t.faultyColumns()
	for _, j := range faulty[:min(len(faulty), listedFaults)] {
		lines = append(lines, t.describeFault(j))
	}
	problems := len(lines) + max(len(faulty)-listedFaults, 0)
	if problems == 0 {
		return nil
	}
	advice := t.advice(faulty)
	if problems == 1 {
		return phrase.Lines{strings.Join(append(lines, advice...), "; ")}
	}
	if rest := problems - len(lines); rest > 0 {
		lines = append(lines, fmt.Sprintf("and %s more, which lariat info lists", phrase.Grouped(rest)))
	}
	for k := range lines {
		lines[k] = "  " + lines[k]
	}
	return phrase.Lines(slices.Concat([]string{"the table has " + phrase.Plural(problems, "problem") + ":"}, lines, advice))
}

func (t *tableReader) faultyColumns() []int { return slices.Sorted(maps.Keys(t.columns.faults)) }

func (t *tableReader) describeFault(j int) string {
	fault := t.columns.faults[j]
	if fault.Line == 0 {
		return fault.Cause
	}
	return fmt.Sprintf("%s, %s: %s", t.sample.place(fault.Line), t.columns.label(j), fault.Cause)
}

// advice gives the flags that would get past the faults of those columns.
func (t *tableReader) advice(faulty []int) (advice []string) {
	o, c := t.in.options, &t.columns
	var ignore, categorise []string
	var fill, drop bool
	for _, j := range faulty {
		switch cure, part := c.faults[j].Cure, c.roles[j]; {
		case cure == encode.Mend:
		case cure == encode.Fill:
			fill, drop = fill || part == asFeature, drop || part != asFeature && (part != asOffsets || o.Model == nil)
		case part == asNothing || part == asSpacer || part == asFeature && o.Model == nil || c.faults[j].Line == 0:
			if ignore = append(ignore, c.flagValue(j)); cure == encode.IgnoreOrCategorise {
				categorise = append(categorise, c.flagValue(j))
			}
		}
	}
	var flags, others []string
	switch {
	case drop:
		flags = append(flags, "--missing drop")
	case fill && o.Model == nil:
		flags, others = append(flags, "--missing mean"), append(others, "--missing drop leaves out the rows with gaps instead")
	}
	if fill && o.Model != nil && o.remembered().Missing == "" {
		others = append(others, "a model fills gaps only if it was fitted with --missing mean")
	}
	if ignore != nil {
		flags = append(flags, "--ignore "+strings.Join(ignore, ","))
	}
	if categorise != nil {
		others = append(others, "--categorical "+strings.Join(categorise, ",")+" makes each value a level instead of ignoring it")
	}
	if flags != nil {
		advice = append(advice, "to read the table, add "+strings.Join(flags, " "))
	}
	if t.responseMayBeWords() {
		others = append(others, "a response of classes needs --loss logistic, or multinomial for more than two")
	}
	return append(advice, others...)
}

func (t *tableReader) responseMayBeWords() bool {
	c := &t.columns
	holdsWords := func(j int) bool { return t.table.Columns[j].IsCategory(t.table.Census(&t.table.Columns[j])) }
	return t.in.options.Model == nil && (c.noResponse != nil && slices.ContainsFunc(c.features, holdsWords) || c.response != noColumn && holdsWords(c.response))
}

var shellWord = regexp.MustCompile(`^\pL[\pL\d_.-]{0,59}$`)

// flagValue names column j in a way that can be pasted into a command.
func (c *tableColumns) flagValue(j int) string {
	position := strconv.Itoa(j + 1)
	if c.names == nil {
		return position
	}
	name := c.names[j]
	if _, isName := c.index.exact[position]; isName && c.index.exact[name] == j {
		return strconv.Quote(name)
	}
	if shellWord.MatchString(name) && c.index.folded[fold(name)] == j {
		return name
	}
	return position
}
