package solvers

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// ridgeL1Ratio stands in for α = 0, which has no λmax. It is glmnet's choice.
const ridgeL1Ratio = 1e-3

// LambdaMax returns the smallest λ at which every penalised coefficient is zero. Ridge
// has none, and takes that of α = 0.001. A penalised column's bounds are left out if
// they exclude zero.
func LambdaMax(ctx context.Context, problem Problem, threads int) (float64, error) {
	problem.Constraint = nil
	d, err := newDriver(ctx, &problem, Settings{Threads: threads})
	if err == nil {
		err = d.fitNull(Lambdas{Values: []float64{wakeMargin}, Relative: true})
	}
	if err != nil {
		return 0, err
	}
	if d.point.free > 0 && ctx.Err() != nil {
		return 0, ctx.Err()
	}
	return d.lambdaMax, nil
}

// prepare finds λmax, moves the point to its start, and returns the absolute values of λ.
func (d *driver) prepare(lambdas Lambdas) ([]float64, error) {
	if d.point.constraint != nil {
		lambdas = Lambdas{Values: []float64{0}}
	}
	if err := d.fitNull(lambdas); err != nil {
		return nil, err
	}
	values := slices.Clone(lambdas.Values)
	for k := range values {
		if lambdas.Relative {
			values[k] *= d.lambdaMax
		}
		if !finite(values[k]) {
			return nil, badOption("lambda ratio", "%v times λmax is too large", lambdas.Values[k])
		}
	}
	if err := d.moveToStart(values[0]); err != nil {
		return nil, err
	}
	if d.point.constraint != nil {
		return values, d.enterConstraint()
	}
	return values, nil
}

// fitNull fits the unpenalised columns alone, and surveys the rest for λmax.
func (d *driver) fitNull(lambdas Lambdas) error {
	p := d.point
	for j, factor := range p.penalty.factors {
		if factor == 0 {
			if err := p.admit(j, 0); err != nil {
				return err
			}
		}
	}
	if _, err := d.checkSeparation(1, defaultMaxEpochs); err != nil {
		return err
	}
	p.free = len(p.members)
	p.evaluate()
	if err := d.settle(defaultMaxEpochs, nil); err != nil {
		return err
	}
	// A pull is λ·α in the task's units.
	pullPerLambda := p.totalWeight * p.penalty.l1Ratio
	if p.penalty.l1Ratio == 0 {
		pullPerLambda = p.totalWeight * ridgeL1Ratio
	}
	first := lambdas.Values[0] * nearThreshold
	strongest, err := d.scanner.survey(func(strongest float64) float64 {
		switch {
		case p.penalty.l1Ratio == 0:
			return 0
		case lambdas.Relative:
			return min(first, wakeMargin*nearThreshold) * strongest
		}
		return min(first*pullPerLambda, strongest)
	}, true)
	d.lambdaMax = strongest / pullPerLambda
	if err == nil && !finite(d.lambdaMax) {
		return errors.New("λmax overflows: a penalty factor or the L1 ratio is too close to zero")
	}
	return err
}

// moveToStart admits the columns whose bounds exclude zero, and the warm start's.
func (d *driver) moveToStart(lambda float64) error {
	p, start := d.point, d.settings.Start
	if p.penalty.lower != nil || p.penalty.upper != nil {
		for j := range p.cols {
			if t := p.penalty.term(j, 0); t.clamp(0) != 0 && !p.has(j) {
				d.pinned = true
				if err := p.admit(j, 0); err != nil {
					return err
				}
			}
		}
	}
	p.setLambda(lambda)
	p.evaluate()
	if !finite(p.objective()) {
		return fmt.Errorf("the objective overflows at λ = %v with the bounds given", lambda)
	}
	if p.nullValue == 0 {
		p.nullValue = p.value // the response has no size, so what the bounds force sets the scale
	}
	if len(start.Index) == 0 || d.nullAt(lambda) {
		return nil
	}
	cold, coldObjective, coldOffset := slices.Clone(p.x), p.objective(), p.offset
	for k, m := range p.members {
		if n, found := slices.BinarySearch(start.Index, m.index); found {
			p.x[k] = p.terms[k].clamp(start.Value[n])
		}
	}
	for n, j := range start.Index {
		if !p.has(j) && !p.penalty.excludes(j) {
			if err := p.admit(j, start.Value[n]); err != nil {
				return err
			}
		}
	}
	for k, m := range p.members {
		if m.norm == 0 && !p.projected() {
			p.x[k] = p.terms[k].clamp(0) // the loss cannot see it, so no step would move it
		}
	}
	p.moved()
	p.evaluate()
	// A start that is worse than zero only costs time, and can cost digits.
	if !(p.objective() <= coldObjective) {
		clear(p.x[copy(p.x, cold):])
		p.offset = coldOffset
		p.moved()
	}
	return nil
}

// nullAt reports that the null model is the answer, to the last zero, as it is from λmax up.
func (d *driver) nullAt(lambda float64) bool {
	return !d.pinned && d.point.constraint == nil && d.point.penalty.l1Ratio > 0 && lambda >= d.lambdaMax
}
