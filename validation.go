package lariat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/scores"
	"github.com/lariat-go/lariat/solvers"
)

// validation is a cross-validation under way.
type validation struct {
	*setup
	options  *CVOptions
	metric   Metric
	lambdas  []float64
	folds    []fold
	survival *scores.Survival // of all the rows, or nil
	limited  []*Model         // the path on all rows that MaxFeatures ended, or nil

	mutex sync.Mutex // guards the fields below
	fits  tally
	// fallback is the best model of the fold that got furthest, which reached that
	// many λ. It stands in when there is no time left for a refit.
	fallback *Model
	reached  int
}

func newValidation(ctx context.Context, x *csc.Matrix, y []float64, o *CVOptions) (*validation, error) {
	switch {
	case o.Folds < 0 || o.Folds == 1:
		return nil, optionError("folds", "must be at least 2, not %d", o.Folds)
	case o.Rule != "" && o.Rule != RuleMin && o.Rule != Rule1SE:
		return nil, optionError("rule", "%q is not one of %s, %s", o.Rule, RuleMin, Rule1SE)
	}
	s, grid, err := newPathSetup(ctx, x, y, &o.PathOptions)
	if err != nil {
		return nil, err
	}
	v := &validation{setup: s, options: o, metric: cmp.Or(o.Metric, MetricLoss)}
	if err = v.metric.check(s.problem.Loss); err != nil {
		return nil, err
	}
	// This also checks the problem, on which the folds rely.
	if v.lambdas, err = s.absolute(ctx, grid); err != nil {
		return nil, err
	}
	if v.folds, err = o.folds(s); err != nil {
		return nil, err
	}
	if v.folds, err = v.scorable(v.folds); err != nil {
		return nil, err
	}
	if err = v.limitGrid(ctx); err != nil {
		return nil, err
	}
	v.survival = v.sharedSurvival()
	v.fits.planned += len(v.folds)*len(v.lambdas) + 1
	return v, nil
}

// limitGrid ends the grid where a path on all rows would pass MaxFeatures.
func (v *validation) limitGrid(ctx context.Context) (err error) {
	if v.options.MaxFeatures == 0 {
		return nil
	}
	quiet := *v.setup
	quiet.settings.Progress = nil
	v.limited, v.fits, err = quiet.path(ctx, solvers.Lambdas{Values: v.lambdas}, &PathOptions{MaxFeatures: v.options.MaxFeatures}, nil)
	v.lambdas = v.lambdas[:len(v.limited)]
	return err
}

// runFold fits the path without the fold's rows, and scores each model as it arrives.
func (v *validation) runFold(ctx context.Context, k, threads int, tell callbacks) (curve, error) {
	f := v.folds[k]
	training, score := v.split(f)
	training.settings.Threads, training.settings.Progress = threads, tell.progress
	c := curve{weight: f.weight}
	var best *Model
	least := math.Inf(1)
	var scoreErr error
	err := training.walk(ctx, solvers.Lambdas{Values: v.lambdas}, func(m *Model) bool {
		score := score(m)
		if !numeric.Finite(score) {
			scoreErr = fmt.Errorf("the held-out error overflows at lambda %v", m.Lambda)
		}
		if cost := v.metric.cost(score); cost < least {
			best, least = m, cost
		}
		c.scores, c.features = append(c.scores, score), append(c.features, len(m.support()))
		v.finished(m, tell)
		return scoreErr == nil
	})
	if errors.As(err, new(*OptionError)) {
		return c, err
	}
	if err = cmp.Or(err, scoreErr); err != nil {
		return c, fmt.Errorf("with fold %d held out: %w", f.number, err)
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if len(c.scores) > v.reached {
		v.fallback, v.reached = best, len(c.scores)
	}
	return c, nil
}

func (v *validation) refit(ctx context.Context, lambda float64, tell callbacks) (*Model, error) {
	s := *v.setup
	s.settings.Tol = v.options.Tol // one model has a default of its own
	if v.expired(ctx) {
		s.startFrom(v.fallback)
	}
	model, err := s.fit(ctx, solvers.Lambdas{Values: []float64{lambda}})
	if err != nil {
		return nil, err
	}
	if v.limited != nil && len(model.support()) > v.options.MaxFeatures {
		model = v.limited[slices.Index(v.lambdas, lambda)] // two fits within the tolerance may differ by a column
	}
	v.finished(model, tell)
	return model, nil
}

func (v *validation) finished(m *Model, tell callbacks) {
	v.mutex.Lock()
	v.fits.add(m.Fit.Status)
	v.mutex.Unlock()
	if tell.onModel != nil {
		tell.onModel(new(*m))
	}
}
