package penalty

import (
	"iter"
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Block is a run of terms that share a norm: h(x) = Σⱼ hⱼ(xⱼ) + ‖(Normⱼ·xⱼ)‖₂, with no bounds.
// The ridge's weights are in proportion to the squares of the norm's. A term on its own is a
// run of one, and where the run has no Norm each term stands alone.
type Block []Term

// Blocks lists where each run of some terms starts and ends.
func Blocks(terms []Term) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		for first := 0; first < len(terms); first += terms[first].Left + 1 {
			if !yield(first, first+terms[first].Left+1) {
				return
			}
		}
	}
}

// Value returns the whole penalty of some terms.
func Value(terms []Term, x []float64) (total float64) {
	for k, v := range x {
		total += terms[k].Value(v)
	}
	if len(x) == 0 || terms[len(x)-1].Norm == 0 { // any blocks come last
		return total
	}
	for first, end := range Blocks(terms[:len(x)]) {
		total += Block(terms[first:end]).Size(x[first:end])
	}
	return total
}

// Size returns the block's norm of x.
func (b Block) Size(x []float64) float64 {
	const leastSquares, mostSquares = 1e-280, 1e280
	squares := 0.0
	for k, v := range x {
		squares += b[k].Norm * v * (b[k].Norm * v)
	}
	if squares > leastSquares && squares < mostSquares {
		return math.Sqrt(squares)
	}
	size := 0.0
	for k, v := range x {
		if v != 0 {
			size = math.Hypot(size, b[k].Norm*v)
		}
	}
	return size
}

// Change returns h(to) − h(from), with all its digits however near they are.
func (b Block) Change(from, to []float64) (change float64) {
	sizes := b.Size(from) + b.Size(to)
	for k, x := range from {
		t, move, sum := &b[k], to[k]-x, to[k]+x
		change += t.L1*(math.Abs(to[k])-math.Abs(x)) + t.L2*sum*move/2
		if sizes > 0 {
			change += t.Norm * sum / sizes * (t.Norm * move)
		}
	}
	return change
}

// Prox minimises Σ (curvatureⱼ·xⱼ²/2 − targetⱼ·xⱼ) plus the L1 terms and the norm. It writes x over
// the targets, and overwrites the curvatures, which include the ridge.
//
// With aⱼ = soft(targetⱼ)/Normⱼ and cⱼ = curvatureⱼ/Normⱼ², the norm N of the solution has
// ‖(aⱼ/(cⱼN + 1))‖ = 1. The inverse of that is concave and nearly straight, so Newton's method
// climbs to the root in a few steps.
func (b Block) Prox(targets, curvatures []float64) {
	const mostSteps, lastStep = 100, 1e-8 // which leaves an error of its square
	a, c := targets, curvatures
	var squares, least, most float64
	for k := range b {
		inverse := 1 / b[k].Norm
		a[k], c[k] = softThreshold(a[k], b[k].L1)*inverse, c[k]*inverse*inverse
		squares += a[k] * a[k]
		if k == 0 || c[k] < least {
			least = c[k]
		}
		if c[k] > most {
			most = c[k]
		}
	}
	if !(squares > 1) {
		clear(a)
		return
	}
	size := (math.Sqrt(squares) - 1) / most
	for steps := 0; least < most && steps < mostSteps; steps++ {
		var squares, slope float64
		for k, v := range a {
			shrink := 1 / (c[k]*size + 1)
			part := v * shrink * (v * shrink)
			squares, slope = squares+part, slope+part*c[k]*shrink
		}
		step := (math.Sqrt(squares) - 1) * squares / slope
		if size += step; !(step > lastStep*size) {
			break
		}
	}
	for k := range b {
		a[k] *= size / ((c[k]*size + 1) * b[k].Norm)
	}
}

