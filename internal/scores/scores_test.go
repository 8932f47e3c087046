package scores

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestScoresMatchTheirDefinitions(t *testing.T) {
	y, predictions := []float64{1, 2, 6}, []float64{2, 2, 4}
	r2, _ := RSquared(y, predictions)
	signs, logOdds := []float64{1, -1, 1}, []float64{math.Log(3), 0, -1000}
	for name, pair := range map[string][2]float64{
		"mean squared error": {MeanSquaredError(y, predictions, nil), 5.0 / 3},
		"weighted":           {MeanSquaredError(y, predictions, []float64{2, 5, 1}), 6.0 / 8},
		"R²":                 {r2, 1 - 5.0/14},
		"log loss":           {LogLoss(signs, logOdds, nil), (math.Log(4.0/3) + math.Log(2) + 1000) / 3},
		"tiny log loss":      {LogLoss([]float64{1}, []float64{100}, nil), math.Exp(-100)},
		"accuracy":           {Accuracy(signs, logOdds), 2.0 / 3},
	} {
		if got, want := pair[0], pair[1]; !(math.Abs(got-want) <= 1e-14*want) {
			t.Errorf("%s = %v, want %v", name, got, want)
		}
	}
}

func TestLogLossInBlocksEqualsOneRowAtATime(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, spread := range []float64{0, 1, 300} {
		signs, logOdds, ones := make([]float64, 700), make([]float64, 700), make([]float64, 700)
		for i := range signs {
			signs[i], logOdds[i], ones[i] = float64(2*random.IntN(2)-1), spread*random.NormFloat64(), 1
		}
		if got, want := LogLoss(signs, logOdds, nil), LogLoss(signs, logOdds, ones); !(math.Abs(got-want) <= 1e-13*want) {
			t.Errorf("at spread %v the log loss is %v, want %v", spread, got, want)
		}
	}
}

func TestAUCCountsPairs(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	signs, logOdds := make([]float64, 200), make([]float64, 200)
	for i := range signs {
		signs[i] = float64(2*random.IntN(2) - 1)
		logOdds[i] = math.Round(signs[i] + 2*random.NormFloat64())
	}
	wins, pairs := 0.0, 0.0
	for i := range signs {
		for k := range signs {
			if signs[i] > signs[k] {
				pairs++
				wins += (1 + max(-1, min(1, logOdds[i]-logOdds[k]))) / 2
			}
		}
	}
	if got, ok := AUC(signs, logOdds, nil); !ok || math.Abs(got-wins/pairs) > 1e-14 {
		t.Errorf("AUC = %v, %v, want %v", got, ok, wins/pairs)
	}
	if got, _ := AUC(signs, make([]float64, 200), nil); got != 0.5 {
		t.Errorf("AUC of a constant = %v, want 0.5", got)
	}
}

func TestUndefinedScores(t *testing.T) {
	if _, ok := RSquared([]float64{0.1, 0.1, 0.1}, []float64{0, 1, 2}); ok {
		t.Error("a constant response has an R²")
	}
	if _, ok := AUC([]float64{1, 1}, []float64{0, 1}, nil); ok {
		t.Error("one class has an AUC")
	}
}
