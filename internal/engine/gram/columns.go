package gram

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
)

// The shapes of kernels.DotPanel and kernels.DotBlock.
const panelWidth, blockSide = 8, 4

// The rows in a band of full columns, and the columns in a group.
const longestBand, group = 640, 64

// tile is the products of up to eight columns, spread into a panel, with some others.
// Each of those is read once, at a cost that does not depend on the panel's density.
type tile struct {
	panel, others []int32
	// onlyShorter leaves a pair to another tile if the panel has the shorter of the two.
	onlyShorter bool
}

// direct reports a few full columns, which serve better as they are than in a panel.
func (t *tile) direct(columns []design.Column, rows int) bool {
	return len(t.panel) <= panelWidth/2 && columns[t.panel[len(t.panel)-1]].Vector.Len() == rows
}

// owns reports whether the pair of one of the panel and one of the others is this tile's.
func (t *tile) owns(columns []design.Column, k, other int32) bool {
	return !t.onlyShorter || rank(columns, other) >= rank(columns, k)
}

func (g *Matrix) set(j, k int32, product float64) {
	g.entries[int(max(j, k))*g.stride+int(min(j, k))] = product
}

func (g *Matrix) multiplyDirectly(w *worker, columns []design.Column, t tile) {
	for _, k := range t.panel {
		values := columns[k].Vector.Values()
		if !g.unweighted {
			w.weighted = vec.Resized(w.weighted, len(values))
			vec.Multiply(values, g.weights, w.weighted)
			values = w.weighted
		}
		for _, other := range t.others {
			if t.owns(columns, k, other) {
				g.set(k, other, kernels.Dot(columns[other].Vector, values))
			}
		}
	}
}

func (g *Matrix) multiplyTile(w *worker, columns []design.Column, t tile) {
	if t.direct(columns, len(g.weights)) {
		g.multiplyDirectly(w, columns, t)
		return
	}
	if w.panel == nil {
		w.panel = hugepage.Make[[panelWidth]float64](len(g.weights))
	}
	panel, spread := w.panel, 0
	for lane, k := range t.panel {
		indices := columns[k].Vector.Indices()
		for n, v := range columns[k].Vector.Values() {
			i := vec.RowOf(indices, n)
			panel[i][lane%panelWidth] = v * g.weights[i]
		}
		spread += columns[k].Vector.Len()
	}
	var products [panelWidth]float64
	for _, other := range t.others {
		kernels.DotPanel(columns[other].Vector, panel, &products)
		all := t.owns(columns, t.panel[len(t.panel)-1], other)
		for lane, k := range t.panel {
			if all || t.owns(columns, k, other) {
				g.set(k, other, products[lane])
			}
		}
	}
	if spread >= len(panel) {
		clear(panel)
		return
	}
	for _, k := range t.panel {
		for _, i := range columns[k].Vector.Indices() {
			panel[i] = [panelWidth]float64{}
		}
	}
}

// multiplyFull works on bands of rows and groups of columns that stay in the L2 cache,
// while four new columns at a time stay in L1. The workers take those fours in turn.
func (g *Matrix) multiplyFull(plan *Plan, t team) {
	rows, full, known := len(g.weights), plan.full, len(plan.full)-plan.NewFull
	bands := (rows + longestBand - 1) / longestBand
	band := ((rows+bands-1)/bands + 7) &^ 7
	parts := min(len(t.workers), (plan.NewFull+blockSide-1)/blockSide)
	t.share(parts, func(w *worker, part int) {
		for from := 0; from < rows; from += band {
			for start := 0; start < len(full) && !t.budget.Cancelled(); start += group {
				for first := known + part*blockSide; first < len(full); first += parts * blockSide {
					if end := min(first+blockSide, len(full)); start < end {
						g.multiplyBand(w, plan.columns, full[first:end], full[start:min(start+group, end)], from, min(from+band, rows))
					}
				}
			}
		}
	})
}

// multiplyBand adds the products over rows from to to of up to four columns with others.
func (g *Matrix) multiplyBand(w *worker, columns []design.Column, own, others []int32, from, to int) {
	var left, right [blockSide][]float64
	for n := range left {
		left[n] = columns[own[min(n, len(own)-1)]].Vector.Values()[from:to]
		if !g.unweighted {
			w.weighted = vec.Resized(w.weighted, blockSide*longestBand)
			weighted := w.weighted[n*longestBand:][:to-from]
			vec.Multiply(left[n], g.weights[from:], weighted)
			left[n] = weighted
		}
	}
	var products [blockSide][blockSide]float64
	for first := 0; first < len(others); first += blockSide {
		block := others[first:min(first+blockSide, len(others))]
		for n := range right {
			right[n] = columns[block[min(n, len(block)-1)]].Vector.Values()[from:to]
		}
		kernels.DotBlock(&left, &right, &products)
		g.addBlock(own, block, &products, from == 0)
	}
}

func (g *Matrix) addBlock(own, others []int32, products *[blockSide][blockSide]float64, first bool) {
	for n, i := range own {
		row := g.lowerRow(int(i))
		for m, j := range others {
			switch {
			case int(j) >= len(row):
			case first:
				row[j] = products[n][m]
			default:
				row[j] += products[n][m]
			}
		}
	}
}
