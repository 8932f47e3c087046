package solvers

// settle minimises over the unpenalised members to rounding. Until their gradients
// vanish, no multiple of the slopes is a dual point. afterStep may be nil.
func (d *driver) settle(epochs float64, afterStep func(from []float64) error) error {
	p := d.point
	if p.free == 0 {
		return nil
	}
	if d.settler == nil {
		d.settler = newInner(d)
	}
	// Settling is part of the certificate, so it has a budget of its own.
	d.settler.budget = &budget{ctx: d.budget.ctx, limit: epochs}
	var progress record
	for range 200 {
		p.differentiate(p.free)
		noise := p.noise()
		d.dual.reset()
		for k := range p.free {
			d.dual.add(&p.terms[k], p.x[k], p.gradient[k], p.members[k].norm, noise)
		}
		progress.note([3]float64{p.value, d.dual.stationarity})
		if !(d.dual.stationarity > noise) || progress.stuck(2) || d.settler.budget.exhausted() || !finite(p.value) {
			break
		}
		g := goal{stationarity: noise / 4, noise: noise / 4, settling: true}
		if p.signs != nil {
			g.stationarity = max(g.stationarity, 1e-4*d.dual.stationarity) // the curvature will change
		}
		d.settler.descend(p.free, g)
		if afterStep == nil {
			continue
		}
		if err := afterStep(d.settler.start); err != nil {
			return err
		}
	}
	return nil
}
