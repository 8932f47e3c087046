package oracle

import "math"

// largeShape is a kind of matrix with over 400,000 entries, where the solvers start to
// use threads, and the ratios of λmax that take it down one of auto's routes.
type largeShape struct {
	rows, columns int
	density       func(column int) float64
	// shared is the size of the part that the columns have in common.
	shared float64
	ratios []float64
}

func evenly(density float64) func(int) float64 { return func(int) float64 { return density } }

var largeShapes = []largeShape{
	// Nearly orthogonal, for plain sweeps.
	{1500, 900, evenly(0.32), 0, []float64{0.1, 0.01}},
	// Tall and dense, for the Gram matrix, with a working set that is itself worth threads.
	{4000, 120, evenly(1), 1, []float64{0.01, 1e-4}},
	// Tall and sparse, for the Gram matrix by panels.
	{6000, 260, evenly(0.27), 3, []float64{0.002}},
	// Collinear, for the Cholesky active set.
	{1500, 280, evenly(1), 30, []float64{1e-3, 1e-5}},
	// Wide, with a support near the number of rows, for APCG on the rows.
	{700, 2500, evenly(0.24), 0, []float64{0.005}},
	// Columns that shorten with their rank, as words do, so that scans can skip most.
	{1000, 2500, func(column int) float64 { return 170 / float64(column+190) }, 0, []float64{0.3, 0.2, 0.1}},
}

// GenerateLarge returns a well-posed case that is too large for Optimum. It has no constraint.
func GenerateLarge(seed uint64) Case {
	g := newGenerator(seed)
	shape := largeShapes[g.IntN(len(largeShapes))]
	common, columns := g.normals(shape.rows), make([][]float64, shape.columns)
	for j := range columns {
		columns[j] = make([]float64, shape.rows)
		for i, density := 0, shape.density(j); i < shape.rows; i++ {
			if g.chance(density) {
				columns[j][i] = g.NormFloat64() + shape.shared*common[i]
			}
		}
	}
	g.Problem = Lasso(columns, make([]float64, shape.rows))
	g.Logistic, g.Intercept = g.chance(0.4), g.chance(0.7)
	g.truth, g.Ratios = filled(shape.columns, 1), scaled(1, shape.ratios)
	g.drawLargeResponse()
	// The plain Lasso has shortcuts of its own, which any option turns off.
	if g.chance(0.6) {
		g.drawWeights()
		g.drawPenalty()
		g.drawBounds()
	}
	return g.Case
}

// drawLargeResponse always has noise, without which few columns would enter.
func (g *generator) drawLargeResponse() {
	const causes = 10
	g.Y = g.normals(len(g.Y))
	for range causes {
		addScaled(g.Y, g.NormFloat64()/2, g.Columns[g.IntN(len(g.Columns))])
	}
	if g.Logistic {
		for i, t := range g.Y {
			g.Y[i] = math.Copysign(1, t)
		}
	}
}
