package lariat

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
)

const defaultFolds = 5

// fold is a set of held-out rows, in increasing order. None has zero weight.
type fold struct {
	number int
	rows   []int32
}

func (o *CVOptions) folds(t *task) ([]fold, error) {
	if o.FoldOf != nil {
		return givenFolds(t, o.FoldOf, o.Folds)
	}
	return shuffledFolds(t, cmp.Or(o.Folds, defaultFolds), o.Seed)
}

// shuffledFolds deals the rows out like cards, one class after the other, so that
// the folds differ by at most one row, in all and in each class.
func shuffledFolds(t *task, count int, seed uint64) ([]fold, error) {
	strata := t.strata()
	for class, rows := range strata {
		switch {
		case count <= len(rows):
		case t.classes == nil:
			return nil, fmt.Errorf("%d folds need as many rows, but the data has %d", count, len(rows))
		default:
			return nil, fmt.Errorf("%d folds need as many rows of each class, but the label %v has %d", count, t.classes[class], len(rows))
		}
	}
	folds := make([]fold, count)
	random := rand.New(rand.NewPCG(seed, 0))
	next := 0
	for _, rows := range strata {
		random.Shuffle(len(rows), func(a, b int) { rows[a], rows[b] = rows[b], rows[a] })
		for _, i := range rows {
			folds[next].rows = append(folds[next].rows, i)
			next = (next + 1) % count
		}
	}
	for k := range folds {
		folds[k].number = k + 1
		slices.Sort(folds[k].rows)
	}
	return folds, nil
}

func givenFolds(t *task, foldOf []int, count int) ([]fold, error) {
	if len(foldOf) != len(t.problem.Y) {
		return nil, fmt.Errorf("there are %d fold numbers for %d rows", len(foldOf), len(t.problem.Y))
	}
	rowsOf := map[int][]int32{}
	for i, number := range foldOf {
		if number < 0 {
			return nil, fmt.Errorf("row %d has the negative fold number %d", i, number)
		}
		if !dropped(t.problem.Weights, i) {
			rowsOf[number] = append(rowsOf[number], int32(i))
		}
	}
	switch {
	case len(rowsOf) < 2:
		return nil, fmt.Errorf("cross-validation needs at least 2 folds, but the fold numbers make %d", len(rowsOf))
	case count != 0 && count != len(rowsOf):
		return nil, optionError("folds", "%d were asked for, but the fold numbers make %d", count, len(rowsOf))
	}
	if t.classes != nil {
		for class, rows := range t.strata() {
			first := foldOf[rows[0]]
			if !slices.ContainsFunc(rows, func(i int32) bool { return foldOf[i] != first }) {
				return nil, fmt.Errorf("fold %d holds every row with the label %v, which leaves one class to train on", first, t.classes[class])
			}
		}
	}
	var folds []fold
	for _, number := range slices.Sorted(maps.Keys(rowsOf)) {
		folds = append(folds, fold{number, rowsOf[number]})
	}
	return folds, nil
}

// strata lists the rows of positive weight: in one list, or in one for each class.
func (t *task) strata() [][]int32 {
	strata := make([][]int32, max(len(t.classes), 1))
	for i, y := range t.problem.Y {
		class := 0
		if t.classes != nil && y > 0 {
			class = 1
		}
		if !dropped(t.problem.Weights, i) {
			strata[class] = append(strata[class], int32(i))
		}
	}
	return strata
}
