package lariat

import (
	"errors"
	"fmt"
	"math"
)

// Model is a fitted linear model. Its JSON form is the model file.
type Model struct {
	Loss    Loss
	Lambda  float64
	L1Ratio float64
	// Constraint is the set that took the place of the penalty, if one did.
	Constraint *Constraint
	// Features is the number of columns that the model was fitted on.
	Features     int
	Intercept    float64
	Coefficients Coefficients
	// Classes holds a logistic model's negative and positive labels.
	Classes []float64

	// These describe the training file. Fit leaves them empty, for a caller that read
	// a file to fill in. IndexBase is the number by which the first column goes,
	// ClassNames follows Classes, and Target names the response column.
	IndexBase   *int
	ColumnNames []string
	ClassNames  []string
	Target      string

	Fit Report
}

var errNilModel = errors.New("the model is nil")

// check finds what would make m unsafe to predict with or impossible to read back.
// Its messages use the names in the model file.
func (m *Model) check() error {
	switch {
	case m.Loss != Squared && m.Loss != Logistic:
		return fmt.Errorf("loss is %q, but must be %q or %q", m.Loss, Squared, Logistic)
	case !finite(m.Lambda) || m.Lambda < 0:
		return fmt.Errorf("lambda is %v, but must be finite and not negative", m.Lambda)
	case !(m.L1Ratio >= 0 && m.L1Ratio <= 1):
		return fmt.Errorf("l1_ratio is %v, but must be from 0 to 1", m.L1Ratio)
	case m.Features < 0:
		return fmt.Errorf("features is %d, but must not be negative", m.Features)
	case !finite(m.Intercept):
		return fmt.Errorf("intercept is %v", m.Intercept)
	case m.IndexBase != nil && *m.IndexBase != 0 && *m.IndexBase != 1:
		return fmt.Errorf("index_base is %d, but must be 0 or 1", *m.IndexBase)
	case len(m.ColumnNames) != 0 && len(m.ColumnNames) != m.Features:
		return fmt.Errorf("column_names has %d names for %d features", len(m.ColumnNames), m.Features)
	}
	if err := m.checkCoefficients(); err != nil {
		return err
	}
	return m.checkClasses()
}

func (m *Model) checkCoefficients() error {
	index, value := m.Coefficients.Index, m.Coefficients.Value
	if len(index) != len(value) {
		return fmt.Errorf("coefficients has %d indices but %d values", len(index), len(value))
	}
	for k, j := range index {
		switch {
		case j < 0 || j >= m.Features:
			return fmt.Errorf("coefficients.index[%d] is %d, outside the model's %d features", k, j, m.Features)
		case k > 0 && j <= index[k-1]:
			return fmt.Errorf("coefficients.index[%d] is %d after %d, but indices must increase", k, j, index[k-1])
		case !finite(value[k]):
			return fmt.Errorf("coefficients.value[%d] is %v", k, value[k])
		}
	}
	return nil
}

func (m *Model) checkClasses() error {
	c, names := m.Classes, m.ClassNames
	switch {
	case m.Loss != Logistic && len(c)+len(names) != 0:
		return errors.New("only a logistic model has classes")
	case m.Loss != Logistic:
		return nil
	case len(c) != 2 || !finite(c[0]) || !finite(c[1]) || c[0] == c[1]:
		return fmt.Errorf("classes is %v, but a logistic model needs two different labels", c)
	case len(names) != 0 && (len(names) != 2 || names[0] == names[1]):
		return fmt.Errorf("class_names is %q, but must be two different names", names)
	}
	return nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
