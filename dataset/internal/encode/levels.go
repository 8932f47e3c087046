package encode

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/decimal"
)

// FindLevels makes the column a category. Its levels are in order, as numbers if all are, and
// the empty one for gaps is last. Merged is two spellings that became one level, if any did.
func (c *Column) FindLevels() (levels, merged []string) {
	keys, numeric := c.levelKeys()
	spelling := make(map[string]string, len(keys))
	for k, w := range c.odd.words {
		if w.rows == 0 {
			continue
		}
		earlier, found := spelling[keys[k]]
		if found && earlier != w.text {
			merged = []string{earlier, w.text}
		}
		if !found || w.text < earlier {
			spelling[keys[k]] = w.text
		}
	}
	levels = slices.SortedFunc(maps.Keys(spelling), func(a, b string) int {
		if a == "" || b == "" {
			return cmp.Compare(b, a)
		}
		if numeric {
			return cmp.Or(cmp.Compare(valueOf(a), valueOf(b)), cmp.Compare(a, b))
		}
		return cmp.Compare(a, b)
	})
	place := placesOf(levels)
	for k := range c.odd.words {
		c.odd.words[k].level = place[keys[k]]
	}
	for l, key := range levels {
		if text := spelling[key]; numeric && key != "" && strings.Trim(text, "0123456789") == "" {
			levels[l] = text // a postcode keeps its leading zeros
		}
	}
	c.odd.levels = len(levels)
	return levels, merged
}

// levelKeys returns, for each word, what identifies its level.
func (c *Column) levelKeys() (keys []string, numeric bool) {
	words, signs := c.odd.words, c.hasPlus()
	keys = make([]string, len(words))
	numeric = !slices.ContainsFunc(words, func(w word) bool {
		_, isNumber := canonical(w.text)
		return !isNumber && !isGap(w.text, signs)
	})
	for k, w := range words {
		switch {
		case isGap(w.text, signs):
		case numeric:
			keys[k], _ = canonical(w.text)
		default:
			keys[k] = norm.NFC.String(w.text)
		}
	}
	return keys, numeric
}

func valueOf(number string) float64 {
	v, _ := decimal.Parse(number)
	return v
}

func placesOf(levels []string) map[string]int32 {
	place := make(map[string]int32, len(levels))
	for l, level := range levels {
		place[level] = int32(l)
	}
	return place
}

// looseKey is the same for spellings that a re-saved file may swap.
func looseKey(text string) string {
	text, _ = canonical(text)
	return cells.Fold(text)
}

// Alike returns two levels that differ only in letter case or width, spaces or a last full stop, if any do.
func Alike(levels []string) []string {
	seen := make(map[string]string, len(levels))
	for _, level := range levels {
		key := strings.TrimSuffix(strings.ReplaceAll(strings.ToLower(norm.NFKC.String(level)), " ", ""), ".")
		if other, found := seen[key]; found {
			return []string{other, level}
		}
		seen[key] = level
	}
	return nil
}

// Mismatch lists the words that are not among a model's levels.
type Mismatch struct {
	// Unseen words are all zeros, in so many Rows. Recased ones were matched in another letter case.
	Unseen, Recased []string
	Rows            int
}

// UseLevels makes the column a category with a model's levels.
func (c *Column) UseLevels(levels []string) (m Mismatch) {
	exact := placesOf(levels)
	var loose map[string]int32
	for k := range c.odd.words {
		w := &c.odd.words[k]
		level, found := exact[w.text]
		if !found && cells.IsMissing(w.text) {
			level, found = exact[""]
		} else if !found {
			if loose == nil {
				loose = loosePlaces(levels)
			}
			level, found = loose[looseKey(w.text)]
			if found = found && level != noLevel; found && !cells.LooksNumeric(w.text) {
				m.Recased = append(m.Recased, w.text)
			}
		}
		if w.level = level; !found {
			w.level = noLevel
			if m.Rows += w.rows; w.rows > 0 {
				m.Unseen = append(m.Unseen, w.text)
			}
		}
	}
	c.odd.levels = len(levels)
	return m
}

func loosePlaces(levels []string) map[string]int32 {
	place := make(map[string]int32, len(levels))
	for l, level := range levels {
		key := looseKey(level)
		if _, taken := place[key]; taken {
			l = noLevel
		}
		place[key] = int32(l)
	}
	return place
}

// Spellings counts the different words that are not gaps.
func (c *Column) Spellings() int {
	distinct, signs := map[string]bool{}, c.hasPlus()
	for _, w := range c.words() {
		if !isGap(w.text, signs) {
			distinct[w.text] = true
		}
	}
	return len(distinct)
}
