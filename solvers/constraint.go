package solvers

// enterConstraint makes the starting point feasible.
func (d *driver) enterConstraint() error { return d.point.admitAll() }

func (d *driver) certifyConstrained() *certificate {
	return &certificate{objective: d.point.value, gap: d.point.value}
}
