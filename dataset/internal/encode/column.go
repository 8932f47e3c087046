// Package encode turns a table's columns into numbers. While rows arrive it stores numbers
// sparsely and anything else as a code for its text. What each text means is settled at the end,
// when the whole column is known: a level, yes or no, a gap, a class, or a mistake.
package encode

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/decimal"
	"github.com/lariat-go/lariat/internal/numeric"
)

// Column collects the cells of one column.
type Column struct {
	// Text keeps numbers as words too, for a column that is expected to be a category.
	Text bool
	// Labels keeps TRUE and FALSE as words, for a response.
	Labels bool
	// Values holds the numbers of a column that is not a feature, with 0 for each word.
	Values []float64
	// odd is nil while the column has had only bare numbers, which keeps a wide table small.
	odd *oddities
}

type oddities struct {
	codeOf dictionary // by the text as it was in the file
	words  []word
	// codes has, for each row up to the last with a word, 0 for a number or else 1 + its index in words.
	codes []int32

	unreadable *Fault // the first cell that looks like a number and is not one
	unit       string
	withUnit   int // cells
	bools      int // TRUE and FALSE, stored as numbers
	recoded    bool
	levels     int // once the column is made a category
}

// word is a distinct text that was not read as a number.
type word struct {
	text       string  // clean
	line, rows int     // where it first occurs, and how often once Count has run
	level      int32   // in a category, or noLevel
	value      float64 // in any other column
}

const noLevel = -1

// What memory is charged for, in bytes.
const (
	entryBytes = 24  // a value and its index, by rows and again by columns
	codeBytes  = 8   // with room for the slice to grow
	wordBytes  = 192 // a word, its place in the map, and its feature's name
)

func (c *Column) oddities() *oddities {
	if c.odd == nil {
		c.odd = &oddities{}
	}
	return c.odd
}

func (c *Column) words() []word {
	if c.odd == nil {
		return nil
	}
	return c.odd.words
}

// wordAt returns nil if row i holds a number.
func (c *Column) wordAt(i int) *word {
	if c.odd == nil || i >= len(c.odd.codes) || c.odd.codes[i] == 0 {
		return nil
	}
	return &c.odd.words[c.odd.codes[i]-1]
}

// Recoded reports whether any word was not UTF-8.
func (c *Column) Recoded() bool { return c.odd != nil && c.odd.recoded }

// Unit returns the column's percent or currency sign, and how many cells had it.
func (c *Column) Unit() (string, int) {
	if c.odd == nil {
		return "", 0
	}
	return c.odd.unit, c.odd.withUnit
}

// read returns the number in a cell of the current row, or stores it as a word and returns 0.
func (t *Table) read(c *Column, cell *cells.Cell, line int) float64 {
	text := cell.Text
	if cell.IsNumber {
		if v := cell.Number; !c.Text && numeric.Finite(v) {
			return v
		}
		text = cell.String()
	} else if !c.Text {
		if v, ok := t.Numbers.Quick(text); ok {
			return v
		}
	}
	var code int32
	if c.odd != nil {
		code = c.odd.codeOf.find(text)
	}
	if code == 0 {
		clean := cells.Clean(text)
		if !c.Text {
			if v, ok := t.number(c, clean, line); ok {
				return v
			}
		}
		code = t.newWord(c.oddities(), text, line)
	}
	odd := c.odd
	t.bytes += entryBytes/2 + codeBytes*int64(t.Rows+1-len(odd.codes))
	if skipped := t.Rows - len(odd.codes); skipped > 0 {
		odd.codes = append(odd.codes, make([]int32, skipped)...)
	}
	odd.codes = append(odd.codes, code)
	return 0
}

func (t *Table) newWord(odd *oddities, text string, line int) int32 {
	text = strings.Clone(text)
	w := word{text: cells.Clean(text), line: line}
	w.value, _ = cells.YesNo(w.text)
	odd.words = append(odd.words, w)
	odd.codeOf.add(text, int32(len(odd.words)))
	odd.recoded = odd.recoded || !utf8.ValidString(text)
	t.bytes += wordBytes + 2*int64(len(text))
	return int32(len(odd.words))
}

// number reads a clean cell that is not a bare number, or whose decimal mark is not yet settled.
func (t *Table) number(c *Column, clean string, line int) (float64, bool) {
	if v, isBool := cells.Bool(clean); isBool && !c.Labels {
		c.oddities().bools++
		return v, true
	}
	v, unit, err := t.Numbers.Read(clean, line)
	if err == nil && unit != "" {
		odd := c.oddities()
		if odd.withUnit++; odd.unit == "" {
			odd.unit = strings.Clone(unit)
		} else if unit != odd.unit {
			err = fmt.Errorf("%.40q is not in the unit of the cells above, %q", clean, odd.unit)
		}
	}
	if err != nil && cells.LooksNumeric(clean) && c.oddities().unreadable == nil {
		c.odd.unreadable = unreadable(clean, line, err)
	}
	return v, err == nil
}

// canonical spells a number in one way, so that 1, 01 and 1.0 can be one label.
func canonical(text string) (string, bool) {
	const exactDigits = 15 // longer codes would run together as float64
	v, ok := decimal.Parse(strings.Replace(text, ",", ".", 1))
	if !ok || math.IsInf(v, 0) || math.Abs(v) >= math.Pow10(exactDigits) {
		return text, ok
	}
	return cells.Cell{Number: v, IsNumber: true}.String(), true
}
