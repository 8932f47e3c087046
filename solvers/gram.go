package solvers

import (
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/kernels"
)

// gramLimit caps the order of a Gram matrix: 128 MiB, and half that again for its factor.
const gramLimit = 4096

// gram holds the weighted, centred inner products of the first size members.
type gram struct {
	entries      []float64
	size, stride int
	panel        [][panelWidth]float64
	scratch      []float64
}

// The shapes of kernels.DotPanel and kernels.DotBlock.
const panelWidth, blockSide = 8, 4

func (g *gram) row(k int) []float64 { return g.entries[k*g.stride:][:g.size] }

func (g *gram) reserve(count int) {
	if count <= g.stride {
		return
	}
	// An odd number of cache lines to a row keeps a column out of a single cache set.
	stride := min(count+count/3, gramLimit)&^7 | 8
	if stride < count {
		stride += 16
	}
	entries := hugepage.Make[float64](min(stride, gramLimit) * stride)
	for k := range g.size {
		copy(entries[k*stride:], g.row(k))
	}
	g.entries, g.stride = entries, stride
}

func (g *gram) retain(keep []bool) {
	size := 0
	for k := range g.size {
		if keep[k] {
			copy(g.entries[size*g.stride:], retained(g.row(k), keep))
			size++
		}
	}
	g.size = size
}

// extend carries out a plan, and reports false if the fit was cancelled first.
func (g *gram) extend(s *surrogate, plan gramPlan, b *budget) bool {
	s.cover(plan.count)
	g.reserve(plan.count)
	for _, tile := range plan.tiles {
		if b.ctx.Err() != nil {
			return false
		}
		g.multiplyTile(s, tile)
	}
	if !g.multiplyFull(s, plan, b) {
		return false
	}
	// Only the lower triangle has been written.
	for i := g.size; i < plan.count; i++ {
		row := g.entries[i*g.stride:][:i+1]
		kernels.Axpy(-s.means[i]*s.total, kernels.Dense(s.means[:i]), row)
		row[i] = centredSquares(row[i], s.means[i], s.total)
	}
	for first := g.size; first < plan.count; first += panelWidth {
		end := min(first+panelWidth, plan.count)
		for j := range end {
			row := g.entries[j*g.stride:][:end]
			for i := max(first, j+1); i < end; i++ {
				row[i] = g.entries[i*g.stride+j]
			}
		}
	}
	g.size = plan.count
	return true
}

func (g *gram) lower(i, j int32) *float64 {
	return &g.entries[int(max(i, j))*g.stride+int(min(i, j))]
}

func (g *gram) multiplyTile(s *surrogate, t tile) {
	members := s.p.members
	if g.panel == nil {
		g.panel = hugepage.Make[[panelWidth]float64](s.p.rows)
	}
	panel, spread := g.panel, 0
	for lane, k := range t.panel {
		indices := members[k].column.Indices()
		for n, v := range members[k].column.Values() {
			i := rowOf(indices, n)
			panel[i][lane%panelWidth] = v * s.weights[i]
		}
		spread += members[k].column.Len()
	}
	var products [panelWidth]float64
	for _, other := range t.others {
		kernels.DotPanel(members[other].column, panel, &products)
		for lane, k := range t.panel {
			*g.lower(k, other) = products[lane]
		}
	}
	if spread >= len(panel) {
		clear(panel)
		return
	}
	for _, k := range t.panel {
		for _, i := range members[k].column.Indices() {
			panel[i] = [panelWidth]float64{}
		}
	}
}

// multiplyFull works on bands of rows and groups of columns that stay in the L2 cache,
// while four new columns at a time stay in L1.
func (g *gram) multiplyFull(s *surrogate, plan gramPlan, b *budget) bool {
	const longestBand, group = 640, 96
	rows := s.p.rows
	full := append(plan.oldFull, plan.newFull...)
	bands := (rows + longestBand - 1) / longestBand
	band := ((rows+bands-1)/bands + 7) &^ 7
	for from := 0; from < rows; from += band {
		for start := 0; start < len(full); start += group {
			if b.ctx.Err() != nil {
				return false
			}
			for first := max(start, len(plan.oldFull)); first < len(full); first += blockSide {
				end := min(first+blockSide, len(full))
				g.multiplyBand(s, full[first:end], full[start:min(start+group, end)], from, min(from+band, rows))
			}
		}
	}
	return true
}

// multiplyBand adds the products over rows from to to of up to four columns with others.
func (g *gram) multiplyBand(s *surrogate, own, others []int32, from, to int) {
	members := s.p.members
	var left, right [blockSide][]float64
	for n := range left {
		left[n] = members[own[min(n, len(own)-1)]].column.Values()[from:to]
		if !s.uniform {
			g.scratch = resized(g.scratch, max(len(g.scratch), blockSide*(to-from)))
			weighted := g.scratch[n*(to-from):][:to-from]
			scaleRows(kernels.Dense(left[n]), s.weights[from:], weighted)
			left[n] = weighted
		}
	}
	var products [blockSide][blockSide]float64
	for block := range slices.Chunk(others, blockSide) {
		for n := range right {
			right[n] = members[block[min(n, len(block)-1)]].column.Values()[from:to]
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
