package lariat

import (
	"errors"
	"fmt"
	"slices"
)

// signedLabels finds the two classes in y, lesser first, and recodes them as −1 and +1.
// A row of zero weight is as good as dropped, so its label makes no class.
func signedLabels(y, weights []float64) (classes, signs []float64, err error) {
	for i, label := range y {
		if !finite(label) {
			return nil, nil, fmt.Errorf("response: row %d is %v", i, label)
		}
		if dropped(weights, i) || slices.Contains(classes, label) {
			continue
		}
		if len(classes) == 2 {
			return nil, nil, fmt.Errorf("logistic loss needs two classes, but row %d has a third label: %v, after %v and %v",
				i, label, classes[0], classes[1])
		}
		classes = append(classes, label)
	}
	switch {
	case len(y) == 0:
		return nil, nil, errors.New("the response is empty")
	case len(classes) == 0:
		return nil, nil, errors.New("every weight is zero")
	case len(classes) == 1 && weights != nil:
		return nil, nil, fmt.Errorf("logistic loss needs two classes, but every row of positive weight has the label %v", classes[0])
	case len(classes) == 1:
		return nil, nil, fmt.Errorf("logistic loss needs two classes, but every row has the label %v", classes[0])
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

// dropped reports whether row i has zero weight. It leaves weights of the wrong
// length for the solvers to refuse.
func dropped(weights []float64, i int) bool {
	return i < len(weights) && weights[i] == 0
}
