package dataset

import (
	"fmt"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/phrase"
)

// nameIndex finds a column by its exact name or, if that is unambiguous, by a
// name that differs in letter case or in how its accents are composed.
type nameIndex struct {
	names         []string
	exact, folded map[string]int
}

const ambiguous = -1

func fold(name string) string { return cells.Fold(name) }

func newNameIndex(names []string) nameIndex {
	index := nameIndex{names, map[string]int{}, map[string]int{}}
	for j, name := range names {
		index.exact[name] = j
		if _, taken := index.folded[fold(name)]; taken {
			j = ambiguous
		}
		index.folded[fold(name)] = j
	}
	return index
}

func (index nameIndex) find(name string) (position int, found bool) {
	if position, found = index.exact[name]; !found {
		position, found = index.folded[fold(name)]
	}
	return position, found && position != ambiguous
}

// findAll returns the position of each of a model's columns.
func (index nameIndex) findAll(wanted []string) ([]int, error) {
	positions, used := make([]int, len(wanted)), make([]bool, len(index.names))
	var missing []string
	for k, name := range wanted {
		if j, found := index.find(name); found && !used[j] {
			positions[k], used[j] = j, true
		} else {
			missing = append(missing, name)
		}
	}
	if missing != nil {
		return nil, fmt.Errorf("the model needs columns that are missing: %s; the columns are %s", listNames(missing), listNames(index.names))
	}
	return positions, nil
}

func listNames(names []string) string { return phrase.Names(names) }
