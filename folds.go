package lariat

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
)

const defaultFolds = 5

// fold is a set of held-out rows, in increasing order. None has zero weight.
type fold struct {
	number int
	rows   []int32
	// scored lists those that count towards its score, and weight is theirs.
	scored []int32
	weight float64
}

func (o *CVOptions) folds(s *setup) ([]fold, error) {
	if o.FoldOf != nil {
		return givenFolds(s, o.FoldOf, o.Folds)
	}
	return shuffledFolds(s, cmp.Or(o.Folds, defaultFolds), o.Seed)
}

// shuffledFolds deals the rows out like cards, one stratum after the other, so that
// the folds differ by at most one row, in all and in each stratum.
func shuffledFolds(s *setup, count int, seed uint64) ([]fold, error) {
	strata, total := s.strata(), 0
	for class, rows := range strata {
		if total += len(rows); len(s.classes) == 2 && len(rows) == 1 {
			return nil, fmt.Errorf("every fold needs both classes to train on, so each needs two rows, but the label %v has 1", s.classes[class])
		}
	}
	if count > total {
		return nil, fmt.Errorf("%d folds need as many rows, but the data has %d", count, total)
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

func givenFolds(s *setup, foldOf []int, count int) ([]fold, error) {
	if rows, _ := s.problem.X.Dims(); len(foldOf) != rows {
		return nil, fmt.Errorf("there are %d fold numbers for %d rows", len(foldOf), rows)
	}
	rowsOf := map[int][]int32{}
	for i, number := range foldOf {
		if number < 0 {
			return nil, fmt.Errorf("row %d has the negative fold number %d", i, number)
		}
		if !dropped(s.problem.Weights, i) {
			rowsOf[number] = append(rowsOf[number], int32(i))
		}
	}
	switch {
	case len(rowsOf) < 2:
		return nil, fmt.Errorf("cross-validation needs at least 2 folds, but the fold numbers make %d", len(rowsOf))
	case count != 0 && count != len(rowsOf):
		return nil, optionError("folds", "%d were asked for, but the fold numbers make %d", count, len(rowsOf))
	}
	var folds []fold
	strata := s.strata()
	for _, number := range slices.Sorted(maps.Keys(rowsOf)) {
		f := fold{number: number, rows: rowsOf[number]}
		if whole := s.wholeStrata(f, strata); s.classes != nil && len(s.classes)-len(whole) < 2 {
			return nil, fmt.Errorf("fold %d holds every row with the label %v, which leaves one class to train on", number, s.classes[whole[0]])
		}
		folds = append(folds, f)
	}
	return folds, nil
}

// strata lists the rows of positive weight: for each class, by event for Cox, and otherwise as one.
func (s *setup) strata() [][]int32 {
	rows, _ := s.problem.X.Dims()
	strata := make([][]int32, max(len(s.classes), 2))
	for i := range rows {
		if !dropped(s.problem.Weights, i) {
			strata[s.stratum(i)] = append(strata[s.stratum(i)], int32(i))
		}
	}
	return strata
}

func (s *setup) stratum(i int) int {
	if s.classes != nil {
		return int(max(s.problem.Y[i], 0))
	}
	return int(numeric.Entry(s.problem.Events, i, 0))
}

// wholeStrata returns the strata of which f holds every row, in increasing order.
func (s *setup) wholeStrata(f fold, strata [][]int32) (whole []int) {
	held := make([]int, len(strata))
	for _, i := range f.rows {
		held[s.stratum(int(i))]++
	}
	for k, rows := range strata {
		if held[k] == len(rows) {
			whole = append(whole, k)
		}
	}
	return whole
}
