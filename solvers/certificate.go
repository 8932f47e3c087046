package solvers

import "math"

// certificate says how far a point can be from optimal, in the task's units.
type certificate struct {
	objective float64
	// gap bounds objective − F*, unless the problem is gapless.
	gap     float64
	gapless bool
	// stationarity is the largest violation of a coordinate's optimality, over its
	// column's norm. It is in the units of the slopes' norm.
	stationarity float64
	// noise is the stationarity that rounding alone can cause.
	noise float64
	// scale·slopes is the dual point.
	scale      float64
	candidates []candidate
	glance     bool // nothing is proved
}

// collinear is the relative difference under which columns count as the same. Rounding
// noise grows with coefficients that cancel, and past this it could hide a whole direction
// along nearly collinear columns, so no larger violation is ever put down to it.
const collinear = 1e-11

// nearThreshold is the share of its threshold at which a column becomes a candidate.
const nearThreshold = 0.9

// certify evaluates the point afresh, and bounds its error over all columns.
func (d *driver) certify() (*certificate, error) { return d.assess(false) }

// assess is certify, or with glance a cheaper estimate that may overlook a column.
func (d *driver) assess(glance bool) (*certificate, error) {
	p := d.point
	if !glance {
		p.repay()
	}
	p.evaluate()
	if p.projected() {
		return d.certifyConstrained()
	}
	if err := d.settle(defaultMaxEpochs, nil); err != nil {
		return nil, err
	}
	return d.bound(glance)
}

// bound makes the certificate that the point's slopes give.
func (d *driver) bound(glance bool) (*certificate, error) {
	p := d.point
	p.differentiate(len(p.members))
	candidates, err := d.scanner.scan(nearThreshold*p.lambda*p.penalty.l1Ratio, glance)
	if err != nil {
		return nil, err
	}
	if d.gapless {
		// Stationarity needs a column's own norm, and a candidate has only a bound on it.
		for _, outside := range candidates {
			if err := p.enter(outside); err != nil {
				return nil, err
			}
		}
		candidates = nil
	}
	c := &certificate{objective: p.objective(), noise: p.noise(), gapless: d.gapless, candidates: candidates, glance: glance}
	dual := &d.dual
	dual.reset()
	forgivable := min(c.noise, collinear*(math.Sqrt(p.value)+math.Sqrt(p.nullValue)/100))
	for k := range p.members {
		dual.add(&p.terms[k], p.x[k], p.gradient[k], p.members[k].norm, forgivable)
	}
	if len(candidates) > 0 && p.penalty.plain() && p.penalty.l1Ratio == 1 && p.lambda > 0 {
		// In a plain Lasso only the strongest sets the scale, and the others have no slack.
		candidates = []candidate{strongest(candidates)}
	}
	for _, outside := range candidates {
		t := p.penalty.term(outside.column, p.lambda)
		dual.add(&t, 0, outside.gradient, outside.spread, 0)
	}
	c.stationarity = dual.stationarity
	c.gap, c.scale = dual.gap(&p.evaluation)
	if p.intercept && !glance {
		dual.overlooked = max(dual.overlooked, math.Abs(p.sum(p.slopes))/math.Sqrt(p.totalWeight))
	}
	c.gap *= 1 + 1e-5 // the dual point is only feasible to rounding, which a large gap magnifies
	c.gap += dual.overlooked * p.reach()
	c.gap = min(c.gap, c.objective-d.leastPenalty()) + p.objectiveRounding(c.objective)
	return c, nil
}

// leastPenalty is what the bounds force, and so a floor under F*.
func (d *driver) leastPenalty() (total float64) {
	if d.pinned {
		for k := range d.point.terms {
			t := &d.point.terms[k]
			total += t.value(t.clamp(0))
		}
	}
	return total
}

func strongest(candidates []candidate) (best candidate) {
	for _, c := range candidates {
		if math.Abs(c.gradient) > math.Abs(best.gradient) {
			best = c
		}
	}
	return best
}
