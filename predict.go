package lariat

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/scores"
)

// WithOffsets returns a view of m whose predictions add the offsets of the rows to be predicted,
// as in m.WithOffsets(offsets).Predict(x). They are laid out as [Options].Offsets is, and are never saved.
func (m *Model) WithOffsets(offsets []float64) *Model {
	if m == nil {
		return nil
	}
	view := *m
	view.offsets = offsets
	return &view
}

// Predict returns one prediction for each row of x: the fitted value, which for Poisson is the
// mean; the likeliest of m.Classes; or for Cox the logarithm of the relative risk. With several
// responses it returns those of one after another.
//
// A sparse file says nothing of its last empty columns, so x need not be as wide as
// the training matrix. Columns that x lacks count as zero, and extra ones are ignored.
func (m *Model) Predict(x *csc.Matrix) ([]float64, error) {
	predictions, err := m.Decision(x)
	if err != nil {
		return nil, err
	}
	rows, _ := x.Dims()
	switch m.Loss {
	case Logistic:
		for i, logOdds := range predictions {
			predictions[i] = m.Classes[0]
			if logOdds > 0 {
				predictions[i] = m.Classes[1]
			}
		}
	case Multinomial:
		logits, labels := scores.Classes{Rows: rows, Logits: predictions}, make([]float64, rows)
		for i := range labels {
			labels[i] = m.Classes[logits.Likeliest(i)]
		}
		return labels, nil
	case Poisson:
		for i, logMean := range predictions {
			predictions[i] = math.Exp(logMean)
		}
		return allFinite(predictions, rows)
	}
	return predictions, nil
}

// Probabilities returns, for each row of x, a logistic model's probability of its positive
// class, m.Classes[1]. For a multinomial model it returns those of one class after another.
// It treats the columns of x as [Model.Predict] does.
func (m *Model) Probabilities(x *csc.Matrix) ([]float64, error) {
	if m == nil {
		return nil, errNilModel
	}
	if !classifies(m.Loss) {
		return nil, errors.New("only a logistic model gives probabilities, or a multinomial one")
	}
	probabilities, err := m.Decision(x)
	if err == nil && m.Loss == Multinomial {
		rows, _ := x.Dims()
		return scores.Classes{Rows: rows, Logits: probabilities}.Softmax(), nil
	}
	for i, logOdds := range probabilities {
		probabilities[i] = 1 / (1 + math.Exp(-logOdds))
	}
	return probabilities, err
}

// Decision returns the linear part of the model, aᵢ·x + b + offsetᵢ, for each row aᵢ, and for one
// output after another. Under logistic loss it is the log-odds. It treats the columns as [Model.Predict] does.
func (m *Model) Decision(x *csc.Matrix) ([]float64, error) {
	if m == nil {
		return nil, errNilModel
	}
	if x == nil {
		return nil, errors.New("the matrix is nil")
	}
	if err := m.check(); err != nil {
		return nil, fmt.Errorf("invalid model: %w", err)
	}
	rows, _ := x.Dims()
	if err := m.checkOffsets(rows); err != nil {
		return nil, err
	}
	return allFinite(m.linear(x, m.offsets), rows)
}

func (m *Model) checkOffsets(rows int) error {
	outputs := len(m.outputs())
	switch count := len(m.offsets); {
	case m.offsets == nil && m.NeedsOffsets:
		return errors.New("the model was fitted with offsets, so its predictions need them")
	case m.offsets == nil, count == rows*outputs:
	case count != rows:
		return fmt.Errorf("offsets: %d values for %d rows, but there must be %d", count, rows, rows*outputs)
	case m.Loss == Multinomial:
		return checkClassOffsets(m.offsets, rows, outputs)
	}
	if k := numeric.FirstNonFinite(m.offsets); k >= 0 {
		return fmt.Errorf("offsets: row %d is %v, but must be finite", k%rows, m.offsets[k])
	}
	return nil
}

// linear is Decision without its checks.
func (m *Model) linear(x *csc.Matrix, offsets []float64) []float64 {
	rows, cols := x.Dims()
	outputs := m.outputs()
	all := make([]float64, rows*len(outputs))
	for k, output := range outputs {
		own, c := all[k*rows:][:rows], output.Coefficients
		if len(offsets) > 0 {
			copy(own, offsets[k*rows%len(offsets):])
		}
		floats.AddConst(output.Intercept, own)
		present, _ := slices.BinarySearch(c.Index, cols)
		(*layout.Matrix)(x).Accumulate(c.Index[:present], c.Value, own)
	}
	return all
}

func allFinite(predictions []float64, rows int) ([]float64, error) {
	if k := numeric.FirstNonFinite(predictions); k >= 0 {
		return nil, fmt.Errorf("the prediction for row %d overflows", k%rows)
	}
	return predictions, nil
}
