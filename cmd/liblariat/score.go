package main

// #include "lariat.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/scores"
)

//export goLariatScore
func goLariatScore(rows C.int64_t, y *C.double, options *C.lariat_options, metric *C.char, count C.int64_t,
	predictions, results *C.double, out *C.lariat_error) C.int {
	return respond(out, func() error {
		switch {
		case y == nil || options == nil || predictions == nil || results == nil:
			return badArgument("y, options, predictions or scores is NULL")
		case rows < 1 || rows > csc.MaxDim:
			return badArgument("rows is %d, but must be from 1 to %d", rows, csc.MaxDim)
		case count < 1:
			return badCount(count)
		}
		o, err := widened(options)
		if err != nil {
			return err
		}
		n := int(rows)
		t := truth{view[float64](y, n), view[float64](o.weights, n), view[float64](o.events, n)}
		all := view[float64](predictions, n*int(count))
		if err = cmp.Or(t.check(), checkEach("predictions", all, "finite", numeric.Finite)); err != nil {
			return err
		}
		score, err := t.scorer(o, cmp.Or(lariat.Metric(C.GoString(metric)), lariat.MetricLoss))
		if err != nil {
			return err
		}
		slots := view[float64](results, int(count))
		for k := range slots {
			var defined bool
			if slots[k], defined = score(all[k*n:][:n]); !defined {
				return errors.New("the c-index needs a pair of rows of which one is known to die first")
			}
		}
		return nil
	})
}

// truth is what predictions are scored against.
type truth struct{ y, weights, events []float64 }

func (t truth) check() error {
	if t.weights != nil && slices.Max(t.weights) == 0 {
		return errors.New("no weight is above zero")
	}
	return cmp.Or(
		checkEach("y", t.y, "finite", numeric.Finite),
		checkEach("weights", t.weights, "finite and not negative", func(w float64) bool { return numeric.Finite(w) && w >= 0 }),
		checkEach("events", t.events, "0 or 1", func(event float64) bool { return event == 0 || event == 1 }),
	)
}

type scorer func(predictions []float64) (score float64, defined bool)

func (t truth) scorer(o *C.lariat_options, metric lariat.Metric) (scorer, error) {
	switch loss := cmp.Or(lariat.Loss(C.GoString(o.loss)), lariat.Squared); {
	case loss == lariat.Cox && (metric == lariat.MetricLoss || metric == lariat.MetricCIndex):
		return t.survivalScorer(cmp.Or(lariat.Ties(C.GoString(o.ties)), lariat.Breslow), metric)
	case loss == lariat.Poisson && metric == lariat.MetricLoss:
		return func(p []float64) (float64, bool) { return scores.PoissonLoss(t.y, p, t.weights), true },
			checkEach("y", t.y, "at least 0", func(count float64) bool { return count >= 0 })
	case loss == lariat.Huber && metric == lariat.MetricLoss:
		delta := float64(o.huber_delta)
		if !numeric.Finite(delta) || delta <= 0 {
			return nil, badArgument("huber_delta is %v, but a score needs the one that the model has", delta)
		}
		return func(p []float64) (float64, bool) { return scores.HuberLoss(t.y, p, t.weights, delta), true }, nil
	default:
		return nil, badArgument("there is no score %q for %s loss", metric, loss)
	}
}

func (t truth) survivalScorer(ties lariat.Ties, metric lariat.Metric) (scorer, error) {
	switch {
	case t.events == nil:
		return nil, badArgument("cox loss needs events")
	case ties != lariat.Breslow && ties != lariat.Efron:
		return nil, badArgument("ties is %q, not %s or %s", ties, lariat.Breslow, lariat.Efron)
	}
	survival := scores.NewSurvival(t.y, t.events)
	if metric == lariat.MetricCIndex {
		return func(p []float64) (float64, bool) { return survival.Concordance(p, t.weights) }, nil
	}
	total := scores.TotalWeight(len(t.y), t.weights)
	return func(p []float64) (float64, bool) {
		return survival.Loss(p, t.weights, ties == lariat.Efron) / total, true
	}, nil
}

func checkEach(name string, values []float64, wanted string, ok func(float64) bool) error {
	for i, value := range values {
		if !ok(value) {
			return fmt.Errorf("%s: element %d is %v, but must be %s", name, i, value, wanted)
		}
	}
	return nil
}
