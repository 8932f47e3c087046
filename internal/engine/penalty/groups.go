package penalty

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// Groups says which coordinates share a Euclidean norm. A block is one group's columns in one
// output, or in all of them if they are joint. Its coordinates run by output, and then by column.
type Groups struct {
	// Within is v, the share of the L1 weight that stays with each coefficient.
	Within        float64
	cols, outputs int
	joint         bool
	// Group g has columns[starts[g]:starts[g+1]], and column j is at places[j] in that list.
	// All four are nil if each column is a group.
	groupOf, places, columns, starts []int32
}

// NewGroups takes a label for each column, or nil for groups of one.
func NewGroups(labels []int, cols, outputs int, joint bool, within float64) *Groups {
	g := &Groups{Within: within, cols: cols, outputs: outputs, joint: joint}
	if labels == nil {
		return g
	}
	g.groupOf, g.places, g.columns = make([]int32, cols), make([]int32, cols), make([]int32, cols)
	for j := range g.columns {
		g.columns[j] = int32(j)
	}
	slices.SortStableFunc(g.columns, func(a, b int32) int { return cmp.Compare(labels[a], labels[b]) })
	for place, j := range g.columns {
		if place == 0 || labels[j] != labels[g.columns[place-1]] {
			g.starts = append(g.starts, int32(place))
		}
		g.groupOf[j], g.places[j] = int32(len(g.starts)-1), int32(place)
	}
	g.starts = append(g.starts, int32(cols))
	return g
}

// span returns where a column's group starts and ends among the columns, and its own place.
func (g *Groups) span(j int) (first, place, end int) {
	if g.groupOf == nil {
		return j, j, j + 1
	}
	return int(g.starts[g.groupOf[j]]), int(g.places[j]), int(g.starts[g.groupOf[j]+1])
}

func (g *Groups) column(place int) int {
	if g.columns == nil {
		return place
	}
	return int(g.columns[place])
}

// Leader returns the first coordinate of a coordinate's block.
func (g *Groups) Leader(coordinate int) int {
	j := coordinate % g.cols
	first, _, _ := g.span(j)
	if g.joint {
		return g.column(first)
	}
	return coordinate - j + g.column(first)
}

// Block lists the coordinates of a coordinate's block.
func (g *Groups) Block(coordinate int) iter.Seq[int] {
	return func(yield func(int) bool) {
		first, _, end := g.span(coordinate % g.cols)
		from, to := coordinate/g.cols, coordinate/g.cols+1
		if g.joint {
			from, to = 0, g.outputs
		}
		for output := from; output < to; output++ {
			for place := first; place < end; place++ {
				if !yield(output*g.cols + g.column(place)) {
					return
				}
			}
		}
	}
}

// Joint reports that blocks cover every output.
func (g *Groups) Joint() bool { return g.joint }

// LeastShare is the share of its own L1 threshold that some coordinate's gradient must pass, for
// its block to leave zero.
func (g *Groups) LeastShare() float64 {
	if g.joint {
		return g.Within + (1-g.Within)/math.Sqrt(float64(g.outputs))
	}
	return 1
}

// join moves most of a term's L1 weight into its block's norm.
func (g *Groups) join(coordinate int, t *Term) {
	output, j := coordinate/g.cols, coordinate%g.cols
	first, place, end := g.span(j)
	t.Left = end - place - 1
	if g.joint {
		t.Left += (g.outputs - output - 1) * (end - first)
	}
	t.L1, t.Norm = t.L1*g.Within, min(t.L1*(1-g.Within)*math.Sqrt(float64(end-first)), math.MaxFloat64)
}
