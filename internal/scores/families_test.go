package scores

import (
	"math"
	"testing"
)

func TestFamiliesMatchTheirDefinitions(t *testing.T) {
	y, w := []float64{0, 2}, []float64{1, 3}
	huge := Classes{Rows: 2, Logits: []float64{900, -900, 900 + math.Log(3), 0}}
	for name, pair := range map[string][2]float64{
		"absolute":      {MeanAbsoluteError(y, []float64{1, 0}, w), 7.0 / 4},
		"Huber":         {HuberLoss(y, []float64{1, 6}, w, 2), (0.5 + 3*6) / 4},
		"Poisson":       {PoissonLoss(y, []float64{1, 0}, w), (math.E + 3*(2*math.Log(2)-1)) / 4},
		"a wild count":  {PoissonLoss(y[:1], []float64{900}, nil), 251 * math.Exp(650)},
		"count error":   {CountError(y, []float64{0, math.Log(5)}, w), 10.0 / 4},
		"log loss":      {huge.LogLoss([]float64{0, 0}, w), (math.Log(4) + 3*900) / 4},
		"error rate":    {huge.ErrorRate([]float64{1, 0}, w), 0.75},
		"of two":        {ErrorRate([]float64{1, 1}, []float64{-1, 1}, w), 0.25},
		"a probability": {huge.Softmax()[2], 0.75},
	} {
		if got, want := pair[0], pair[1]; !(math.Abs(got-want) <= 1e-12*want) {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
}

// The values are those of coxph and concordance in R's package survival.
func TestSurvivalAgreesWithR(t *testing.T) {
	s := NewSurvival([]float64{1, 1, 1, 2, 2, 3, 4, 4, 5}, []float64{1, 1, 0, 1, 1, 0, 1, 0, 1})
	weights := []float64{1, 2, 0.5, 3, 1, 1, 0.25, 2, 1}
	for _, shift := range []float64{0, 900, -900} {
		risks := []float64{0.5, -1, 2, 0.5, 1.5, 0, -0.25, 1, -2}
		for i := range risks {
			risks[i] += shift
		}
		c, _ := s.Concordance(risks, weights)
		for _, pair := range [][2]float64{
			{s.Loss(risks, weights, false), 19.4493830231219}, {s.Loss(risks, weights, true), 18.6788300734018}, {c, 0.386363636363636},
		} {
			if !(math.Abs(pair[0]-pair[1]) < 1e-12) {
				t.Errorf("shifted by %v: %v, want %v", shift, pair[0], pair[1])
			}
		}
	}
}

func TestSurvivalAtTheExtremes(t *testing.T) {
	s := NewSurvival([]float64{1, 2, 3}, []float64{1, 1, 1})
	if got := s.Loss([]float64{-900, 900, -900}, nil, true); got != 1800 {
		t.Errorf("the loss is %v", got)
	}
	if _, ok := NewSurvival([]float64{1, 1}, []float64{1, 1}).Concordance([]float64{0, 1}, nil); ok {
		t.Error("two deaths at one time have a concordance")
	}
}
