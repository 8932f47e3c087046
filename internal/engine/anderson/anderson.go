// Package anderson speeds up an iteration x ← T(x) that converges linearly. Of its last few
// images it takes the mixture whose residuals T(x) − x come nearest to cancelling.
package anderson

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

const (
	// memory is the most differences that are kept.
	memory = 20
	// ridge keeps differences that are nearly dependent from making a wild mixture.
	ridge = 1e-9
)

// Mixer remembers the iteration. Vectors may grow at their end, where the earlier ones count as zero.
type Mixer struct {
	last        step
	hasLast     bool
	differences []step // between steps, the oldest first
	factor      cholesky.Factor
	shares      []float64
	// products holds those of the differences' residuals, as far as they are known.
	products [][]float64
}

type step struct{ image, residual []float64 }

func (s *step) resize(length int) {
	for _, v := range []*[]float64{&s.image, &s.residual} {
		known := min(len(*v), length)
		*v = vec.Resized(*v, length)
		clear((*v)[known:])
	}
}

// Reset forgets everything.
func (m *Mixer) Reset() {
	m.Forget()
	m.Shift()
}

// Forget drops the differences, and keeps the last step.
func (m *Mixer) Forget() { m.differences, m.products = m.differences[:0], m.products[:0] }

// Shift says that T has moved by about a constant, so that the differences still hold.
func (m *Mixer) Shift() { m.hasLast = false }

// Retain forgets the entries that are not marked in keep.
func (m *Mixer) Retain(keep []bool) {
	m.Shift()
	m.products = m.products[:0]
	for k, d := range m.differences {
		m.differences[k] = step{vec.Retained(d.image, keep), vec.Retained(d.residual, keep)}
	}
}

// Note records that T took x to image. Each entry of the residual counts times its scale.
func (m *Mixer) Note(x, image, scales []float64) {
	m.hasLast = m.hasLast && len(x) == len(m.last.image) // or T has changed
	m.last.resize(len(x))
	var d step
	if m.hasLast {
		if len(m.differences) == memory {
			d = m.differences[0] // whose memory serves again
			m.differences = slices.Delete(m.differences, 0, 1)
			m.products = slices.Delete(m.products, 0, min(1, len(m.products)))
			for k, row := range m.products {
				m.products[k] = row[1:]
			}
		}
		d.resize(len(x))
		m.differences = append(m.differences, d)
	}
	for k, next := range image {
		residual := (next - x[k]) * scales[k]
		if m.hasLast {
			d.image[k], d.residual[k] = next-m.last.image[k], residual-m.last.residual[k]
		}
		m.last.image[k], m.last.residual[k] = next, residual
	}
	m.hasLast = true
}

// Mix writes the best mixture to out, and reports whether there is one. An entry that the last
// image has at zero stays there, since a proximal step put it there.
func (m *Mixer) Mix(out []float64) bool {
	count := len(m.differences)
	if count == 0 {
		return false
	}
	m.shares, m.factor.Ridge = vec.Resized(m.shares, count), ridge
	m.factor.Truncate(0)
	m.factor.Append(count, func(k int, row []float64) {
		m.differences[k].resize(len(out))
		own := m.differences[k].residual
		if k == len(m.products) {
			for j := range row {
				row[j] = vec.Dot(own, m.differences[j].residual)
			}
			m.products = append(m.products, slices.Clone(row))
		}
		copy(row, m.products[k])
		m.shares[k] = vec.Dot(own, m.last.residual)
	})
	m.factor.Forward(m.shares)
	m.factor.Backward(m.shares)
	if !vec.Finite(floats.Sum(m.shares)) {
		m.Reset()
		return false
	}
	copy(out, m.last.image)
	for k, d := range m.differences {
		vec.Axpy(-m.shares[k], d.image, out)
	}
	for k, x := range m.last.image {
		if x == 0 {
			out[k] = 0
		}
	}
	return true
}
