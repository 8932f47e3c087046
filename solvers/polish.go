package solvers

import "slices"

// snapshot is the best iterate so far of an algorithm whose objective can rise.
type snapshot struct {
	x         []float64
	objective float64
}

func (s *snapshot) keep(p *point, objective float64) {
	if s.x == nil || objective < s.objective {
		s.x, s.objective = append(s.x[:0], p.x...), objective
	}
}

// polish ends an algorithm whose iterate is an average, with one plain coordinate pass
// from its best point. That gives exact zeros and cannot raise the objective. The
// algorithm keeps its own state, and can go on if the new certificate falls short.
func (d *driver) polish(c *certificate, best *snapshot) (*certificate, error) {
	p := d.point
	if !d.converged(c) && !(c.objective <= best.objective) {
		clear(p.x[copy(p.x, best.x):])
		p.moved()
		p.evaluate()
	}
	if p.constraint == nil && p.signs == nil {
		if d.polisher == nil {
			d.polisher = newSurrogate(p)
		}
		q := d.polisher.onRows(slices.Clone(p.x))
		q.sweep()
		p.load(q.x)
	}
	return d.certify()
}
