package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
)

// foldBelow is the c at which it is multiplied into u, long before either leaves float64's range.
const foldBelow = 1e-20

// APCG takes accelerated proximal coordinate steps on a form, at the cost of one column each.
//
// The paper's Algorithms 4 and 5 update three whole vectors x, y and z. All three stay
// combinations of two vectors u and v, which a step changes in one coordinate only:
// x = v + c·u for a scalar c. The residuals of u and v are interleaved, so that one pass
// over a column serves both.
//
// As in the paper, d is the number of coordinates and a the momentum.
type APCG struct {
	q         *Form
	pairs     [][2]float64 // (uᵢ, vᵢ)
	residuals [][2]float64
	sums      [2]float64
	c         float64
	a         float64 // Algorithm 5's, which falls with each step
}

// Start sets z = x at the form's point.
func (m *APCG) Start(q *Form) {
	m.q, m.c, m.a, m.sums = q, 1, 1/float64(len(q.X)), [2]float64{0, q.sum}
	m.pairs = paired(m.pairs, q.X)
	m.residuals = paired(m.residuals, q.residual)
}

func paired(pairs [][2]float64, second []float64) [][2]float64 {
	if cap(pairs) < len(second) {
		pairs = hugepage.Make[[2]float64](len(second) + len(pairs)/2)
	}
	pairs = pairs[:len(second)]
	for i, v := range second {
		pairs[i] = [2]float64{0, v}
	}
	return pairs
}

// Store moves the form to x, and returns it.
func (m *APCG) Store() *Form {
	q, c := m.q, m.c
	for k, pair := range m.pairs {
		q.X[k] = c*pair[0] + pair[1]
	}
	residual := q.residual[:len(m.residuals)]
	for i, pair := range m.residuals {
		residual[i] = c*pair[0] + pair[1]
	}
	q.sum = c*m.sums[0] + m.sums[1]
	return q
}

// Restart drops the momentum.
func (m *APCG) Restart() { m.Start(m.Store()) }

// Resume takes the residual of x from the form, which has been rebuilt there, and keeps
// the momentum.
func (m *APCG) Resume(q *Form) {
	for i, fresh := range q.residual {
		m.residuals[i][1] = fresh - m.c*m.residuals[i][0]
	}
	m.q, m.sums[1] = q, q.sum-m.c*m.sums[0]
}

// place puts coordinate k at x, with no momentum.
func (m *APCG) place(k int, x float64) { m.add(k, -m.pairs[k][0], x-m.pairs[k][1]) }

// StepsWithMu runs Algorithm 4 on the given coordinates, with σ = μ/L. Here z = v − c·u.
func (m *APCG) StepsWithMu(order []int32, sigma float64) {
	da := math.Sqrt(sigma)
	a := da / float64(len(m.pairs))
	rho := (1 - a) / (1 + a)
	for n, k := range order {
		m.q.prefetch(order, n)
		if m.c < foldBelow {
			m.fold()
		}
		m.c *= rho
		toU := 0.0 // at σ = 1, where c may be zero
		if da < 1 {
			toU = -(1 - da) / (2 * m.c)
		}
		m.step(int(k), -m.c, 1/da, toU, (1+da)/2)
	}
}

// StepsWithoutMu runs Algorithm 5, APCG₀, on the given coordinates. Here z = v.
func (m *APCG) StepsWithoutMu(order []int32) {
	d := float64(len(m.pairs))
	for n, k := range order {
		m.q.prefetch(order, n)
		a := m.a * (math.Sqrt(m.a*m.a+4) - m.a) / 2
		m.a, m.c = a, a*a
		m.step(int(k), 0, 1/(d*a), -(1-d*a)/m.c, 1)
	}
}

// step takes the gradient at y = v + c·u, and a proximal step of stretch/Lₖ from
// v + from·u. It adds toU and toV times that move to u and v.
func (m *APCG) step(k int, from, stretch, toU, toV float64) {
	c, pair := &m.q.coordinates[k], &m.pairs[k]
	var gradientU, gradientV float64
	if m.q.onGram {
		gradientU, gradientV = m.residuals[k][0], m.residuals[k][1]
	} else {
		gradientU, gradientV = kernels.DotPair(c.column, m.residuals)
	}
	gradient := m.c*(gradientU-c.mean*m.sums[0]+c.L2*pair[0]) + (gradientV - c.mean*m.sums[1] + c.L2*pair[1])
	centre := pair[1] + from*pair[0]
	move := c.Prox(centre, gradient, stretch*c.step) - centre
	if move != 0 {
		m.add(k, toU*move, toV*move)
	}
}

// add moves u and v in coordinate k.
func (m *APCG) add(k int, toU, toV float64) {
	c, pair := &m.q.coordinates[k], &m.pairs[k]
	pair[0] += toU
	pair[1] += toV
	kernels.AxpyPair(toU, toV, c.column, m.residuals)
	mass := c.mean * m.q.total
	m.sums[0] += toU * mass
	m.sums[1] += toV * mass
}

// fold multiplies c into u.
func (m *APCG) fold() {
	for k := range m.pairs {
		m.pairs[k][0] *= m.c
	}
	for i := range m.residuals {
		m.residuals[i][0] *= m.c
	}
	m.sums[0] *= m.c
	m.c = 1
}
