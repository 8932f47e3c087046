package gram

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

const (
	// A band has so many rows, and its copies lie a little further apart, in different cache sets.
	narrowBand, narrowStride = 512, 528
	// narrowGroup of them stay in the L2 cache.
	narrowGroup = 48 * simd.BlockCols
	// narrowMargin raises the diagonal past the norm of the products' rounding, which is about
	// 2⁻²⁴·√Limit, so that the matrix stays positive definite.
	narrowMargin = 4e-6
)

// SetRough says whether the products of full columns may be in float32. They then serve as
// curvature under exact gradients, and are slow only along nearly dependent columns. So a matrix
// that has any when they are refused is emptied, which it reports, and never has them again.
func (g *Matrix) SetRough(allowed bool) (emptied bool) {
	if emptied = g.narrowed && !allowed; emptied {
		g.clear()
		g.narrowed, g.refused = false, true
	}
	g.rough = allowed && !g.refused && simd.Accelerated()
	return emptied
}

// multiplyNarrow is multiplyFull in float32. Each band is copied with the roots of its weights,
// and each column scaled to a norm near 1.
func (g *Matrix) multiplyNarrow(plan *Plan, total float64, t team) {
	rows, full, known := len(g.weights), plan.full, len(plan.full)-plan.NewFull
	sizes := make([]float64, len(full))
	for k, j := range full {
		sizes[k] = plan.columns[j].Norm * math.Sqrt(total/g.design.TotalWeight)
	}
	parts := min(len(t.workers), (plan.NewFull+simd.BlockRows-1)/simd.BlockRows)
	t.share(parts, func(w *worker, part int) {
		w.narrow = vec.Resized(w.narrow, (len(full)+simd.BlockRows)*narrowStride)
		for from := 0; from < rows && !t.budget.Cancelled(); from += narrowBand {
			length := g.copyBand(w, plan, sizes, from, min(from+narrowBand, rows))
			var products [simd.BlockRows][simd.BlockCols + 1]float64
			for start := 0; start < len(full); start += narrowGroup {
				for a := known + part*simd.BlockRows; a < len(full); a += parts * simd.BlockRows {
					end := min(a+simd.BlockRows, len(full))
					for b := start; b < min(end, start+narrowGroup); b += simd.BlockCols {
						simd.NarrowBlock(w.narrow[a*narrowStride:], w.narrow[b*narrowStride:], narrowStride, length, &products)
						g.addBlock(full[a:end], full[b:min(b+simd.BlockCols, len(full))], &products, from == 0)
					}
				}
			}
		}
	})
	for k := known; k < len(full); k++ {
		row := g.lowerRow(int(full[k]))
		for n, j := range full[:k+1] {
			row[j] *= sizes[k] * sizes[n]
		}
		row[full[k]] *= 1 + narrowMargin
	}
	g.narrowed = true
}

// copyBand returns the length of the copies, which end in zeros.
func (g *Matrix) copyBand(w *worker, plan *Plan, sizes []float64, from, to int) (length int) {
	roots := g.design.Ones
	if !g.unweighted {
		w.weighted = w.weighted[:0]
		for _, weight := range g.weights[from:to] {
			w.weighted = append(w.weighted, math.Sqrt(weight))
		}
		roots = w.weighted
	}
	length = (to - from + simd.NarrowGroup - 1) / simd.NarrowGroup * simd.NarrowGroup
	for k, j := range plan.full {
		band, scale := w.narrow[k*narrowStride:][:length], 0.0
		if sizes[k] > 0 {
			scale = 1 / sizes[k]
		}
		simd.Narrow(plan.columns[j].Vector.Values()[from:to], roots, scale, band)
		clear(band[to-from:])
	}
	return length
}
