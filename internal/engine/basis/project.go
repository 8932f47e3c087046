package basis

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
	"github.com/lariat-go/lariat/kernels"
)

// project returns v's inner products with the basis, and sets shares to the multiples of
// the basis that come nearest to it. It also returns the share of the squares of v and of
// those multiples that would remain if they were taken off it.
func (b *Basis) project(v *vector) (products []float64, remaining float64) {
	clear(b.onCoefficients)
	if v.exact != nil {
		vec.Multiply(v.exact.coefficients.High, b.ridge, b.onCoefficients)
	} else if v.column != intercept {
		b.onCoefficients[v.column] = b.ridge[v.column]
	}
	b.weigh(v.rows)
	v.squares, products = v.dot(b.onRows, b.onCoefficients), make([]float64, len(b.vectors))
	for m, other := range b.vectors {
		products[m] = other.dot(b.onRows, b.onCoefficients)
	}
	for k := range v.rows.Len() {
		b.onRows[vec.RowOf(v.rows.Indices(), k)] = 0
	}

	b.shares = append(b.shares[:0], products...)
	b.factor.Forward(b.shares)
	remains, parts := v.squares-vec.Dot(b.shares, b.shares), v.squares
	b.factor.Backward(b.shares)
	for m, share := range b.shares {
		parts += share * b.vectors[m].squares * share
	}
	return products, remains / parts
}

// weigh sets onRows to the weights times some rows. Without a Hessian it must be zero elsewhere.
func (b *Basis) weigh(rows kernels.Vector) {
	if b.hessian != nil {
		full := make([]float64, len(b.onRows))
		vec.Expand(rows, full)
		b.hessian(full, b.onRows)
		return
	}
	indices := rows.Indices()
	for k, a := range rows.Values() {
		i := vec.RowOf(indices, k)
		b.onRows[i] = b.weights[i] * a
	}
}

// reduce replaces v by its part outside the span. Each pass gains six digits or more.
func (b *Basis) reduce(v *vector) {
	const mostPasses = 5 // double-double has 32 digits
	const nearlyAll = 0.9
	if v.exact == nil {
		exact := new(combination)
		exact.rows.Reset(b.matrix.Rows)
		exact.coefficients.Reset(len(b.columns))
		b.combine(exact, []*vector{v}, []float64{-1})
		v.exact, v.rows = exact, kernels.Dense(exact.rows.High)
	}
	for pass := 0; ; pass++ {
		if _, remaining := b.project(v); remaining > nearlyAll || pass == mostPasses || math.Sqrt(v.squares) <= invisible*v.spread {
			return
		}
		for m, share := range b.shares {
			v.size, v.spread = math.Hypot(v.size, share*b.vectors[m].size), math.Hypot(v.spread, share*b.vectors[m].spread)
		}
		b.combine(v.exact, b.vectors, b.shares)
	}
}

// combine takes multiples of some vectors off c.
func (b *Basis) combine(c *combination, vectors []*vector, shares []float64) {
	var constant wide.Sum
	for m, v := range vectors {
		switch alpha := -shares[m]; {
		case v.column == intercept:
			constant.Add(alpha)
		case v.exact == nil:
			b.matrix.AddExactly(alpha, &b.columns[v.column], c.rows, &constant)
			c.coefficients.AddAt(v.column, alpha, 1)
		default:
			c.rows.AddScaled(alpha, v.exact.rows)
			c.coefficients.AddScaled(alpha, v.exact.coefficients)
		}
	}
	c.rows.Shift(constant)
	c.coefficients.Shift(wide.Sum{})
}

// dot returns v's dot product with a value for each row and one for each coefficient.
func (v *vector) dot(rows, coefficients []float64) float64 {
	product := kernels.Dot(v.rows, rows)
	if v.exact != nil {
		return product + vec.Dot(v.exact.coefficients.High, coefficients)
	}
	if v.column != intercept {
		product += coefficients[v.column]
	}
	return product
}
