package iterate

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Members returns the working set of each output, which follows the point.
func (p *Point) Members() []*design.Subset { return p.members }

// Has reports whether a coordinate is a member.
func (p *Point) Has(coordinate int) bool {
	output, j := p.Matrix.Split(coordinate)
	return p.members[output].Has(j)
}

// Admit makes a coordinate a member, at the allowed value nearest to zero. The rest of its
// block comes with it, so that a block's members are always together and in order.
func (p *Point) Admit(coordinate int) error {
	if !p.Penalty.Grouped(coordinate) {
		return p.admit(coordinate)
	}
	for other := range p.Penalty.Groups.Block(coordinate) {
		if err := p.admit(other); err != nil {
			return err
		}
	}
	return nil
}

func (p *Point) admit(coordinate int) error {
	column, err := p.loader.Load(coordinate)
	if err != nil {
		return err
	}
	t := p.Term(coordinate)
	x := t.Clamp(0)
	p.columns, p.terms = append(p.columns, column), append(p.terms, t)
	p.x, p.gradient = append(p.x, x), append(p.gradient, 0)
	output, j := p.Matrix.Split(coordinate)
	p.members[output].Add(j)
	if x != 0 {
		p.moved(p.Len())
	}
	return nil
}

// Enter admits a coordinate, unless it came with its block, and takes the gradient that a scan
// estimated for it.
func (p *Point) Enter(coordinate int, gradient float64) error {
	if !p.Has(coordinate) {
		if err := p.Admit(coordinate); err != nil {
			return err
		}
	}
	if k := p.differentiated; k < p.Len() && p.columns[k].Index == coordinate {
		p.gradient[k] = gradient
		p.differentiated++
		p.estimated.gradient = true
	}
	return nil
}

// Reserve makes room for more members.
func (p *Point) Reserve(more int) {
	p.columns, p.terms = slices.Grow(p.columns, more), slices.Grow(p.terms, more)
	p.x, p.gradient = slices.Grow(p.x, more), slices.Grow(p.gradient, more)
}

// AdmitAll makes a member of every column that is not excluded. Those that the loss cannot
// see are left out too, unless a constraint has a use for them. There must be one output.
func (p *Point) AdmitAll(constrained bool) error {
	m := p.Matrix
	m.Convert()
	p.Reserve(m.Cols - p.Len())
	for j := range m.Cols {
		column := m.Column(j)
		idle := !constrained && (column.Len() == 0 || design.Vanishes(column))
		if p.Has(j) || p.Penalty.Excludes(j) || idle {
			continue
		}
		if err := p.Admit(j); err != nil {
			return err
		}
	}
	return nil
}

// Retain drops the members that are not marked in keep, which must include no unpenalised one,
// and no part of a block without the rest.
func (p *Point) Retain(keep []bool) {
	differentiated := 0
	for k := range p.columns {
		if keep[k] {
			differentiated += vec.CountIf(k < p.differentiated)
			continue
		}
		if p.x[k] != 0 {
			p.moved(p.Len())
		}
		output, j := p.Matrix.Split(p.columns[k].Index)
		p.members[output].Remove(j)
		p.loader.Release(&p.columns[k])
	}
	p.columns, p.terms = vec.Retained(p.columns, keep), vec.Retained(p.terms, keep)
	p.x, p.gradient = vec.Retained(p.x, keep), vec.Retained(p.gradient, keep)
	p.differentiated = min(p.differentiated, differentiated)
}
