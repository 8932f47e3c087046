package encode

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// Classes numbers a response's words in alphabetical order, and puts the numbers in c.Values.
// Spellings that differ in letter case are one class, unless there would then be no other.
// Merged is two that became one, if any did.
func (c *Column) Classes() (names, merged []string) {
	spellings := map[string]int{}
	for _, w := range c.odd.words {
		if w.rows > 0 {
			spellings[cells.Unguard(w.text)] += w.rows
		}
	}
	key := cells.Fold
	if len(spellings) <= 2 {
		key = func(name string) string { return name }
	}
	classOf := map[string]int{}
	for _, name := range slices.SortedFunc(maps.Keys(spellings), func(a, b string) int {
		return cmp.Or(cmp.Compare(cells.Fold(a), cells.Fold(b)), cmp.Compare(a, b))
	}) {
		class, found := classOf[key(name)]
		if !found {
			classOf[key(name)], names = len(names), append(names, name)
			continue
		}
		if merged = []string{names[class], name}; spellings[name] >= spellings[names[class]] {
			names[class] = name
		}
	}
	c.setValues(func(w *word) float64 { return float64(classOf[key(cells.Unguard(w.text))]) })
	return names, merged
}

// Groups gives a Text column's rows the same number in c.Values if they have the same label. Labels
// that are all numbers stay those numbers, and others are numbered from 0 in order.
func (c *Column) Groups() {
	levels, _ := c.FindLevels()
	numbers := make([]float64, len(levels))
	for l, level := range levels {
		number, ok := canonical(level)
		if numbers[l] = valueOf(number); !ok || l > 0 && numbers[l] <= numbers[l-1] {
			c.setValues(func(w *word) float64 { return float64(w.level) })
			return
		}
	}
	c.setValues(func(w *word) float64 { return numbers[w.level] })
}

// YesNo puts the 1 or 0 of each yes or no in c.Values.
func (c *Column) YesNo() { c.setValues(func(w *word) float64 { return w.value }) }

func (c *Column) setValues(value func(*word) float64) {
	words := c.words()
	for k := range words {
		words[k].value = value(&words[k])
	}
	for i := range c.Values {
		if w := c.wordAt(i); w != nil {
			c.Values[i] = w.value
		}
	}
}
