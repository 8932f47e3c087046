package lariat

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/layout"
)

// Predict returns one prediction for each row of x: the fitted value under squared
// loss, and the likelier of m.Classes under logistic loss.
//
// A sparse file says nothing of its last empty columns, so x need not be as wide as
// the training matrix. Columns that x lacks count as zero, and extra ones are ignored.
func (m *Model) Predict(x *csc.Matrix) ([]float64, error) {
	predictions, err := m.Decision(x)
	if err != nil || m.Loss != Logistic {
		return predictions, err
	}
	for i, logOdds := range predictions {
		predictions[i] = m.Classes[0]
		if logOdds > 0 {
			predictions[i] = m.Classes[1]
		}
	}
	return predictions, nil
}

// Probabilities returns, for each row of x, a logistic model's probability of its
// positive class, m.Classes[1]. It treats the columns of x as [Model.Predict] does.
func (m *Model) Probabilities(x *csc.Matrix) ([]float64, error) {
	if m == nil {
		return nil, errNilModel
	}
	if m.Loss != Logistic {
		return nil, errors.New("only a logistic model gives probabilities")
	}
	probabilities, err := m.Decision(x)
	for i, logOdds := range probabilities {
		probabilities[i] = 1 / (1 + math.Exp(-logOdds))
	}
	return probabilities, err
}

// Decision returns the linear part of the model, aᵢ·x + b, for each row aᵢ. Under
// logistic loss it is the log-odds. It treats the columns as [Model.Predict] does.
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
	rows, cols := x.Dims()
	decision := slices.Repeat([]float64{m.Intercept}, rows)
	present, _ := slices.BinarySearch(m.Coefficients.Index, cols)
	(*layout.Matrix)(x).Accumulate(m.Coefficients.Index[:present], m.Coefficients.Value, decision)
	for i, v := range decision {
		if !finite(v) {
			return nil, fmt.Errorf("the prediction for row %d overflows", i)
		}
	}
	return decision, nil
}
