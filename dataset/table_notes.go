package dataset

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/encode"
	"github.com/lariat-go/lariat/internal/phrase"
)

func (d *Data) noteRecoded(what string) {
	d.notef("%s is not UTF-8, so it is read as Windows-1252; name another encoding with --encoding", what)
}

var identifierName = regexp.MustCompile(`(?i:^|[^a-z])(?i:id)$|[a-z]I[Dd]$`)

// noteIdentifiers points out features that only tell the rows apart, from the given record down.
func (t *tableReader) noteIdentifiers(first int) {
	c := &t.columns
	for _, j := range c.features {
		name := c.place(j).Name
		named := strings.HasSuffix(strings.ToLower(name), "id") && identifierName.MatchString(name)
		if j > 0 && !named {
			continue
		}
		column := t.sample.column(j, first)
		if _, counting := countsUp(column); counting {
			t.data.notef("%s counts the rows, and is used as a feature; leave it out with --ignore %d", c.label(j), j+1)
		} else if named && areSerialNumbers(column) {
			t.data.notef("%s seems to identify the rows, and is used as a feature; leave it out with --ignore %d", c.label(j), j+1)
		}
	}
}

func areSerialNumbers(column []string) bool {
	return len(column) >= fewestToCount && len(newNameIndex(column).exact) == len(column) &&
		!slices.ContainsFunc(column, func(cell string) bool {
			_, err := strconv.Atoi(cell)
			return err != nil
		})
}

func (t *tableReader) noteLevels(j int, levels, merged []string) {
	label := t.columns.label(j)
	if merged != nil {
		t.data.notef("%s: spellings such as %s are one level", label, listNames(merged))
	}
	if alike := encode.Alike(levels); alike != nil {
		t.data.notef("%s: levels such as %s look alike, and are kept apart", label, listNames(alike))
	}
}

var totalWords = []string{"total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "totaal", "totale", "итого", "合計", "合计"}

func saysTotal(cell string) bool {
	const shortest, longest = 3, 12
	if len(cell) < shortest || len(cell) > longest || cell[0] <= '9' {
		return false
	}
	cell = strings.TrimRight(cell, ": ")
	return slices.ContainsFunc(totalWords, func(word string) bool { return len(word) == len(cell) && strings.EqualFold(cell, word) })
}

// noteOddities tells of what may be a mistake in a table that has been read.
func (t *tableReader) noteOddities() {
	data, recoded := t.data, false
	for j := range t.table.Columns {
		column := &t.table.Columns[j]
		if column.Recoded() && !recoded {
			recoded = true
			data.noteRecoded("the text of " + t.columns.label(j))
		}
		if unit, count := column.Unit(); unit == cells.Percent {
			if bare := t.table.Census(column).Numbers - count; bare > 0 {
				data.notef("%s has percentages, and %s without the sign, which are taken as they are", t.columns.label(j), phrase.Plural(bare, "number"))
			}
		}
	}
	switch {
	case t.totalLine != 0:
		data.notef("%s seems to be a total, and is used as a row; if it is one, remove it", t.sample.place(t.totalLine))
	case data.endsInSums():
		data.notef("the last row is the sum of the others, and is used as a row; if it is a total, remove it")
	}
}

// endsInSums reports whether the last response, and the last of some feature, is the sum of those above.
func (d *Data) endsInSums() bool {
	isSum := func(values []float64) bool {
		const rounding = 1e-6
		last := len(values) - 1
		return last >= fewestToCount && values[last] != 0 && math.Abs(floats.Sum(values[:last])-values[last]) <= rounding*math.Abs(values[last])
	}
	if d.ClassNames != nil || !isSum(d.Y) {
		return false
	}
	_, cols := d.X.Dims()
	for j := range cols {
		if isSum(d.X.Columns().Column(j).Values()) {
			return true
		}
	}
	return false
}
