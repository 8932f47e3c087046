package auto

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Under a penalty with blocks, the working set gains and loses whole blocks. A block's pressure is
// its gradient's dual norm over its threshold.

func (s *Solver) byBlocks() bool { return s.p.Penalty.Groups != nil && s.p.Level() > 0 }

// pressures calls visit for each block among the candidates.
func (s *Solver) pressures(a *certify.Assessment, visit func(first, end int, pressure float64)) {
	var terms penalty.Block
	var gradient []float64
	for k, outside := range a.Candidates {
		t := s.p.Term(outside.Column)
		terms, gradient = append(terms, t), append(gradient, outside.Gradient)
		if t.Left == 0 {
			visit(k+1-len(terms), k+1, terms.Pressure(gradient))
			terms, gradient = terms[:0], gradient[:0]
		}
	}
}

// idlePressure returns that of a run of members if it is a block at zero, and otherwise infinity.
func (s *Solver) idlePressure(first, end int) float64 {
	p := s.p
	if p.Terms()[first].Norm == 0 || vec.Peak(p.X()[first:end]) > 0 {
		return vec.Inf
	}
	return penalty.Block(p.Terms()[first:end]).Pressure(p.Gradient(p.Len())[first:end])
}

// blockViolators counts the coefficients in the blocks at zero that would move.
func (s *Solver) blockViolators(a *certify.Assessment) (count int) {
	s.pressures(a, func(first, end int, pressure float64) { count += (end - first) * vec.CountIf(pressure > 1) })
	for first, end := range penalty.Blocks(s.p.Terms()) {
		pressure := s.idlePressure(first, end)
		count += (end - first) * vec.CountIf(pressure > 1 && pressure < vec.Inf)
	}
	return count
}

// markBlocks sets keep for the blocks that are in use, or under so much pressure.
func (s *Solver) markBlocks(nearness float64) {
	for first, end := range penalty.Blocks(s.p.Terms()) {
		kept := !(s.idlePressure(first, end) < nearness)
		for k := first; k < end; k++ {
			s.keep[k] = kept
		}
	}
}

// rankBlocks leaves the best blocks in ranks, until they have so many coefficients.
func (s *Solver) rankBlocks(a *certify.Assessment, room int) {
	type block struct {
		first, end int
		lead       float64
	}
	var blocks []block
	s.pressures(a, func(first, end int, pressure float64) {
		var gradient, spread float64
		for _, outside := range a.Candidates[first:end] {
			gradient, spread = gradient+math.Abs(outside.Gradient), spread+outside.Spread
		}
		blocks = append(blocks, block{first, end, (1 - 1/pressure) * gradient / spread})
	})
	slices.SortStableFunc(blocks, func(x, y block) int { return cmp.Compare(y.lead, x.lead) })
	s.ranks = slices.Grow(s.ranks[:0], room)
	for _, b := range blocks {
		for k := b.first; k < b.end; k++ {
			s.ranks = append(s.ranks, ranked{k, b.lead})
		}
		if len(s.ranks) >= room {
			return
		}
	}
}
