// Package basis solves Newton systems to the last digits, however nearly dependent their
// columns are. It also makes the engine's one decision on rank.
//
// A Gram matrix squares the condition number, and so cannot tell columns apart that differ
// by under 1e-8. Here a column that is nearly in the span of the others is first replaced by
// what remains of it, computed in double-double arithmetic. The span is the same, and the
// Gram matrix of this basis is well conditioned. Every other column stays as it is, and sparse.
//
// A vector of the basis is a combination of the columns, and is held both as its rows and
// as its coefficients. A ridge acts as the weights of the coefficients.
package basis

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// Limit is the most columns that a basis may have: its factor takes 64 MiB.
const Limit = 4096

// cancellation is how many times smaller than its parts a vector's distance from the span of
// the others may be. The Gram matrix then has a condition number of about its square.
const cancellation = 1e3

// A column counts as dependent on others if what remains of it is within the rounding of
// the entries that went into it, and also a negligible share of their spread about the mean.
const (
	entryRounding    = 32 * vec.Epsilon
	negligibleSpread = 1e-11
)

// invisible is the share of a column that double-double cannot tell from nothing.
const invisible = 1e3 * vec.Epsilon * vec.Epsilon

// Basis spans some columns, and the intercept's if there is one.
type Basis struct {
	// Dependent lists the columns that add nothing to the span.
	Dependent []Dependence

	matrix         *design.Matrix
	columns        []design.Column
	weights, ridge []float64                   // of the rows and of the coefficients
	hessian        func(change, out []float64) // if not nil, in place of the weights
	vectors        []*vector
	unseen         []*vector // those that lie on rows with no weight
	tame           bool
	factor         cholesky.Factor

	onRows, onCoefficients, shares []float64
}

// Dependence is a combination of the columns that counts as zero.
type Dependence struct {
	Column       int       // the one that is left out, whose coefficient is 1
	Coefficients []float64 // for every column
	Norm         float64   // of what the combination really is
}

type vector struct {
	column int // the one that it began as, or intercept
	rows   kernels.Vector
	// exact is nil for a column as it was loaded.
	exact   *combination
	squares float64 // its own inner product
	// size and spread are the norms of what went into it, about zero and about the mean.
	size, spread float64
}

const intercept = -1

type combination struct{ rows, coefficients wide.Vector }

// New returns a basis for at most Limit columns under the design's weights, or nil if the
// fit is cancelled or the numbers overflow. A column can only be found dependent on earlier
// ones, or on others among the first so many peers. If tame, the entries' rounding alone decides.
func New(m *design.Matrix, columns []design.Column, ridge []float64, peers int, tame bool, budget *effort.Budget) *Basis {
	b := newBasis(m, columns, m.Weights, ridge)
	b.tame = tame
	// The peers are pivoted: those that are nearly dependent wait, and then the one of
	// which the most remains goes first.
	var waiting []*vector
	for k := range peers {
		if v := b.loaded(k); !budget.Cancelled() && !b.extend(v) {
			waiting = append(waiting, v)
		}
	}
	waiting = slices.DeleteFunc(waiting, func(v *vector) bool { return budget.Cancelled() || b.setAside(v) })
	slices.SortStableFunc(waiting, func(u, v *vector) int {
		return cmp.Compare(math.Sqrt(v.squares)/v.spread, math.Sqrt(u.squares)/u.spread)
	})
	for k := peers; k < len(columns); k++ {
		waiting = append(waiting, b.loaded(k))
	}
	for _, v := range waiting {
		if budget.Cancelled() || !b.extend(v) && !b.setAside(v) && !b.extend(v) {
			return nil
		}
	}
	if budget.Cancelled() {
		return nil
	}
	return b
}

// Reweighted returns a basis for the same span under other weights, or nil as New does.
func (b *Basis) Reweighted(weights []float64, budget *effort.Budget) *Basis {
	return b.rebuild(newBasis(b.matrix, b.columns, slices.Clone(weights), b.ridge), budget)
}

// Under is Reweighted for a matrix that need not be diagonal, and must not change while the basis
// is in use. The design must have no intercept.
func (b *Basis) Under(hessian func(change, out []float64), budget *effort.Budget) *Basis {
	other := newBasis(b.matrix, b.columns, nil, b.ridge)
	other.hessian = hessian
	return b.rebuild(other, budget)
}

func (b *Basis) rebuild(other *Basis, budget *effort.Budget) *Basis {
	other.Dependent = b.Dependent
	for _, old := range b.vectors {
		if old.column == intercept {
			continue
		}
		v := other.loaded(old.column)
		if other.extend(v) {
			continue
		}
		other.reduce(v)
		if math.Sqrt(v.squares) <= invisible*v.spread {
			other.unseen = append(other.unseen, v)
		} else if budget.Cancelled() || !other.extend(v) {
			return nil
		}
	}
	return other
}

// NearlyDependent reports whether any column had to be replaced.
func (b *Basis) NearlyDependent() bool {
	return slices.ContainsFunc(b.vectors, func(v *vector) bool { return v.exact != nil })
}

func newBasis(m *design.Matrix, columns []design.Column, weights, ridge []float64) *Basis {
	b := &Basis{
		matrix: m, columns: columns, weights: weights, ridge: ridge,
		onRows: make([]float64, m.Rows), onCoefficients: make([]float64, len(columns)),
	}
	if m.Intercept {
		b.extend(&vector{column: intercept, rows: kernels.Dense(m.Ones)})
	}
	return b
}

func (b *Basis) loaded(k int) *vector {
	c := &b.columns[k]
	return &vector{column: k, rows: c.Vector, spread: c.Norm, size: b.sizeOf(k)}
}

// sizeOf returns a column's norm before it was centred.
func (b *Basis) sizeOf(k int) float64 {
	return math.Hypot(b.columns[k].Norm, b.matrix.Remoteness(&b.columns[k]))
}

// extend appends v to the basis if it is far enough from the span, and reports whether it was.
func (b *Basis) extend(v *vector) bool {
	products, remaining := b.project(v)
	apart := remaining > 1/(cancellation*cancellation)
	if apart {
		b.factor.Append(1, func(_ int, row []float64) { row[copy(row, products)] = v.squares })
		b.vectors = append(b.vectors, v)
		if v.exact != nil {
			// What remains is exact, so it adds only its own size to what is made of it.
			v.size, v.spread = math.Sqrt(v.squares), math.Sqrt(v.squares)
		}
	}
	return apart
}

// setAside reduces v, and lists it as dependent if too little remains.
func (b *Basis) setAside(v *vector) bool {
	b.reduce(v)
	// What went into it may have cancelled on the way, so its coefficients can show less.
	norm, size, spread := math.Sqrt(v.squares), 0.0, 0.0
	for k, coefficient := range v.exact.coefficients.High {
		size, spread = math.Hypot(size, coefficient*b.sizeOf(k)), math.Hypot(spread, coefficient*b.columns[k].Norm)
	}
	if !(norm <= entryRounding*min(size, v.size)) || !b.tame && norm > negligibleSpread*min(spread, v.spread) {
		return false
	}
	b.Dependent = append(b.Dependent, Dependence{v.column, v.exact.coefficients.High, norm})
	v.rows, v.exact = kernels.Vector{}, nil
	return true
}
