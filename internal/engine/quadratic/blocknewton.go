package quadratic

import (
	"slices"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// blockFace is the members on which the objective is smooth: those of the blocks that are not
// zero, less any that their own L1 terms hold at zero.
type blockFace struct {
	members, earlier []faceMember
	step             []float64
	factor           cholesky.Factor
}

type faceMember struct {
	member, first int // itself, and the row at which its block starts
	// slope is the block's norm's, and size that norm.
	slope, size float64
}

func (r *blockRoute) chooseFace() {
	f := &r.face
	f.members = f.members[:0]
	for first, end := range penalty.Blocks(r.Terms) {
		size, start := penalty.Block(r.Terms[first:end]).Size(r.X[first:end]), len(f.members)
		for k := first; k < end && (size > 0 || r.Terms[k].Norm == 0); k++ {
			if q, i := r.locate(k); q.coordinates[i].Smooth(r.X[k]) {
				m := faceMember{member: k, first: len(f.members), size: vec.Inf}
				if t := &r.Terms[k]; size > 0 {
					m.first, m.slope, m.size = start, t.Norm*r.X[k]/size*t.Norm, size
				}
				f.members = append(f.members, m)
			}
		}
	}
}

// newtonPays reports that the sweeps since the last Newton step have cost as much as another.
func (r *blockRoute) newtonPays() bool {
	r.chooseFace()
	size := len(r.face.members)
	return size > 0 && size <= gram.Limit && !r.budget.Exhausted() && r.gramCost()+FactorCost(0, size) < r.sinceNewton
}

// newton steps on the face that newtonPays chose, and reports whether that gained. If a kink cuts
// the step short, what met it stays at zero and the rest go on with the same factor. A sweep
// would free it again, and the next step stop as soon.
func (r *blockRoute) newton() (gained bool) {
	if !r.extendGrams() || !r.factorFace() {
		return false
	}
	for {
		length := r.stepOnFace()
		gained = gained || length > 0
		if length == 0 || length == 1 || r.budget.Exhausted() || !r.shrinkFace() {
			return gained
		}
	}
}

// stepOnFace returns the share of the step that it took.
func (r *blockRoute) stepOnFace() (length float64) {
	const mostHalvings = 12
	f := &r.face
	f.step = f.step[:0]
	for _, m := range f.members {
		x := r.X[m.member]
		f.step = append(f.step, -(r.Gradient[m.member] + r.Terms[m.member].Slope(x, x) + m.slope))
	}
	f.factor.Forward(f.step)
	f.factor.Backward(f.step)
	r.budget.Epochs++
	length = 1
	for range mostHalvings {
		copy(r.trial, r.X)
		for n, m := range f.members {
			r.trial[m.member] += length * f.step[n]
		}
		first := penalty.StopAtKinks(r.Terms, r.X, r.trial)
		if r.try(r.trial) {
			return length
		}
		// Along dependent columns the step is endless, and only the first kink says how far to go.
		length *= min(0.5, first*(1+1e-9))
	}
	return 0
}

// shrinkFace takes the members that have become zero out of the factor, and reports whether some
// have and some are left.
func (r *blockRoute) shrinkFace() bool {
	f := &r.face
	f.members, f.earlier = f.earlier, f.members
	r.chooseFace()
	left := len(f.members)
	for n, m := range slices.Backward(f.earlier) {
		if left > 0 && f.members[left-1].member == m.member {
			left--
		} else {
			f.factor.Remove(n, nil)
		}
	}
	return 0 < len(f.members) && len(f.members) < len(f.earlier)
}

// factorFace factorises the Hessian. A norm N adds (diag(Norm²) − ∇N·∇Nᵀ)/N to its block.
func (r *blockRoute) factorFace() bool {
	f := &r.face
	f.factor.Truncate(0)
	for f.factor.Len() < len(f.members) {
		if r.budget.Cancelled() {
			return false
		}
		f.factor.Append(min(FactorStretch, len(f.members)-f.factor.Len()), r.fillFace)
	}
	r.spent += FactorCost(0, len(f.members))
	return true
}

func (r *blockRoute) fillFace(n int, row []float64) {
	f := &r.face
	own := f.members[n]
	k := own.member
	at, t := r.places[k], &r.Terms[k]
	products := r.owner(int(at.output)).gram.Row(int(at.index))
	for m, other := range f.members[:n+1] {
		if row[m] = 0; r.places[other.member].output == at.output {
			row[m] = products[r.places[other.member].index]
		}
	}
	for m := own.first; m < n; m++ {
		row[m] -= own.slope / own.size * f.members[m].slope
	}
	row[n] += t.L2 + (t.Norm-own.slope)/own.size*(t.Norm+own.slope)
}
