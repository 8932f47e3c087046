package lariat

import (
	"slices"

	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/pick"
	"github.com/lariat-go/lariat/internal/scores"
	"github.com/lariat-go/lariat/solvers"
)

// scorable chooses and weighs the rows by which each fold is scored, and leaves out the folds
// that can have no score.
func (v *validation) scorable(folds []fold) ([]fold, error) {
	var kept []fold
	rows, _ := v.problem.X.Dims()
	strata := v.strata()
	for _, f := range folds {
		f.scored = f.rows
		if v.problem.Loss == Multinomial && v.metric == MetricLoss {
			// A class that training lacks has an infinite loss at every λ, which would hide the rest.
			absent := v.wholeStrata(f, strata)
			f.scored = slices.DeleteFunc(slices.Clone(f.rows), func(i int32) bool { return slices.Contains(absent, v.stratum(int(i))) })
		}
		for _, i := range f.scored {
			f.weight += numeric.Entry(v.problem.Weights, int(i), 1)
		}
		defined := len(f.scored) > 0
		if v.metric.ranks() {
			held := pickRows(&v.problem, pick.New(rows, f.rows))
			_, defined = v.metric.scorer(held, len(f.rows))(make([]float64, len(f.rows)))
		}
		if defined {
			kept = append(kept, f)
		}
	}
	switch {
	case len(kept) >= 2:
		return kept, nil
	case v.metric.ranks():
		return nil, optionError("metric", "%s compares pairs of rows within a fold, but only %d of the %d folds have such a pair: use fewer folds, or %s",
			v.metric, len(kept), len(folds), MetricLoss)
	}
	return nil, optionError("folds", "only %d of the %d hold a class that their training rows have", len(kept), len(folds))
}

// pickRows returns the response and its side vectors on some rows.
func pickRows(p *solvers.Problem, picker *pick.Picker) *solvers.Problem {
	rows, _ := p.X.Dims()
	picked := &solvers.Problem{Loss: p.Loss, HuberDelta: p.HuberDelta, Ties: p.Ties, Weights: picker.Values(p.Weights), Events: picker.Values(p.Events)}
	for response := range slices.Chunk(p.Y, rows) {
		picked.Y = append(picked.Y, picker.Values(response)...)
	}
	for offsets := range slices.Chunk(p.Offsets, rows) {
		picked.Offsets = append(picked.Offsets, picker.Values(offsets)...)
	}
	return picked
}

// sharedSurvival sorts the times once for all folds, if they are scored on all the rows.
func (v *validation) sharedSurvival() *scores.Survival {
	if v.problem.Loss != Cox || v.metric != MetricLoss {
		return nil
	}
	return scores.NewSurvival(v.problem.Y, v.problem.Events)
}
