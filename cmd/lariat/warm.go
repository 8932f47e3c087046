package main

import (
	"context"
	"slices"

	"github.com/lariat-go/lariat"
)

// loadStart reads a warm start, and numbers its classes and columns as the data does.
// Words and levels are numbered by what else a table holds, so only their names carry over.
func loadStart(ctx context.Context, path string, loss lariat.Loss, data *source) (*lariat.Model, error) {
	m, err := loadModel(ctx, path)
	if err != nil {
		return nil, err
	}
	if loss == lariat.Multinomial && m.Loss == loss && len(m.ClassNames) > 0 && len(data.ClassNames) > 1 {
		classes, outputs := make([]float64, len(data.ClassNames)), make([]lariat.Output, len(data.ClassNames))
		for k, name := range data.ClassNames {
			classes[k] = float64(k)
			if place := slices.Index(m.ClassNames, name); place >= 0 {
				outputs[k] = m.Outputs[place]
			}
		}
		m.Classes, m.ClassNames, m.Outputs = classes, data.ClassNames, outputs
	}
	if m.Reading.Categories() > 0 && data.Reading.Categories() > 0 {
		moveColumns(m, m.Reading.FeatureNames(), data.Reading.FeatureNames())
	}
	return m, nil
}

// moveColumns gives m the columns in to, unless it has none of them.
func moveColumns(m *lariat.Model, from, to []string) {
	places, sources := map[string]int{}, make([]int, len(to))
	for j, name := range from {
		places[name] = j + 1
	}
	for j, name := range to {
		sources[j] = places[name] - 1
	}
	if slices.Max(sources) < 0 {
		return
	}
	move := func(c lariat.Coefficients) (moved lariat.Coefficients) {
		for j, source := range sources {
			if k, found := slices.BinarySearch(c.Index, source); found {
				moved.Index, moved.Value = append(moved.Index, j), append(moved.Value, c.Value[k])
			}
		}
		return moved
	}
	m.Features, m.ColumnNames, m.Reading, m.Coefficients = len(to), to, nil, move(m.Coefficients)
	for k := range m.Outputs {
		m.Outputs[k].Coefficients = move(m.Outputs[k].Coefficients)
	}
}
