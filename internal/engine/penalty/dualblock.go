package penalty

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// pending gathers a block's coordinates for a [Dual], until its last has come.
type pending struct {
	terms       []Term
	x, gradient []float64
	sizes       []float64 // each gradient's margin, or for an estimate its column's norm
}

// add reports whether the block is whole.
func (p *pending) add(t *Term, x, gradient, size float64) bool {
	p.terms, p.x, p.gradient, p.sizes = append(p.terms, *t), append(p.x, x), append(p.gradient, gradient), append(p.sizes, size)
	return t.Left == 0
}

func (p *pending) reset() { *p = pending{p.terms[:0], p.x[:0], p.gradient[:0], p.sizes[:0]} }

// dualBlock has the slack h(x) − s·work + h*(s·forces) at the scale s. With the ridge κ/2·N² on
// the block's norm N, the conjugate is (unresisted − 1)₊²/2κ.
type dualBlock struct {
	first, end int // among the forces
	value      float64
	work       float64 // the least that the forces' product with x can be
	ridge      float64 // κ
}

// addBlock takes in the pending block, whose sizes are margins.
func (d *Dual) addBlock() {
	p := &d.pending
	defer p.reset()
	size, t := Block(p.terms).Size(p.x), &p.terms[0]
	b := dualBlock{first: len(d.forces), value: size, ridge: t.L2 / t.Norm / t.Norm}
	for k, x := range p.x {
		d.forces = append(d.forces, p.terms[k].force(math.Abs(p.gradient[k])+p.sizes[k]))
		b.value, b.work = b.value+p.terms[k].Value(x), b.work-p.gradient[k]*x-p.sizes[k]*math.Abs(x)
	}
	b.end, b.value = len(d.forces), b.value*(1+vec.SumRounding(len(p.x)))
	forces, held := d.forces[b.first:], 1+b.ridge*size
	norm, _ := unresisted(forces, d.cautious)
	if !(norm < held*(1-vec.SumRounding(len(forces)))) {
		d.cautious = min(d.cautious, largestScale(forces, held))
	}
	if b.ridge == 0 {
		d.feasible = min(d.feasible, d.cautious) // blocks have no bounds, so the two are the same
	}
	d.blocks = append(d.blocks, b)
}

// estimateBlock takes in the pending block, whose sizes are norms.
func (d *Dual) estimateBlock(noise float64) {
	p := &d.pending
	size, left := Block(p.terms).Size(p.x), 1.0
	if size == 0 {
		squares := 0.0
		for k, g := range p.gradient {
			part := softThreshold(g, p.terms[k].L1) / p.terms[k].Norm
			squares += part * part
		}
		left = max(0, 1-1/math.Sqrt(squares))
	}
	worst, charge := 0.0, 0.0
	for k, x := range p.x {
		t, gradient := &p.terms[k], p.gradient[k]
		if size > 0 {
			gradient += t.Norm * x / size * t.Norm
		}
		violation := left * math.Abs(t.Violation(x, gradient))
		if norm := p.sizes[k]; violation > worst*norm && norm > 0 {
			worst = violation / norm
		}
		charge += violation * math.Abs(x)
	}
	if d.Stationarity = max(d.Stationarity, worst); worst <= noise {
		d.charged += charge
		p.reset()
		return
	}
	clear(p.sizes)
	d.addBlock()
}

func (d *Dual) blockSlacks(scale float64) (total float64) {
	for _, b := range d.blocks {
		slack := b.value - scale*b.work
		if b.ridge > 0 {
			if norm, _ := unresisted(d.forces[b.first:b.end], scale); norm > 1 {
				slack += (norm - 1) / b.ridge * (norm - 1) / 2
			}
		}
		total += math.Abs(slack)
	}
	return total
}
