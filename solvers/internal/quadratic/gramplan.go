package quadratic

import (
	"cmp"
	"slices"

	"github.com/lariat-go/lariat/solvers/internal/design"
)

// gramPlan is the work of extending a Gram matrix to cover some columns.
type gramPlan struct {
	columns []design.Column
	// Pairs of full columns go through the dense block kernel.
	oldFull, newFull []int32
	tiles            []tile
	cost             float64
}

// tile is the products of up to eight columns, spread into a panel, with some others.
// Each of those is read once, at a cost that does not depend on the panel's density.
type tile struct{ panel, others []int32 }

// planGram plans for a Gram matrix that has the first so many columns already.
func planGram(columns []design.Column, known, rows int) gramPlan {
	plan, count := gramPlan{columns: columns}, len(columns)
	if count == known {
		return plan
	}
	var oldSparse, newSparse []int32
	for k := range int32(count) {
		switch old, full := int(k) < known, columns[k].Vector.Len() == rows; {
		case old && full:
			plan.oldFull = append(plan.oldFull, k)
		case full:
			plan.newFull = append(plan.newFull, k)
		case old:
			oldSparse = append(oldSparse, k)
		default:
			newSparse = append(newSparse, k)
		}
	}
	t := tiler{columns, rows}
	t.sort(oldSparse)
	t.sort(newSparse)
	plan.tiles = slices.Concat(
		t.split(newSparse, newSparse, true),
		t.cross(newSparse, slices.Concat(plan.oldFull, plan.newFull, oldSparse)),
		t.cross(plan.newFull, oldSparse))
	fullPairs := float64(len(plan.newFull)) * (float64(len(plan.oldFull)) + float64(len(plan.newFull))/2 + 2)
	pairs := float64(count-known) * float64(count+known) / 2
	plan.cost = t.cost(plan.tiles) + fullPairs*float64(rows)*blockCost + pairs*gramEntryCost
	return plan
}

// tiler arranges that, of any two sparse columns, the shorter is the one that is read.
// Its lists of columns run from the longest to the shortest.
type tiler struct {
	columns []design.Column
	rows    int
}

func (t tiler) length(k int32) int { return t.columns[k].Vector.Len() }

func (t tiler) sort(list []int32) {
	slices.SortFunc(list, func(a, b int32) int { return cmp.Or(t.length(b)-t.length(a), int(a-b)) })
}

// split makes panels of a, each against all of b, or only against those no longer than it.
func (t tiler) split(a, b []int32, onlyShorter bool) (tiles []tile) {
	for panel := range slices.Chunk(a, panelWidth) {
		for onlyShorter && len(b) > 0 && cmp.Or(t.length(b[0])-t.length(panel[0]), int(panel[0]-b[0])) > 0 {
			b = b[1:]
		}
		if len(b) > 0 {
			tiles = append(tiles, tile{panel, b})
		}
	}
	return tiles
}

// cross covers every pair from a and b in the cheapest of three ways.
func (t tiler) cross(a, b []int32) []tile {
	if len(a) == 0 || len(b) == 0 {
		return nil
	}
	t.sort(b)
	ways := [][]tile{t.split(a, b, false), t.split(b, a, false), append(t.split(a, b, true), t.split(b, a, true)...)}
	return slices.MinFunc(ways, func(x, y []tile) int { return cmp.Compare(t.cost(x), t.cost(y)) })
}

func (t tiler) cost(tiles []tile) float64 {
	var spread, read, others int
	var list []int32
	for _, tile := range tiles {
		for _, k := range tile.panel {
			spread += t.length(k)
		}
		// Successive tiles mostly read ever shorter tails of one list.
		if len(list) < len(tile.others) || &list[len(list)-1] != &tile.others[len(tile.others)-1] {
			list, others = tile.others, 0
			for _, k := range list {
				others += t.length(k)
			}
		}
		for ; len(list) > len(tile.others); list = list[1:] {
			others -= t.length(list[0])
		}
		read += others
	}
	return (float64(spread)*spreadCost + float64(read)) * panelCost(t.rows)
}
