package lariat

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/moments"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/solvers"
)

const (
	// largestTrace is the most coefficients whose trace is exact, at about 50 ms for each model.
	// Beyond it the columns are taken to be uncorrelated.
	largestTrace = 400
	// traceJitter, times the diagonal, lets dependent columns be factorised, and count by their rank.
	traceJitter = 1e-10
)

// freedom finds a model's degrees of freedom, tr (H + P)⁻¹H over its free coefficients, where H is
// the Hessian of the loss at the null model and P that of the penalty. Under squared loss that is
// Stein's unbiased estimate. Where P is zero it is their number, less the redundant ones.
type freedom struct {
	*solvers.Problem
	weights   moments.Weights
	curvature func(k, l int) float64
	groupSize map[int]int
	columns   map[int]columnMoments
	products  map[[2]int]float64
	ones      indicators
}

type columnMoments struct {
	mean, scale float64
	indicator   bool
}

// coordinate is a free coefficient, in the units that are penalised.
type coordinate struct {
	output, column int
	value          float64
	block          [2]int // the group, and the output unless all share the group's norm
}

func newFreedom(p *solvers.Problem) *freedom {
	rows, _ := p.X.Dims()
	f := &freedom{
		Problem: p, weights: moments.NewWeights(p.Weights, rows),
		groupSize: map[int]int{}, columns: map[int]columnMoments{}, products: map[[2]int]float64{},
		ones: indicators{Problem: p, rows: map[int][]uint64{}, shared: map[[2]int]int{}},
	}
	f.curvature = nullHessian(p, f.weights)
	for _, label := range p.Groups {
		f.groupSize[label]++
	}
	return f
}

func (f *freedom) of(m *Model) float64 {
	free := f.coordinates(m)
	if len(free) == 0 || m.Relaxed || m.Lambda == 0 || m.L1Ratio == 1 && f.Groups == nil && !f.Joint {
		return f.count(free) - f.redundant(free)
	}
	for k, c := range free {
		free[k].value *= f.column(c.column).scale
	}
	penalty := f.penaltyHessian(m, free)
	if len(free) <= largestTrace {
		if trace, ok := f.trace(free, penalty); ok {
			return trace
		}
	}
	sum := 0.0
	for _, c := range free {
		if h := f.lossHessian(c, c); h > 0 {
			sum += h / (h + penalty(c, c))
		}
	}
	return min(sum, f.count(free), float64(f.weights.Rows()*max(f.Outputs, 1)))
}

// coordinates lists the coefficients that are neither zero nor at a bound.
func (f *freedom) coordinates(m *Model) (free []coordinate) {
	for k, output := range m.outputs() {
		for n, j := range output.Coefficients.Index {
			c := coordinate{output: k, column: j, value: output.Coefficients.Value[n], block: [2]int{j, k}}
			if f.Groups != nil {
				c.block[0] = f.Groups[j]
			}
			if f.Joint {
				c.block[1] = 0
			}
			if c.value != numeric.Entry(f.Lower, j, 0) && c.value != numeric.Entry(f.Upper, j, 0) {
				free = append(free, c)
			}
		}
	}
	return free
}

// count takes one off for a column in every class, since a shift of them all changes nothing.
func (f *freedom) count(free []coordinate) float64 {
	total, classes := len(free), map[int]int{}
	if f.Loss == Multinomial {
		for _, c := range free {
			if classes[c.column]++; classes[c.column] == f.Outputs {
				total--
			}
		}
	}
	return float64(total)
}

func (f *freedom) trace(free []coordinate, penalty func(a, b coordinate) float64) (trace float64, ok bool) {
	// A coefficient that the loss cannot see has no freedom. The rest are scaled to a unit diagonal.
	free = slices.DeleteFunc(slices.Clone(free), func(c coordinate) bool { return !(f.lossHessian(c, c) > 0) })
	if len(free) == 0 {
		return 0, true
	}
	loss, both, units := mat.NewSymDense(len(free), nil), mat.NewSymDense(len(free), nil), make([]float64, len(free))
	for k, a := range free {
		units[k] = math.Sqrt(f.lossHessian(a, a) + penalty(a, a))
		for l, b := range free[:k+1] {
			h := f.lossHessian(a, b)
			loss.SetSym(k, l, h/units[k]/units[l])
			both.SetSym(k, l, (h+penalty(a, b))/units[k]/units[l])
		}
		both.SetSym(k, k, 1+traceJitter)
	}
	var factor mat.Cholesky
	var hat mat.Dense
	if !factor.Factorize(both) || factor.SolveTo(&hat, loss) != nil {
		return 0, false
	}
	return hat.Trace(), numeric.Finite(hat.Trace())
}

func (f *freedom) penaltyHessian(m *Model, free []coordinate) func(a, b coordinate) float64 {
	norms := map[[2]int]float64{}
	for _, c := range free {
		norms[c.block] = math.Hypot(norms[c.block], c.value)
	}
	return func(a, b coordinate) float64 {
		if a.block != b.block {
			return 0
		}
		identity, norm := 0.0, norms[a.block]
		if a == b {
			identity = 1
		}
		size := float64(max(f.groupSize[a.block[0]], 1))
		bend := (1 - f.Within) * math.Sqrt(size) / norm * (identity - a.value/norm*(b.value/norm))
		return m.Lambda * numeric.Entry(f.PenaltyFactors, a.column, 1) * (m.L1Ratio*bend + (1-m.L1Ratio)*identity)
	}
}

func (f *freedom) lossHessian(a, b coordinate) float64 {
	curvature := f.curvature(a.output, b.output)
	if curvature == 0 {
		return 0
	}
	pair := [2]int{min(a.column, b.column), max(a.column, b.column)}
	product, found := f.products[pair]
	if !found {
		x, first, second := f.X.Columns(), f.column(pair[0]), f.column(pair[1])
		product = f.weights.Product(x.Column(pair[0]), x.Column(pair[1]), first.mean, second.mean) / first.scale / second.scale
		f.products[pair] = product
	}
	return curvature * product
}

// column returns what the fit subtracts from column j, and what it divides it by.
func (f *freedom) column(j int) columnMoments {
	c, found := f.columns[j]
	if !found {
		column := f.X.Columns().Column(j)
		mean, variance := f.weights.Of(column)
		c.indicator = !slices.ContainsFunc(column.Values(), func(v float64) bool { return v != 0 && v != 1 })
		if c.scale = 1; f.Standardize && variance > 0 {
			c.scale = math.Sqrt(variance)
		}
		if !f.NoIntercept || f.Loss == Cox {
			c.mean = mean
		}
		f.columns[j] = c
	}
	return c
}