// Pressure returns the dual norm of a gradient: the factor by which the L1 weights and the norm
// would have to grow to hold the block at zero.
func (b Block) Pressure(gradient []float64) float64 {
	var few [32]force
	forces := few[:0]
	for k, g := range gradient {
		forces = append(forces, b[k].force(g))
	}
	return 1 / largestScale(forces, 1)
}

// force is the size of a gradient and of the L1 weight that resists it, over the weight in the norm.
type force struct{ size, held float64 }

func (t *Term) force(gradient float64) force {
	return force{math.Abs(gradient) / t.Norm, t.L1 / t.Norm}
}

// unresisted returns the norm of what the L1 weights leave of a multiple of the forces, and its
// derivative in that multiple.
func unresisted(forces []force, scale float64) (norm, slope float64) {
	for _, f := range forces {
		if left := scale*f.size - f.held; left > 0 {
			norm, slope = norm+left*left, slope+left*f.size
		}
	}
	norm = math.Sqrt(norm)
	return norm, slope / norm
}

// largestScale returns the multiple of the forces at which that norm is the limit, or just under it.
// The norm is convex, so Newton's method descends to it from where one force alone reaches the limit.
func largestScale(forces []force, limit float64) float64 {
	const mostSteps = 60
	scale := vec.Inf
	for _, f := range forces {
		if f.size*scale > limit+f.held {
			scale = (limit + f.held) / f.size
		}
	}
	if scale == vec.Inf || scale == 0 {
		return scale
	}
	norm, slope := unresisted(forces, scale)
	for steps := 0; steps < mostSteps && (norm-limit)/slope > 4*vec.Epsilon*scale; steps++ {
		scale -= (norm - limit) / slope
		norm, slope = unresisted(forces, scale)
	}
	if norm > limit {
		scale -= min(2*(norm-limit)/slope, scale*(1-limit/norm))
	}
	return scale * (1 - vec.SumRounding(len(forces)))
}

// Majorants appends terms that stand alone, and that have the same slopes at x. A norm becomes
// the ridge that touches it from above, and at zero the L1 terms that touch it from below.
func Majorants(out, terms []Term, x []float64) []Term {
	for first, end := range Blocks(terms) {
		size := Block(terms[first:end]).Size(x[first:end])
		for _, t := range terms[first:end] {
			if size > 0 {
				t.L2 += t.Norm / size * t.Norm
			} else if t.Norm > 0 {
				t.L1 += t.Norm / math.Sqrt(float64(end-first))
			}
			t.Norm, t.Left = 0, 0
			out = append(out, t)
		}
	}
	return out
}

// StopAtKinks cuts short a move wherever it passes through a kink: a coefficient that changes
// sign, or a block that turns by more than a right angle, becomes zero. It returns the share of
// the move at which it met the first.
func StopAtKinks(terms []Term, from, to []float64) (first float64) {
	first = 1
	for start, end := range Blocks(terms[:len(from)]) {
		size, along := 0.0, 0.0
		if terms[start].Norm > 0 {
			size = Block(terms[start:end]).Size(from[start:end])
		}
		for k := start; k < end && size > 0; k++ {
			along += terms[k].Norm * from[k] / size * (terms[k].Norm * to[k] / size)
		}
		if along < 0 {
			first = min(first, 1/(1-along))
			clear(to[start:end])
		}
		for k := start; k < end; k++ {
			if terms[k].L1 > 0 && from[k] != 0 && to[k] != 0 && from[k] > 0 != (to[k] > 0) {
				first, to[k] = min(first, from[k]/(from[k]-to[k])), 0
			}
		}
	}
	return first
}

// Centre takes off each column's mean over the outputs, in blocks that are joint.
func Centre(terms []Term, x []float64, outputs int) {
	for first, end := range Blocks(terms[:len(x)]) {
		columns := (end - first) / outputs
		for column := first; column < first+columns; column++ {
			mean := 0.0
			for k := column; k < end; k += columns {
				mean += x[k] / float64(outputs)
			}
			for k := column; k < end; k += columns {
				x[k] -= mean
			}
		}
	}
}
