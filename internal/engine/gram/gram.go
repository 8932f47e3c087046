// Package gram builds the weighted, centred inner products of a list of columns that grows
// and shrinks. Each pair of columns is multiplied in one of four ways, by estimated cost:
//
//   - two full columns, in blocks of the dense kernel, and in float32 if that is allowed;
//   - a sparse column with a panel, into which up to eight others have been spread;
//   - two short columns, row by row, so that only the rows they share cost anything;
//   - two columns that each hold one value, by counting the bits that they share.
//
// An entry's bits do not depend on the number of threads.
package gram

import (
	"sync/atomic"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// Limit caps the order of a Gram matrix: 128 MiB, and half that again for its factor.
const Limit = 4096

// Margin is the most that a diagonal entry is raised by, relative to its column's squares.
const Margin = 1e-13

// CentredSquares is raised by more than the rounding error of its subtraction, which could
// otherwise leave a Gram matrix indefinite.
func CentredSquares(squares, mean, total float64) float64 {
	return max(squares-(1-Margin)*mean*total*mean, Margin*squares)
}

// Matrix covers the first Len columns of the list.
type Matrix struct {
	weights    []float64 // of the rows
	unweighted bool      // they are all 1
	design     *design.Matrix

	entries      []float64
	size, stride int
	// See SetRough: float32 is allowed, has been used, or has been given up.
	rough, narrowed, refused bool

	sets    sets
	byRows  byRows
	workers []worker
}

// worker is one goroutine's scratch.
type worker struct {
	panel    [][panelWidth]float64
	weighted []float64
	narrow   []float32
}

// New returns an empty matrix, under the design's own weights.
func New(m *design.Matrix) *Matrix {
	return &Matrix{design: m, weights: m.Weights, unweighted: m.Unweighted}
}

// Len returns the number of columns that the matrix covers.
func (g *Matrix) Len() int { return g.size }

// Row returns the products of column k.
func (g *Matrix) Row(k int) []float64 { return g.entries[k*g.stride:][:g.size] }

// Reweigh empties the matrix, and gives it other weights.
func (g *Matrix) Reweigh(weights []float64) {
	g.weights, g.unweighted, g.size, g.narrowed = weights, false, 0, false
	g.sets.reset()
}

// clear forgets every column.
func (g *Matrix) clear() { g.Retain(make([]bool, max(g.size, len(g.sets.levels)))) }

// Retain forgets the columns that are not marked in keep.
func (g *Matrix) Retain(keep []bool) {
	runs, size := keptRuns(keep[:g.size]), 0
	for k := range g.size {
		if keep[k] {
			from, to := g.Row(k), g.entries[size*g.stride:]
			for _, r := range runs {
				to = to[copy(to, from[r.first:r.end]):]
			}
			size++
		}
	}
	g.size = size
	g.sets.retain(keep)
}

type run struct{ first, end int }

func keptRuns(keep []bool) (runs []run) {
	for k, kept := range keep {
		switch last := len(runs) - 1; {
		case !kept:
		case last >= 0 && runs[last].end == k:
			runs[last].end++
		default:
			runs = append(runs, run{k, k + 1})
		}
	}
	return runs
}

// Extend carries out a plan, given the columns' weighted means and the sum of the weights. It
// reports false if the fit was cancelled first.
func (g *Matrix) Extend(plan *Plan, means []float64, total float64, b *effort.Budget) bool {
	count := len(plan.columns)
	g.reserve(count)
	parts := parallel.Parts(g.design.Threads, int64(plan.Cost))
	g.workers = vec.Resized(g.workers, max(parts, len(g.workers)))
	team := team{g.workers[:parts], b}
	// These two write whole rows, and the others then correct the entries that are theirs.
	switch plan.Way {
	case ByBits:
		g.multiplySets(plan, team)
	case ByRows:
		g.multiplyByRows(plan, team)
	case ByColumns:
	}
	team.share(len(plan.tiles), func(w *worker, n int) { g.multiplyTile(w, plan.columns, plan.tiles[n]) })
	if plan.narrow {
		g.multiplyNarrow(plan, total, team)
	} else {
		g.multiplyFull(plan, team)
	}
	if b.Cancelled() {
		return false
	}
	g.centre(count, means, total)
	g.size = count
	return true
}

// reserve makes room for count columns and some more.
func (g *Matrix) reserve(count int) {
	if count <= g.stride {
		return
	}
	// An odd number of cache lines to a row keeps a column out of a single cache set.
	stride := max(count, min(count+count/2, g.design.Cols, Limit))&^7 | 8
	if stride < count {
		stride += 16
	}
	entries := hugepage.Make[float64](min(stride, Limit) * stride)
	for k := range g.size {
		copy(entries[k*stride:], g.Row(k))
	}
	g.entries, g.stride = entries, stride
}

// lowerRow returns the entries of row k up to the diagonal, which are all that is multiplied.
func (g *Matrix) lowerRow(k int) []float64 { return g.entries[k*g.stride:][:k+1] }

// centre finishes the new rows, and mirrors them while they are in cache.
func (g *Matrix) centre(count int, means []float64, total float64) {
	const cacheLine = 8
	for first := g.size; first < count; {
		end := min(first&^(cacheLine-1)+cacheLine, count)
		for i := first; i < end; i++ {
			row := g.lowerRow(i)
			kernels.Axpy(-means[i]*total, kernels.Dense(means[:i]), row)
			row[i] = CentredSquares(row[i], means[i], total)
			for j := first; j < i; j++ {
				g.entries[j*g.stride+i] = row[j]
			}
		}
		for j := range first {
			line, column := g.entries[j*g.stride:][first:end], g.entries[first*g.stride+j:]
			for n := range line {
				line[n] = column[n*g.stride]
			}
		}
		first = end
	}
}

// team is the goroutines that work on one extension.
type team struct {
	workers []worker
	budget  *effort.Budget
}

// share runs so many tasks, each on whichever worker is free, until the fit is cancelled.
func (t team) share(tasks int, run func(w *worker, task int)) {
	var taken atomic.Int64
	parallel.Do(max(1, min(len(t.workers), tasks)), func(part int) {
		for task := int(taken.Add(1)) - 1; task < tasks && !t.budget.Cancelled(); task = int(taken.Add(1)) - 1 {
			run(&t.workers[part], task)
		}
	})
}

// shareRows has run write each new row of the plan.
func (g *Matrix) shareRows(plan *Plan, t team, run func(k int, row []float64)) {
	const rowsPerTask = 8
	t.share((len(plan.columns)-g.size+rowsPerTask-1)/rowsPerTask, func(_ *worker, task int) {
		first := g.size + task*rowsPerTask
		for k := first; k < min(first+rowsPerTask, len(plan.columns)); k++ {
			run(k, g.lowerRow(k))
		}
	})
}
