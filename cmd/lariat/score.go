package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/scores"
)

// score is one figure of merit. Some data leave it undefined.
type score struct {
	name, key string
	value     float64
	defined   bool
}

func measure(m *lariat.Model, data *source) ([]score, error) {
	decision, err := m.Decision(data.X)
	if err != nil {
		return nil, err
	}
	if data.ClassNames != nil && len(m.ClassNames) == 0 {
		return nil, errors.New("the response holds words, but the model was fitted on numbers")
	}
	rows := score{"Rows", "rows", float64(len(decision)), true}
	if m.Loss != lariat.Logistic {
		rmse := math.Sqrt(scores.MeanSquaredError(data.Y, decision, nil))
		if math.IsInf(rmse, 0) {
			return nil, errors.New("the squared errors overflow")
		}
		r2, defined := scores.RSquared(data.Y, decision)
		return []score{rows, {"RMSE", "rmse", rmse, true}, {"R²", "r2", r2, defined}}, nil
	}
	classes := m.Classes
	if data.ClassNames != nil {
		classes = []float64{0, 1} // places in ClassNames
	}
	signs := make([]float64, len(data.Y))
	for i, y := range data.Y {
		class := slices.Index(classes, y)
		if class < 0 {
			return nil, fmt.Errorf("row %d is labelled %v, but the model's classes are %v and %v", i, y, classes[0], classes[1])
		}
		signs[i] = float64(2*class - 1)
	}
	auc, defined := scores.AUC(signs, decision)
	return []score{
		rows, {"Accuracy", "accuracy", scores.Accuracy(signs, decision), true},
		{"Log loss", "log_loss", scores.LogLoss(signs, decision, nil), true}, {"AUC", "auc", auc, defined},
	}, nil
}

func (j *predictJob) printScores(figures []score) error {
	if j.json {
		document := map[string]any{}
		for _, s := range figures {
			if document[s.key] = nil; s.defined {
				document[s.key] = s.value
			}
		}
		return writeJSON(j.stdout, document)
	}
	for _, s := range figures {
		switch {
		case !s.defined:
			field(j.stdout, s.name, "undefined, as every row has the same response")
		case s.key == "rows":
			field(j.stdout, s.name, "%s", grouped(int(s.value)))
		default:
			field(j.stdout, s.name, "%.6g", s.value)
		}
	}
	return nil
}
