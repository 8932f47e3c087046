package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/scores"
)

// score is one figure of merit.
type score struct {
	name, key string
	value     float64
	undefined string // why the data leave it so, if they do
}

const sameResponse = "every row has the same response"

func unless(defined bool, reason string) string {
	if defined {
		return ""
	}
	return reason
}

func measure(m *lariat.Model, data *source) ([]score, error) {
	decision, err := m.Decision(data.X)
	if err != nil {
		return nil, err
	}
	if data.ClassNames != nil && len(m.ClassNames) == 0 {
		return nil, errors.New("the response holds words, but the model was fitted on numbers")
	}
	rows, _ := data.X.Dims()
	responses := 1
	if m.Loss == lariat.Squared {
		responses = max(len(m.Outputs), 1)
	}
	if data.responses != responses {
		return nil, fmt.Errorf("the model has %s, but the data has %d; give them with --targets or --outputs", plural(responses, "response"), data.responses)
	}
	for k, name := range data.targets {
		if place := slices.Index(m.Targets, name); place >= 0 && place != k {
			return nil, fmt.Errorf("the responses are %s, but the model's are in the order %s", join(data.targets), join(m.Targets))
		}
	}
	if i := slices.IndexFunc(data.Y, func(y float64) bool { return y < 0 }); i >= 0 && (m.Loss == lariat.Poisson || m.Loss == lariat.Cox) {
		return nil, fmt.Errorf("response: row %d is %v, but must not be negative", i, data.Y[i])
	}
	var figures []score
	switch m.Loss {
	case lariat.Logistic, lariat.Multinomial:
		figures, err = measureClasses(m, data, decision)
	case lariat.Poisson:
		figures = []score{
			{"Deviance", "deviance", 2 * scores.PoissonLoss(data.Y, decision, nil), ""}, {"MAE", "mae", scores.CountError(data.Y, decision, nil), ""},
		}
	case lariat.Cox:
		survival := scores.NewSurvival(data.Y, data.events)
		c, defined := survival.Concordance(decision, nil)
		figures = []score{
			{"C-index", "c_index", c, unless(defined, "no row is known to outlive another")},
			{"Cox loss", "cox_loss", survival.Loss(decision, nil, m.Ties == lariat.Efron) / float64(rows), ""},
		}
	default:
		figures, err = measureValues(m, data.Y, decision, rows)
	}
	if k := slices.IndexFunc(figures, func(s score) bool { return !numeric.Finite(s.value) }); k >= 0 {
		return nil, fmt.Errorf("the score %s overflows", figures[k].name)
	}
	return append([]score{{"Rows", "rows", float64(rows), ""}}, figures...), err
}

// measureValues averages over the responses, if there are several.
func measureValues(m *lariat.Model, y, predictions []float64, rows int) ([]score, error) {
	rmse := math.Sqrt(scores.MeanSquaredError(y, predictions, nil))
	if math.IsInf(rmse, 0) {
		return nil, errors.New("the squared errors overflow")
	}
	defined := true
	r2 := scores.OverOutputs(func(y, predictions, _ []float64) float64 {
		r2, ok := scores.RSquared(y, predictions)
		defined = defined && ok
		return r2
	}, rows, y, predictions, nil)
	figures := []score{{"RMSE", "rmse", rmse, ""}, {"R²", "r2", r2, unless(defined, sameResponse)}}
	if m.Loss == lariat.Huber {
		figures = append(figures, score{"MAE", "mae", scores.MeanAbsoluteError(y, predictions, nil), ""},
			score{"Huber loss", "huber_loss", scores.HuberLoss(y, predictions, nil, m.HuberDelta), ""})
	}
	return figures, nil
}

func measureClasses(m *lariat.Model, data *source, decision []float64) ([]score, error) {
	classes := slices.Clone(data.Y) // words are already places in the model's ClassNames
	for i, y := range data.Y {
		if data.ClassNames == nil {
			classes[i] = float64(slices.Index(m.Classes, y))
		}
		if last := len(m.Classes) - 1; classes[i] < 0 {
			return nil, fmt.Errorf("row %d is labelled %v, but the model's classes are %s and %v", i, y, cells(m.Classes[:last], ""), m.Classes[last])
		}
	}
	if m.Loss == lariat.Multinomial {
		logits := scores.Classes{Rows: len(classes), Logits: decision}
		return []score{{"Accuracy", "accuracy", 1 - logits.ErrorRate(classes, nil), ""}, {"Log loss", "log_loss", logits.LogLoss(classes, nil), ""}}, nil
	}
	signs := make([]float64, len(classes))
	for i, class := range classes {
		signs[i] = 2*class - 1
	}
	auc, defined := scores.AUC(signs, decision, nil)
	return []score{
		{"Accuracy", "accuracy", scores.Accuracy(signs, decision), ""},
		{"Log loss", "log_loss", scores.LogLoss(signs, decision, nil), ""}, {"AUC", "auc", auc, unless(defined, sameResponse)},
	}, nil
}

func (j *predictJob) printScores(figures []score) error {
	if j.json {
		document := map[string]any{}
		for _, s := range figures {
			if document[s.key] = nil; s.undefined == "" {
				document[s.key] = s.value
			}
		}
		return writeJSON(j.stdout, document)
	}
	for _, s := range figures {
		switch {
		case s.undefined != "":
			field(j.stdout, s.name, "undefined, as %s", s.undefined)
		case s.key == "rows":
			field(j.stdout, s.name, "%s", grouped(int(s.value)))
		default:
			field(j.stdout, s.name, "%.6g", s.value)
		}
	}
	return nil
}
