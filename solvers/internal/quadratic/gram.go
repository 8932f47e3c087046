package quadratic

import (
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers/internal/design"
	"github.com/lariat-go/lariat/solvers/internal/effort"
	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// GramLimit caps the order of a Gram matrix: 128 MiB, and half that again for its factor.
const GramLimit = 4096

// gram holds the weighted, centred inner products of the first size columns.
type gram struct {
	entries      []float64
	size, stride int
	panel        [][panelWidth]float64
	scratch      []float64
}

// The shapes of kernels.DotPanel and kernels.DotBlock.
const panelWidth, blockSide = 8, 4

// Gram returns the rows of the columns' weighted, centred Gram matrix, or nil if the fit was
// cancelled first.
func Gram(m *design.Matrix, columns []design.Column, b *effort.Budget) (row func(k int) []float64) {
	var g gram
	if !g.extend(NewModel(m), planGram(columns, 0, m.Rows), b) {
		return nil
	}
	return g.row
}

func (g *gram) row(k int) []float64 { return g.entries[k*g.stride:][:g.size] }

func (g *gram) reserve(count int) {
	if count <= g.stride {
		return
	}
	// An odd number of cache lines to a row keeps a column out of a single cache set.
	stride := min(count+count/3, GramLimit)&^7 | 8
	if stride < count {
		stride += 16
	}
	entries := hugepage.Make[float64](min(stride, GramLimit) * stride)
	for k := range g.size {
		copy(entries[k*stride:], g.row(k))
	}
	g.entries, g.stride = entries, stride
}

func (g *gram) retain(keep []bool) {
	size := 0
	for k := range g.size {
		if keep[k] {
			copy(g.entries[size*g.stride:], vec.Retained(g.row(k), keep))
			size++
		}
	}
	g.size = size
}

// extend carries out a plan, and reports false if the fit was cancelled first.
func (g *gram) extend(m *Model, plan gramPlan, b *effort.Budget) bool {
	count := len(plan.columns)
	m.cover(plan.columns)
	g.reserve(count)
	for _, tile := range plan.tiles {
		if b.Cancelled() {
			return false
		}
		g.multiplyTile(m, plan.columns, tile)
	}
	if !g.multiplyFull(m, plan, b) {
		return false
	}
	// Only the lower triangle has been written.
	for i := g.size; i < count; i++ {
		row := g.entries[i*g.stride:][:i+1]
		kernels.Axpy(-m.means[i]*m.total, kernels.Dense(m.means[:i]), row)
		row[i] = centredSquares(row[i], m.means[i], m.total)
	}
	for first := g.size; first < count; first += panelWidth {
		end := min(first+panelWidth, count)
		for j := range end {
			row := g.entries[j*g.stride:][:end]
			for i := max(first, j+1); i < end; i++ {
				row[i] = g.entries[i*g.stride+j]
			}
		}
	}
	g.size = count
	return true
}

func (g *gram) lower(i, j int32) *float64 {
	return &g.entries[int(max(i, j))*g.stride+int(min(i, j))]
}

func (g *gram) multiplyTile(m *Model, columns []design.Column, t tile) {
	if g.panel == nil {
		g.panel = hugepage.Make[[panelWidth]float64](m.matrix.Rows)
	}
	panel, spread := g.panel, 0
	for lane, k := range t.panel {
		indices := columns[k].Vector.Indices()
		for n, v := range columns[k].Vector.Values() {
			i := vec.RowOf(indices, n)
			panel[i][lane%panelWidth] = v * m.weights[i]
		}
		spread += columns[k].Vector.Len()
	}
	var products [panelWidth]float64
	for _, other := range t.others {
		kernels.DotPanel(columns[other].Vector, panel, &products)
		for lane, k := range t.panel {
			*g.lower(k, other) = products[lane]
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
// while four new columns at a time stay in L1.
func (g *gram) multiplyFull(m *Model, plan gramPlan, b *effort.Budget) bool {
	const longestBand, group = 640, 96
	rows := m.matrix.Rows
	full := append(plan.oldFull, plan.newFull...)
	bands := (rows + longestBand - 1) / longestBand
	band := ((rows+bands-1)/bands + 7) &^ 7
	for from := 0; from < rows; from += band {
		for start := 0; start < len(full); start += group {
			if b.Cancelled() {
				return false
			}
			for first := max(start, len(plan.oldFull)); first < len(full); first += blockSide {
				end := min(first+blockSide, len(full))
				g.multiplyBand(m, plan.columns, full[first:end], full[start:min(start+group, end)], from, min(from+band, rows))
			}
		}
	}
	return true
}

// multiplyBand adds the products over rows from to to of up to four columns with others.
func (g *gram) multiplyBand(m *Model, columns []design.Column, own, others []int32, from, to int) {
	var left, right [blockSide][]float64
	for n := range left {
		left[n] = columns[own[min(n, len(own)-1)]].Vector.Values()[from:to]
		if !m.unweighted() {
			g.scratch = vec.Resized(g.scratch, max(len(g.scratch), blockSide*(to-from)))
			weighted := g.scratch[n*(to-from):][:to-from]
			vec.Multiply(left[n], m.weights[from:], weighted)
			left[n] = weighted
		}
	}
	var products [blockSide][blockSide]float64
	for block := range slices.Chunk(others, blockSide) {
		for n := range right {
			right[n] = columns[block[min(n, len(block)-1)]].Vector.Values()[from:to]
		}
		kernels.DotBlock(&left, &right, &products)
		g.addBlock(own, block, &products, from == 0)
	}
}

func (g *gram) addBlock(own, others []int32, products *[blockSide][blockSide]float64, first bool) {
	for n, i := range own {
		row := g.entries[int(i)*g.stride:]
		for m, j := range others {
			switch {
			case j > i:
			case first:
				row[j] = products[n][m]
			default:
				row[j] += products[n][m]
			}
		}
	}
}
