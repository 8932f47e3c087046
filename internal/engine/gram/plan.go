package gram

import (
	"cmp"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Costs, in nanoseconds on a recent x86-64 core.
const (
	// BlockCost is for a multiply-add in the dense block kernel.
	BlockCost = 0.055
	// The same in float32, and for each entry its copy and the one more round that it may cause.
	narrowCost, copyCost = 0.025, 0.7
	entryCost            = 10  // of storing, centring and mirroring an entry
	dotCost              = 0.5 // of an entry in a plain dot product
	spreadCost           = 3   // of putting an entry in a panel and clearing it, in panel reads
	// By rows, for each entry to be transposed, for each new one, and for each product. Real
	// rows are uneven, and so have about twice the products of even ones.
	transposeCost, visitCost, productCost = 5, 6, 2 * 1.0
	// By bits, for each row to be placed, each entry to be packed, each pair, and each word of a pair.
	placeCost, packCost, pairCost, wordCost = 3, 1.5, 4, 0.3
)

// panelCost is for each entry read against a panel, which falls out of cache as rows grow.
func panelCost(rows int) float64 { return min(1+float64(rows)/25_000, 8) }

const (
	// A column is short if it has under this share of the rows. A panel is better for any longer.
	shortShare = 1.0 / 12
	// mostTransposed bounds the entries that are copied by rows, at 80 MiB.
	mostTransposed = 8 << 20
)

// Way says how a plan's special columns are multiplied with each other.
type Way int

// The ways. With ByColumns, no column is special.
const (
	ByColumns Way = iota
	ByRows
	ByBits
)

// Plan is the work of extending a matrix to cover some columns.
type Plan struct {
	Cost    float64
	Way     Way
	NewFull int // the columns that go through the dense block kernel

	columns []design.Column
	special []bool
	full    []int32 // the new ones are last
	tiles   []tile
	narrow  bool // they are multiplied in float32
}

// Tiles returns the number of panels that the plan fills.
func (p *Plan) Tiles() int { return len(p.tiles) }

// Plan plans for columns that begin with those that the matrix covers.
func (g *Matrix) Plan(columns []design.Column) Plan {
	if len(columns) <= g.size {
		return Plan{columns: columns}
	}
	p := g.newPlanner(columns, g.size)
	return p.cheapest(func() int { return g.sets.words(g.weights) }, len(g.sets.bits)/max(1, len(g.sets.weights)))
}

// RebuildCost estimates a matrix of the columns under other weights, which may be coarsened.
func (g *Matrix) RebuildCost(columns []design.Column) float64 { return g.planAfresh(columns).Cost }

// Coarsen is for weights that need not be exact, after Reweigh. It rounds them in place to a
// few values, if that makes the columns' matrix much cheaper.
func (g *Matrix) Coarsen(columns []design.Column) {
	if len(columns) > Limit {
		return
	}
	g.sets.cover(columns)
	if vec.Peak(g.sets.levels) > 0 && g.planAfresh(columns).Way == ByBits {
		g.sets.coarsen(g.weights)
		g.sets.classified = true
	}
}

func (g *Matrix) planAfresh(columns []design.Column) Plan {
	const partlyFilled = 20 // words, one for each class in use
	p := g.newPlanner(columns, 0)
	return p.cheapest(func() int { return len(g.weights)/wordBits + partlyFilled }, 0)
}

// planner arranges that, of any two sparse columns, the shorter is the one that is read.
// Its lists of columns run from the longest to the shortest.
type planner struct {
	columns     []design.Column
	levels      []float64
	known, rows int
	rough       bool
	order       []int32
}

func (g *Matrix) newPlanner(columns []design.Column, known int) planner {
	g.sets.cover(columns)
	p := planner{columns: columns, levels: g.sets.levels, known: known, rows: len(g.weights), rough: g.rough, order: make([]int32, len(columns))}
	keys := make([]int64, len(columns))
	for k := range keys {
		keys[k] = rank(columns, int32(k))
	}
	slices.Sort(keys)
	for n, key := range keys {
		p.order[n] = int32(key)
	}
	return p
}

func (p *planner) length(k int32) int { return p.columns[k].Vector.Len() }

// rank sorts columns by falling length, and then by position, which is its low half.
func rank(columns []design.Column, k int32) int64 {
	return -int64(columns[k].Vector.Len())<<32 + int64(k)
}

// cheapest tries each way. So many columns have been packed into sets already.
func (p *planner) cheapest(words func() int, packed int) Plan {
	best := p.plan(ByColumns, make([]bool, len(p.columns)), 0)
	short, cost := p.shortColumns()
	if cost < best.Cost {
		best = cheaper(best, p.plan(ByRows, short, cost))
	}
	sets, least := p.setColumns(p.rows/wordBits, packed)
	if least < best.Cost && words() > 0 {
		_, cost = p.setColumns(words(), packed)
		best = cheaper(best, p.plan(ByBits, sets, cost))
	}
	best.Cost += entryCost * float64(len(p.columns)-p.known) * float64(len(p.columns)+p.known) / 2
	return best
}

func cheaper(a, b Plan) Plan {
	if b.Cost < a.Cost {
		return b
	}
	return a
}

// shortColumns marks them, and estimates their products by rows.
func (p *planner) shortColumns() (short []bool, cost float64) {
	short = make([]bool, len(p.columns))
	var all, added float64
	for k := range short {
		entries := float64(p.length(int32(k)))
		if short[k] = entries < shortShare*float64(p.rows); short[k] {
			all += entries
			added += entries * float64(vec.CountIf(k >= p.known))
		}
	}
	if added == 0 || all > mostTransposed {
		return nil, vec.Inf
	}
	return short, float64(p.rows) + transposeCost*all + visitCost*added + productCost*added*(all-added/2)/float64(p.rows)
}

// setColumns marks those that hold one value, and estimates their products by bits.
func (p *planner) setColumns(words, packed int) (sets []bool, cost float64) {
	sets = make([]bool, len(p.columns))
	var pairs float64
	for k := range sets {
		if sets[k] = p.levels[k] != 0; sets[k] {
			pairs += float64((k + 1) * vec.CountIf(k >= p.known))
			cost += packCost * float64(p.length(int32(k))*vec.CountIf(k >= packed))
		}
	}
	if pairs == 0 {
		return nil, vec.Inf
	}
	return sets, cost + placeCost*float64(p.rows*vec.CountIf(packed == 0)) + pairs*(pairCost+wordCost*float64(words))
}

// plan covers all the pairs but those of two special columns, which have the given cost.
func (p *planner) plan(way Way, special []bool, cost float64) Plan {
	plan := Plan{Way: way, columns: p.columns, special: special}
	isNew := func(k int32) bool { return int(k) >= p.known }
	isFull := func(k int32) bool { return !special[k] && p.length(k) == p.rows }
	isSparse := func(k int32) bool { return !special[k] && !isFull(k) }
	newSparse := p.list(func(k int32) bool { return isNew(k) && isSparse(k) })
	plan.full = p.list(isFull)
	newFull := p.list(func(k int32) bool { return isNew(k) && isFull(k) })
	plan.NewFull = len(newFull)
	plan.tiles = slices.Concat(
		p.split(newSparse, newSparse, true),
		p.cross(newSparse, func(k int32) bool { return !isNew(k) || !isSparse(k) }),
		p.cross(newFull, func(k int32) bool { return special[k] || !isNew(k) && isSparse(k) }),
		p.cross(p.list(func(k int32) bool { return isNew(k) && special[k] }), func(k int32) bool { return !isNew(k) && !special[k] }))
	fullPairs := float64(len(newFull)) * (float64(len(plan.full)) - float64(len(newFull))/2 + 2)
	plan.Cost = cost + p.cost(plan.tiles) + fullPairs*float64(p.rows)*BlockCost
	// The saving is not counted in the cost, since routes that were chosen for it measured slower.
	plan.narrow = p.rough && fullPairs*narrowCost+float64(len(plan.full))*copyCost < fullPairs*BlockCost
	return plan
}

func (p *planner) list(wanted func(k int32) bool) (list []int32) {
	for _, k := range p.order {
		if wanted(k) {
			list = append(list, k)
		}
	}
	return list
}

// split makes panels of a, each against all of b, or only against those no longer than it.
func (p *planner) split(a, b []int32, onlyShorter bool) (tiles []tile) {
	for panel := range slices.Chunk(a, panelWidth) {
		for onlyShorter && len(b) > 0 && rank(p.columns, b[0]) < rank(p.columns, panel[0]) {
			b = b[1:]
		}
		if len(b) > 0 {
			tiles = append(tiles, tile{panel, b, onlyShorter})
		}
	}
	return tiles
}

// cross covers every pair of one of a and one of the others, in the cheapest of three ways.
func (p *planner) cross(a []int32, isOther func(k int32) bool) []tile {
	if len(a) == 0 {
		return nil
	}
	b := p.list(isOther)
	ways := [][]tile{p.split(a, b, false), p.split(b, a, false), append(p.split(a, b, true), p.split(b, a, true)...)}
	return slices.MinFunc(ways, func(x, y []tile) int { return cmp.Compare(p.cost(x), p.cost(y)) })
}

func (p *planner) cost(tiles []tile) float64 {
	var spread, read, direct, others int
	var list []int32
	for _, tile := range tiles {
		// Successive tiles mostly read ever shorter tails of one list.
		if len(list) < len(tile.others) || &list[len(list)-1] != &tile.others[len(tile.others)-1] {
			list, others = tile.others, 0
			for _, k := range list {
				others += p.length(k)
			}
		}
		for ; len(list) > len(tile.others); list = list[1:] {
			others -= p.length(list[0])
		}
		if tile.direct(p.columns, p.rows) {
			direct += len(tile.panel) * (others + p.rows)
			continue
		}
		read += others
		for _, k := range tile.panel {
			spread += p.length(k)
		}
	}
	return (float64(spread)*spreadCost+float64(read))*panelCost(p.rows) + float64(direct)*dotCost
}
