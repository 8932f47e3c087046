package solvers

// auto solves on a working set: the point's members. Each round drops the members that
// have no prospects, admits the most promising candidates, and minimises over the rest.
type auto struct {
	d     *driver
	inner *inner
	keep  []bool
	ranks []ranked
}

func newAuto(d *driver) algorithm { return &auto{d: d, inner: newInner(d)} }

func (a *auto) begin(*certificate) error { return nil }

func (a *auto) mu() float64 { return a.inner.estimate.sigma }

// advance runs rounds on glances, until a certificate is likely to succeed.
func (a *auto) advance(c *certificate) error {
	const roundsPerCertificate = 8
	d := a.d
	for range roundsPerCertificate {
		certify, err := a.round(c)
		if err != nil || certify || d.budget.exhausted() {
			return err
		}
		if c, err = d.assess(true); err != nil || d.converged(c) {
			return err
		}
	}
	return nil
}

// round renews the working set and descends on it. It reports whether a certificate is due.
func (a *auto) round(c *certificate) (certify bool, err error) {
	p := a.d.point
	support, violators := p.nonZeros(), a.violators(c)
	// unrest is how fast the support is still changing.
	unrest := float64(violators) / float64(support+1)
	calm := unrest <= 0.05 || c.gap < 0.02*c.objective
	if c.glance && calm && p.signs == nil {
		return true, nil // a close solve is wasted if a glance has missed a column
	}
	a.evict(c, unrest)
	if err := a.grow(c, support, violators); err != nil || len(p.members) == 0 {
		return true, err
	}
	g := a.goal(c, unrest, calm)
	met := a.inner.descend(len(p.members), g)
	if p.signs != nil {
		a.followCurvature(c, g)
		return g.beyond < 100, nil // about what one Newton step gains
	}
	return calm || met && !g.unsettled, nil
}

// followCurvature takes more Newton steps on the same set, while they gain much and cost
// less than the glance that would otherwise come between them.
func (a *auto) followCurvature(c *certificate, g goal) {
	p := a.d.point
	if 6*rowsEpochCost(p, len(p.members))+15*float64(p.rows) > a.d.scanner.cost() {
		return
	}
	objective := p.objective()
	first := c.objective - objective
	for gain := first; gain > first/10 && gain > 1e-3*objective && !a.d.budget.exhausted(); {
		p.differentiate(len(p.members))
		a.inner.descend(len(p.members), g)
		gain, objective = objective-p.objective(), p.objective()
	}
}

// goal aims just inside the tolerance, but settles for less while the support or the
// curvature is changing, since a close solve would then be wasted.
func (a *auto) goal(c *certificate, unrest float64, calm bool) goal {
	d := a.d
	g := goal{stationarity: c.noise / 4, noise: c.noise / 2, lambdas: d.remaining, crowded: unrest > 1, unsettled: unrest >= 0.1}
	if c.gapless {
		g.stationarity = max(g.stationarity, 0.01*d.stationarityGoal())
		g.beyond = c.stationarity / g.stationarity
	} else {
		g.gap = 0.7 * d.settings.Tol * c.objective
		g.beyond = c.gap / g.gap
	}
	if !calm {
		g.share = 0.2 * min(unrest*unrest, 1)
	}
	if d.point.signs != nil {
		g.share = max(g.share, 0.003*c.gap/c.objective)
	}
	return g
}
