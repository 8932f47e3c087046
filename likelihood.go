package lariat

import (
	"context"
	"math"

	"github.com/lariat-go/lariat/internal/numeric"
)

const (
	// mostFreedom is the share of the rows that a model may use up while it estimates its own noise.
	// Towards an exact fit the logarithm of that estimate falls without limit.
	mostFreedom = 0.5
	// leastVariance keeps the logarithm finite at an exact fit. It is the least normal float64.
	leastVariance = 0x1p-1022
)

// likelihood gives the parts of an information criterion. Weights count as if they had a mean of 1.
type likelihood struct {
	*setup
	loss           scorer
	rows, outputs  float64
	events         float64
	candidates     []int   // the columns that are not excluded
	residualDegree float64 // what a fit of all of them leaves to each output
}

func hasNoise(loss Loss) bool { return loss == Squared || loss == Huber }

func newLikelihood(s *setup) *likelihood {
	p := &s.problem
	rows, cols := p.X.Dims()
	l := &likelihood{setup: s, loss: MetricLoss.scorer(p, rows), outputs: float64(max(p.Outputs, 1))}
	for i := range rows {
		if !dropped(p.Weights, i) {
			l.rows, l.events = l.rows+1, l.events+numeric.Entry(p.Events, i, 1)
		}
	}
	for j := range cols {
		if numeric.Finite(numeric.Entry(p.PenaltyFactors, j, 1)) {
			l.candidates = append(l.candidates, j)
		}
	}
	if l.residualDegree = l.rows - float64(len(l.candidates)); !p.NoIntercept {
		l.residualDegree--
	}
	return l
}

func (l *likelihood) price(c Criterion) float64 {
	switch c {
	case AIC:
		return 2
	case EBIC:
		return math.Log(l.events) + math.Log(float64(max(len(l.candidates), 1)))
	}
	return math.Log(l.events)
}

// saturates reports a model that is too large to estimate its own noise, where it has to.
func (l *likelihood) saturates(degrees float64) bool {
	return hasNoise(l.problem.Loss) && l.residualDegree < 1 && degrees > mostFreedom*l.rows*l.outputs
}

// twiceLoss is the mean over the rows and responses, which for squared loss is the mean squared error.
func (l *likelihood) twiceLoss(m *Model) float64 {
	score, _ := l.loss(m.linear(l.problem.X, l.problem.Offsets))
	if l.problem.Loss == Squared {
		return score
	}
	return 2 * score
}

// noiseVariance returns that of the residuals of all the columns, or zero if it has no estimate.
func (l *likelihood) noiseVariance(ctx context.Context, start *Model, fits *tally) (float64, error) {
	if !hasNoise(l.problem.Loss) || l.residualDegree < 1 {
		return 0, nil
	}
	free := *l.setup
	free.problem.Lower, free.problem.Upper = nil, nil
	full, err := free.unpenalised(ctx, l.candidates, start)
	if err != nil {
		return 0, err
	}
	fits.planned++
	fits.add(full.Fit.Status)
	return max(l.twiceLoss(full)*l.rows/l.residualDegree, leastVariance), nil
}

// deviance returns −2·log-likelihood, but for terms that no model changes. A variance of zero is the model's own.
func (l *likelihood) deviance(m *Model, variance float64) float64 {
	loss := l.twiceLoss(m)
	if !hasNoise(l.problem.Loss) {
		return l.rows * loss
	}
	if variance == 0 {
		variance = max(loss, leastVariance)
	}
	return l.rows * l.outputs * (math.Log(2*math.Pi*variance) + loss/variance)
}
