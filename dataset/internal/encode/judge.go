package encode

import (
	"errors"
	"fmt"
	"regexp"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/phrase"
)

// Fault is why a column cannot be used, and the first line that shows it.
type Fault struct {
	Line  int
	Cause string
	Cure  Cure
}

// Cure is what would get past a fault.
type Cure int

// The cures.
const (
	Mend               Cure = iota // nothing but what the cause says
	Ignore                         // leaving the column out
	IgnoreOrCategorise             // that, or calling it a category
	Fill                           // a rule for gaps
)

// Census counts a column's cells by what they hold.
type Census struct {
	Numbers, Gaps, YesNo, Words int
	// Distinct counts the different Words.
	Distinct int
	// Bools counts TRUE and FALSE, which are among the Numbers.
	Bools int

	firstGap, firstYes, firstWord *word
}

// Census counts the column's cells, of which there are t.Rows.
func (t *Table) Census(c *Column) Census {
	n := Census{Numbers: t.Rows}
	if c.odd == nil {
		return n
	}
	n.Bools = c.odd.bools
	signs := c.hasPlus()
	for k := range c.odd.words {
		w := &c.odd.words[k]
		count, first := &n.Words, &n.firstWord
		switch _, isYesNo := cells.YesNo(w.text); {
		case w.rows == 0 || c.Text && cells.LooksNumeric(w.text):
			continue
		case isGap(w.text, signs):
			count, first = &n.Gaps, &n.firstGap
		case isYesNo && !c.Labels:
			count, first = &n.YesNo, &n.firstYes
		default:
			n.Distinct++
		}
		n.Numbers -= w.rows
		if *count += w.rows; *first == nil {
			*first = w
		}
	}
	return n
}

// hasPlus reports whether the column has a "+", beside which "-" is a word and not a gap.
func (c *Column) hasPlus() bool {
	for _, w := range c.words() {
		if w.text == "+" {
			return true
		}
	}
	return false
}

func isGap(text string, signs bool) bool { return cells.IsMissing(text) && (text != "-" || !signs) }

// IsCategory reports whether a column holds words, and not numbers with some among them.
func (c *Column) IsCategory(n Census) bool {
	if c.Text {
		return n.Words+n.YesNo > n.Numbers
	}
	return n.Words > 0 && n.Numbers == 0 && c.odd.unreadable == nil
}

// NumberFault returns what, other than gaps, keeps the column from being numbers.
func (c *Column) NumberFault(n Census) *Fault {
	stray, strays := n.firstWord, n.Words
	if stray == nil && n.Numbers > n.Bools { // "no" among amounts need not mean 0
		stray, strays = n.firstYes, n.YesNo
	}
	switch {
	case stray == nil:
		return nil
	case c.odd.unreadable != nil && c.odd.unreadable.Line <= stray.line:
		return c.odd.unreadable
	case n.Numbers == 0:
		return &Fault{stray.line, fmt.Sprintf("%.40q is not a number", stray.text), Ignore}
	}
	return &Fault{stray.line, fmt.Sprintf("%.40q is not a number, and the column mixes %s with %s",
		stray.text, phrase.Plural(n.Numbers, "number"), phrase.Plural(strays, "word")), IgnoreOrCategorise}
}

// GapFault returns nil if there are no gaps.
func (n Census) GapFault(rows int) *Fault {
	switch n.Gaps {
	case 0:
		return nil
	case rows:
		return &Fault{n.firstGap.line, fmt.Sprintf("%v, as it is in every row", cells.Missing(n.firstGap.text)), Ignore}
	}
	return &Fault{n.firstGap.line, fmt.Sprintf("%v; the column has %s", cells.Missing(n.firstGap.text), phrase.Plural(n.Gaps, "gap")), Fill}
}

func unreadable(text string, line int, err error) *Fault {
	if cells.IsDate(text) {
		return dateFault(text, line)
	}
	if _, ok := errors.AsType[cells.MarkError](err); ok {
		return &Fault{line, err.Error(), Mend}
	}
	return &Fault{line, err.Error(), Ignore}
}

func dateFault(text string, line int) *Fault {
	return &Fault{line, fmt.Sprintf("%.40q is not a number: the column holds dates or times", text), IgnoreOrCategorise}
}

const (
	// wordsToExamine is enough to tell a column's kind, and keeps patterns off a long list of levels.
	wordsToExamine = 200
	// A column of names or notes has at least this share of different words, and at least so many.
	distinctShare, fewestDistinct = 0.9, 3
	// manyMeasures is more sizes, such as "36 months", than a list to choose from would have.
	manyMeasures = 20
)

// measure matches a number that a unit, a bound or brackets have made a word.
var measure = regexp.MustCompile(`^[<>~≤≥(]? ?[-+−]?[\d.,]*\d ?([\pL°/²³)]{1,8})?$`)

// CategoryFault returns the reason, if there is one, not to guess that a column of words is a category.
func (c *Column) CategoryFault(n Census) *Fault {
	var examined, dates, measures int
	for _, w := range c.odd.words[:min(len(c.odd.words), wordsToExamine)] {
		switch {
		case cells.IsMissing(w.text):
			continue
		case cells.IsDate(w.text):
			dates++
		case measure.MatchString(w.text):
			measures++
		}
		examined++
	}
	switch first := n.firstWord; {
	case first == nil:
	case 2*dates > examined:
		return dateFault(first.text, first.line)
	case measures > manyMeasures && float64(measures) >= distinctShare*float64(examined):
		return &Fault{first.line, fmt.Sprintf("%.40q is not a number: the column seems to hold numbers with a unit", first.text), IgnoreOrCategorise}
	case n.Distinct >= fewestDistinct && float64(n.Distinct) >= distinctShare*float64(n.Words+n.YesNo):
		return &Fault{first.line, fmt.Sprintf("%.40q is not a number, and the text is nearly all distinct, with %s in %s",
			first.text, phrase.Plural(n.Distinct, "value"), phrase.Plural(n.Words+n.YesNo, "cell")), IgnoreOrCategorise}
	}
	return nil
}
