package lariat

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
)

// signedLabels finds the two classes in y, lesser first, and recodes them as −1 and +1.
// A row of zero weight is as good as dropped, so its label makes no class.
func signedLabels(y, weights []float64) (classes, signs []float64, err error) {
	if err := checkLabels(y); err != nil {
		return nil, nil, err
	}
	for i, label := range y {
		if dropped(weights, i) || slices.Contains(classes, label) {
			continue
		}
		if len(classes) == 2 {
			return nil, nil, fmt.Errorf("logistic loss needs two classes, but row %d has a third label: %v, after %v and %v",
				i, label, classes[0], classes[1])
		}
		classes = append(classes, label)
	}
	if len(classes) < 2 {
		return nil, nil, tooFewClasses(Logistic, classes, weights)
	}
	slices.Sort(classes)
	signs = make([]float64, len(y))
	for i, label := range y {
		signs[i] = 1
		if label == classes[0] {
			signs[i] = -1
		}
	}
	return classes, signs, nil
}

// manyClasses is how many there may be before a response is suspected of being a measurement.
const manyClasses = 100

// numberedLabels finds the classes in y, in increasing order, and recodes them as 0, 1 and so on.
// A row of zero weight makes no class.
func numberedLabels(y, weights []float64) (classes, numbers []float64, err error) {
	if err := checkLabels(y); err != nil {
		return nil, nil, err
	}
	for i, label := range y {
		if !dropped(weights, i) {
			classes = append(classes, label)
		}
	}
	rows := len(classes)
	slices.Sort(classes)
	switch classes = slices.Clone(slices.Compact(classes)); {
	case len(classes) < 2:
		return nil, nil, tooFewClasses(Multinomial, classes, weights)
	case len(classes) > max(manyClasses, rows/2):
		return nil, nil, fmt.Errorf("multinomial loss needs classes, but the response has %d different values in %d rows", len(classes), rows)
	}
	numbers = make([]float64, len(y))
	for i, label := range y {
		if number, found := slices.BinarySearch(classes, label); found {
			numbers[i] = float64(number)
		}
	}
	return classes, numbers, nil
}

func checkLabels(y []float64) error {
	if len(y) == 0 {
		return errors.New("the response is empty")
	}
	if i := numeric.FirstNonFinite(y); i >= 0 {
		return fmt.Errorf("response: row %d is %v", i, y[i])
	}
	return nil
}

func tooFewClasses(loss Loss, classes, weights []float64) error {
	switch {
	case len(classes) == 0:
		return errors.New("every weight is zero")
	case weights != nil:
		return fmt.Errorf("%s loss needs two classes, but every row of positive weight has the label %v", loss, classes[0])
	}
	return fmt.Errorf("%s loss needs two classes, but every row has the label %v", loss, classes[0])
}

func classifies(loss Loss) bool { return loss == Logistic || loss == Multinomial }

// dropped reports whether row i has zero weight. It leaves weights of the wrong
// length for the solvers to refuse.
func dropped(weights []float64, i int) bool {
	return i < len(weights) && weights[i] == 0
}
