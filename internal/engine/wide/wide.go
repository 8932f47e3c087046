// Package wide is arithmetic in twice float64's precision, for sums whose terms cancel. A
// number is a high part and a low part, which collects the error of each rounding exactly.
package wide

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// Sum is one such number.
type Sum struct{ High, Low float64 }

// Add is Knuth's two-sum.
func (s *Sum) Add(v float64) {
	high := s.High + v
	taken := high - s.High
	s.Low += (s.High - (high - taken)) + (v - taken)
	s.High = high
}

// AddProduct adds a·b.
func (s *Sum) AddProduct(a, b float64) {
	product := float64(a * b) // the conversion forbids fusing
	s.Add(product)
	s.Low += math.FMA(a, b, -product)
}

// AddScaled adds a·b.
func (s *Sum) AddScaled(a float64, b Sum) {
	s.AddProduct(a, b.High)
	s.Low += a * b.Low
}

// Rounded returns the same number, with the nearest float64 as its high part.
func (s Sum) Rounded() Sum {
	rounded := Sum{High: s.High}
	rounded.Add(s.Low)
	return rounded
}

// Value returns the nearest float64.
func (s Sum) Value() float64 { return s.High + s.Low }

// Dot returns v·x.
func Dot(v kernels.Vector, x []float64) (s Sum) {
	indices := v.Indices()
	for k, a := range v.Values() {
		s.AddProduct(a, x[vec.RowOf(indices, k)])
	}
	return s
}

// Vector is a vector of such numbers.
type Vector struct{ High, Low []float64 }

// Reset makes y that many zeros.
func (y *Vector) Reset(length int) {
	y.High, y.Low = vec.Resized(y.High, length), vec.Resized(y.Low, length)
	clear(y.High)
	clear(y.Low)
}

// At returns entry i.
func (y Vector) At(i int) Sum { return Sum{y.High[i], y.Low[i]} }

// AddAt adds a·b to entry i.
func (y Vector) AddAt(i int, a, b float64) {
	s := Sum{y.High[i], y.Low[i]}
	s.AddProduct(a, b)
	y.High[i], y.Low[i] = s.High, s.Low
}

// Axpy adds alpha·v.
func (y Vector) Axpy(alpha float64, v kernels.Vector) {
	indices := v.Indices()
	for k, a := range v.Values() {
		y.AddAt(vec.RowOf(indices, k), alpha, a)
	}
}

// AddScaled adds alpha·x.
func (y Vector) AddScaled(alpha float64, x Vector) {
	y.Axpy(alpha, kernels.Dense(x.High))
	vec.Axpy(alpha, x.Low, y.Low)
}

// Shift adds a constant to every entry, and then makes each high part the nearest float64.
func (y Vector) Shift(by Sum) {
	for i := range y.High {
		s := Sum{y.High[i], y.Low[i] + by.Low}
		s.Add(by.High)
		s = s.Rounded()
		y.High[i], y.Low[i] = s.High, s.Low
	}
}

// Dot returns y·x.
func (y Vector) Dot(x []float64) Sum {
	s := Dot(kernels.Dense(y.High), x)
	s.Low += vec.Dot(y.Low, x)
	return s
}
