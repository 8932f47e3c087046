package lariat

import (
	"cmp"
	"slices"

	"github.com/lariat-go/lariat/internal/scores"
	"github.com/lariat-go/lariat/solvers"
)

// Metric says what cross-validation scores. Each is weighted, and averaged over several responses.
type Metric string

// The metrics. The empty Metric means MetricLoss. Greater is better for the last two.
const (
	// MetricLoss is the mean loss, which for Squared is the whole squared error. For Cox it is the
	// loss of all the rows less that of the training rows, over the weight of those held out.
	MetricLoss   Metric = "loss"
	MetricMAE    Metric = "mae"     // the mean absolute error, for Squared, Huber and Poisson
	MetricError  Metric = "error"   // the share of wrong classes, for Logistic and Multinomial
	MetricAUC    Metric = "auc"     // the area under the ROC curve, for Logistic
	MetricCIndex Metric = "c-index" // Harrell's concordance, for Cox
)

// otherMetrics lists what suits each loss, beside MetricLoss.
var otherMetrics = map[Loss][]Metric{
	Squared: {MetricMAE}, Huber: {MetricMAE}, Poisson: {MetricMAE},
	Logistic: {MetricError, MetricAUC}, Multinomial: {MetricError}, Cox: {MetricCIndex},
}

func (m Metric) check(loss Loss) error {
	others, known := otherMetrics[loss]
	if !known || m == MetricLoss || slices.Contains(others, m) {
		return nil // the solvers refuse an unknown loss
	}
	choices := string(MetricLoss)
	for _, other := range others {
		choices += ", " + string(other)
	}
	return optionError("metric", "%q does not suit %s loss, which takes one of %s", m, loss, choices)
}

// ranks reports a metric that compares pairs of rows, and is better when greater.
func (m Metric) ranks() bool { return m == MetricAUC || m == MetricCIndex }

// cost turns a score into one that is better when less.
func (m Metric) cost(score float64) float64 {
	if m.ranks() {
		return -score
	}
	return score
}

// scorer measures the linear predictions of some rows. Whether the score is defined depends
// on the rows alone.
type scorer func(predictions []float64) (score float64, defined bool)

// scorer returns that of p's response, which has so many rows.
func (m Metric) scorer(p *solvers.Problem, rows int) scorer {
	if p.Loss == Cox {
		survival := scores.NewSurvival(p.Y, p.Events)
		if m == MetricCIndex {
			return func(t []float64) (float64, bool) { return survival.Concordance(t, p.Weights) }
		}
		return func(t []float64) (float64, bool) {
			return survival.Loss(t, p.Weights, p.Ties == Efron) / scores.TotalWeight(rows, p.Weights), true
		}
	}
	if m == MetricAUC {
		return func(t []float64) (float64, bool) { return scores.AUC(p.Y, t, p.Weights) }
	}
	mean := m.rowMean(p, rows)
	return func(t []float64) (float64, bool) {
		if p.Loss == Multinomial {
			return mean(p.Y, t, p.Weights), true
		}
		return scores.OverOutputs(mean, rows, p.Y, t, p.Weights), true
	}
}

// rowMean returns a metric that is a mean over the rows.
func (m Metric) rowMean(p *solvers.Problem, rows int) func(y, t, weights []float64) float64 {
	switch loss := cmp.Or(p.Loss, Squared); {
	case loss == Multinomial && m == MetricError:
		return func(y, t, w []float64) float64 { return scores.Classes{Rows: rows, Logits: t}.ErrorRate(y, w) }
	case loss == Multinomial:
		return func(y, t, w []float64) float64 { return scores.Classes{Rows: rows, Logits: t}.LogLoss(y, w) }
	case m == MetricError:
		return scores.ErrorRate
	case loss == Poisson && m == MetricMAE:
		return scores.CountError
	case m == MetricMAE:
		return scores.MeanAbsoluteError
	case loss == Logistic:
		return scores.LogLoss
	case loss == Poisson:
		return scores.PoissonLoss
	case loss == Huber:
		return func(y, t, w []float64) float64 { return scores.HuberLoss(y, t, w, p.HuberDelta) }
	}
	return scores.MeanSquaredError
}
