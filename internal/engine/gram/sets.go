package gram

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

const wordBits = 64

// sets keeps the columns whose non-zeros are all equal as sets of rows, a bit for each. Rows
// of equal weight share words, so the weights must take few values.
type sets struct {
	// levels holds each column's one value, or 0 if it has several.
	levels []float64

	classes
	classified bool
	place      []int32   // each row's bit
	weights    []float64 // each word's
	bits       []uint64  // the first so many columns' words
}

func (s *sets) reset() { s.classified, s.weights, s.bits = false, s.weights[:0], s.bits[:0] }

func (s *sets) retain(keep []bool) {
	s.levels = vec.Retained(s.levels, keep)
	kept, words := 0, len(s.weights)
	for k := 0; k*words < len(s.bits); k++ {
		if keep[k] {
			kept += copy(s.bits[kept:], s.bits[k*words:][:words])
		}
	}
	s.bits = s.bits[:kept]
}

// cover extends levels to the columns.
func (s *sets) cover(columns []design.Column) {
	for k := len(s.levels); k < len(columns); k++ {
		s.levels = append(s.levels, level(columns[k].Vector.Values()))
	}
}

func level(values []float64) float64 {
	first := slices.IndexFunc(values, func(v float64) bool { return v != 0 })
	if first < 0 {
		return 0
	}
	one := values[first]
	for _, v := range values[first:] {
		if v*(v-one) != 0 { // one test, which unlike two can be predicted
			return 0
		}
	}
	return one
}

// words returns the length of a set, or 0 if the weights take too many values.
func (s *sets) words(weights []float64) int {
	if !s.classified {
		s.classify(weights)
		s.classified = true
	}
	return s.length
}

// layOut gives each row its bit.
func (s *sets) layOut(weights []float64) {
	next := make([]int32, len(s.counts))
	for class, count := range s.counts {
		next[class] = int32(len(s.weights) * wordBits)
		for range (count + wordBits - 1) / wordBits {
			s.weights = append(s.weights, s.values[class])
		}
	}
	s.weights = append(s.weights, make([]float64, s.length-len(s.weights))...)
	s.place = vec.Resized(s.place, len(weights))
	for i, w := range weights {
		class := s.classOf(w)
		s.place[i] = next[class]
		next[class]++
	}
}

func (s *sets) pack(column kernels.Vector, level float64, set []uint64) {
	clear(set)
	if level == 0 {
		return
	}
	indices, one := column.Indices(), math.Float64bits(level)
	for n, v := range column.Values() {
		at := uint32(s.place[vec.RowOf(indices, n)])
		set[at/wordBits] |= uint64(vec.CountIf(math.Float64bits(v) == one)) << (at % wordBits)
	}
}

func (g *Matrix) multiplySets(plan *Plan, t team) {
	s := &g.sets
	if len(s.weights) == 0 {
		s.layOut(g.weights)
	}
	words, count := len(s.weights), len(plan.columns)
	packed := len(s.bits) / words
	s.bits = vec.Resized(s.bits, max(count, packed)*words)
	for k := packed; k < count; k++ {
		s.pack(plan.columns[k].Vector, s.levels[k], s.bits[k*words:][:words])
	}
	g.shareRows(plan, t, func(k int, row []float64) {
		if plan.special[k] {
			simd.Overlaps(s.bits[k*words:], s.bits, s.weights, row)
			for j, level := range s.levels[:len(row)] {
				row[j] *= level * s.levels[k]
			}
		}
	})
}
