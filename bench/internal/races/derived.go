package races

import (
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
)

// derive makes a set from another's table.
func (s *Set) derive(suffix string, change func(*csc.Matrix, []float64) (*csc.Matrix, []float64, error)) *Set {
	return &Set{Name: s.Name + "-" + suffix, stamp: s.stamp, Real: s.Real, stem: s.stem, build: func() (*csc.Matrix, []float64, error) {
		x, y, err := s.build()
		if err != nil {
			return nil, nil, err
		}
		return change(x, y)
	}}
}

// classes labels a row +1 if its response is above the mean, and −1 otherwise.
func (s *Set) classes() *Set {
	return s.derive("classes", func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		mean := stat.Mean(y, nil)
		return x, signs(y, func(v float64) bool { return v > mean }), nil
	})
}

// labelled labels a row +1 if its response passes a test, and −1 otherwise.
func (s *Set) labelled(suffix string, positive func(response float64) bool) *Set {
	return s.derive(suffix, func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		return x, signs(y, positive), nil
	})
}

// ranks numbers the responses from 1, in order, which makes them survival times.
func (s *Set) ranks() *Set {
	return s.ranked("ranks", func(rank, _ int) int { return rank + 1 })
}

// levels puts each response in its quarter, from 0 to 3, which makes it a count or a class.
func (s *Set) levels() *Set {
	return s.ranked("levels", func(rank, rows int) int { return 4 * rank / rows })
}

func (s *Set) ranked(suffix string, response func(rank, rows int) int) *Set {
	return s.derive(suffix, func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		sorted := slices.Sorted(slices.Values(y))
		for i, v := range y {
			rank, _ := slices.BinarySearch(sorted, v)
			y[i] = float64(response(rank, len(y)))
		}
		return x, y, nil
	})
}

func signs(y []float64, positive func(float64) bool) []float64 {
	labels := slices.Repeat([]float64{-1}, len(y))
	for i, v := range y {
		if positive(v) {
			labels[i] = 1
		}
	}
	return labels
}

// output takes as the response a column of the set's file of further responses.
func (s *Set) output(column string) *Set {
	outputs := fileSet(column, filepath.Join(DataDir(), s.Name+".outputs.csv"), dataset.Options{Target: column})
	return s.derive(column, func(x *csc.Matrix, _ []float64) (*csc.Matrix, []float64, error) {
		_, y, err := outputs.build()
		return x, y, err
	})
}

// fromColumn empties a column of the matrix, and makes its values the response.
func (s *Set) fromColumn(suffix string, column int) *Set {
	return s.derive(suffix, func(x *csc.Matrix, _ []float64) (*csc.Matrix, []float64, error) {
		return rewrite(x, mat.Col(nil, column, x), func(i, j int) int {
			if j == column {
				return dropped
			}
			return i
		})
	})
}

// rare keeps the negative rows, and enough of the first positive ones to make up 1%.
func (s *Set) rare() *Set {
	return s.derive("rare", func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		negatives := len(slices.DeleteFunc(slices.Clone(y), func(label float64) bool { return label > 0 }))
		newRow, kept, positives := slices.Repeat([]int{dropped}, len(y)), []float64{}, 0
		for i, label := range y {
			if label > 0 {
				positives++
			}
			if label < 0 || positives <= negatives/99 {
				newRow[i], kept = len(kept), append(kept, label)
			}
		}
		return rewrite(x, kept, func(i, _ int) int { return newRow[i] })
	})
}

// dropped is the new row of a non-zero that has none.
const dropped = -1

// rewrite gives each non-zero a new row.
func rewrite(x *csc.Matrix, y []float64, newRow func(i, j int) int) (*csc.Matrix, []float64, error) {
	_, cols := x.Dims()
	builder := csc.NewBuilder(len(y), cols)
	x.DoNonZero(func(i, j int, v float64) {
		if i = newRow(i, j); i != dropped {
			builder.Add(i, j, v)
		}
	})
	x, err := builder.Build()
	return x, y, err
}
