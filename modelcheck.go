package lariat

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
)

// check finds what would make m unsafe to predict with or impossible to read back.
// Its messages use the names in the model file.
func (m *Model) check() error {
	switch {
	case otherMetrics[m.Loss] == nil:
		return fmt.Errorf("loss is %q, but must be one of %q", m.Loss, slices.Sorted(maps.Keys(otherMetrics)))
	case !numeric.Finite(m.Lambda) || m.Lambda < 0:
		return fmt.Errorf("lambda is %v, but must be finite and not negative", m.Lambda)
	case !(m.L1Ratio >= 0 && m.L1Ratio <= 1):
		return fmt.Errorf("l1_ratio is %v, but must be from 0 to 1", m.L1Ratio)
	case m.Features < 0:
		return fmt.Errorf("features is %d, but must not be negative", m.Features)
	case m.IndexBase != nil && *m.IndexBase != 0 && *m.IndexBase != 1:
		return fmt.Errorf("index_base is %d, but must be 0 or 1", *m.IndexBase)
	case len(m.ColumnNames) != 0 && len(m.ColumnNames) != m.Features:
		return fmt.Errorf("column_names has %d names for %d features", len(m.ColumnNames), m.Features)
	}
	return cmp.Or(m.checkOutputs(), m.checkClasses(), m.checkFamily(), m.Reading.Check(m.Features), checkReport(m.Fit), checkConstraint(m.Constraint))
}

func checkReport(r Report) error {
	statuses := []Status{Converged, MaxEpochs, Timeout, Interrupted, Stalled}
	// A model that was put together by hand has neither solver nor status.
	if !slices.Contains(statuses, r.Status) && (r.Status != "" || r.Solver != "") {
		return fmt.Errorf("fit.status is %.40q, but must be one of %q", r.Status, statuses)
	}
	return cmp.Or(
		notNegative("fit.gap", *cmp.Or(r.Gap, new(0.0))), notNegative("fit.lambda_max", r.LambdaMax),
		notNegative("fit.epochs", r.Epochs), notNegative("fit.seconds", r.Seconds),
	)
}

func checkConstraint(c *Constraint) error {
	if c == nil {
		return nil
	}
	if shapes := []Shape{L1Ball, L2Ball, Simplex, Box, Custom}; !slices.Contains(shapes, c.Shape) {
		return fmt.Errorf("constraint.shape is %.40q, but must be one of %q", c.Shape, shapes)
	}
	if c.Shape == Box || c.Shape == Custom {
		return nil // these have no use for a radius
	}
	return notNegative("constraint.radius", c.Radius)
}

func notNegative(name string, v float64) error {
	if v < 0 {
		return fmt.Errorf("%s is %v, but must not be negative", name, v)
	}
	return nil
}

func (m *Model) checkFamily() error {
	switch {
	case m.Loss == Huber && !(m.HuberDelta > 0 && numeric.Finite(m.HuberDelta)):
		return fmt.Errorf("huber_delta is %v, but must be finite and positive", m.HuberDelta)
	case m.Loss != Huber && m.HuberDelta != 0:
		return errors.New("only a huber model has huber_delta")
	case m.Ties != "" && m.Ties != Breslow && m.Ties != Efron:
		return fmt.Errorf("ties is %q, but must be %q or %q", m.Ties, Breslow, Efron)
	case m.Loss != Cox && (m.Ties != "" || m.Event != ""):
		return errors.New("only a cox model has ties or an event")
	case len(m.Targets) != 0 && (m.Loss != Squared || len(m.Targets) != len(m.Outputs)):
		return fmt.Errorf("targets has %d names, but is only for several responses, and has one for each", len(m.Targets))
	}
	return nil
}

func (m *Model) checkOutputs() error {
	switch count := len(m.Outputs); {
	case count == 0 && m.Loss != Multinomial:
		return m.checkOutput(m.outputs()[0])
	case m.Loss != Squared && m.Loss != Multinomial:
		return errors.New("only a squared or multinomial model has outputs")
	case count < 2:
		return fmt.Errorf("outputs has %d entries, but must have at least 2", count)
	case m.Intercept != 0 || len(m.Coefficients.Index) != 0:
		return errors.New("outputs takes the place of intercept and coefficients, but the model has both")
	}
	for k, output := range m.Outputs {
		if err := m.checkOutput(output); err != nil {
			return fmt.Errorf("outputs[%d].%w", k, err)
		}
	}
	return nil
}

func (m *Model) checkOutput(output Output) error {
	if !numeric.Finite(output.Intercept) {
		return fmt.Errorf("intercept is %v", output.Intercept)
	}
	index, value := output.Coefficients.Index, output.Coefficients.Value
	if len(index) != len(value) {
		return fmt.Errorf("coefficients has %d indices but %d values", len(index), len(value))
	}
	for k, j := range index {
		switch {
		case j < 0 || j >= m.Features:
			return fmt.Errorf("coefficients.index[%d] is %d, outside the model's %d features", k, j, m.Features)
		case k > 0 && j <= index[k-1]:
			return fmt.Errorf("coefficients.index[%d] is %d after %d, but indices must increase", k, j, index[k-1])
		case !numeric.Finite(value[k]):
			return fmt.Errorf("coefficients.value[%d] is %v", k, value[k])
		}
	}
	return nil
}

func (m *Model) checkClasses() error {
	c, names := m.Classes, m.ClassNames
	switch {
	case m.Loss == Multinomial && (len(c) != len(m.Outputs) || !slices.IsSorted(c) || !distinct(c) || numeric.FirstNonFinite(c) >= 0):
		return fmt.Errorf("classes is %v, but must be an increasing label for each of the %d outputs", c, len(m.Outputs))
	case m.Loss == Multinomial && len(names) != 0 && (len(names) != len(c) || !distinct(names)):
		return fmt.Errorf("class_names is %q, but must be %d different names", names, len(c))
	case !classifies(m.Loss) && len(c)+len(names) != 0:
		return errors.New("only a logistic model has classes, or a multinomial one")
	case m.Loss != Logistic:
		return nil
	case len(c) != 2 || !numeric.Finite(c[0]) || !numeric.Finite(c[1]) || c[0] == c[1]:
		return fmt.Errorf("classes is %v, but a logistic model needs two different labels", c)
	case len(names) != 0 && (len(names) != 2 || names[0] == names[1]):
		return fmt.Errorf("class_names is %q, but must be two different names", names)
	}
	return nil
}

func distinct[T cmp.Ordered](values []T) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)
}
