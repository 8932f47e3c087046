package auto

import (
	"cmp"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// violators counts the coefficients at zero that would move.
func (s *Solver) violators(a *certify.Assessment) (count int) {
	p := s.p
	if s.byBlocks() {
		return s.blockViolators(a)
	}
	level, plain := p.Level(), p.Penalty.Plain()
	for _, outside := range a.Candidates {
		scaled := math.Abs(outside.Gradient)
		if !plain {
			scaled = p.Penalty.ScaledGradient(outside.Column, outside.Gradient)
		}
		count += vec.CountIf(scaled > level)
	}
	terms, gradient := p.Terms(), p.Gradient(p.Len())
	for k, x := range p.X() {
		count += vec.CountIf(x == 0 && terms[k].Violation(0, gradient[k]) != 0)
	}
	return count
}

// screened is the gap-safe rule. The optimal dual point is within √(2·smoothness·gap) of
// the certificate's, so a column that stays under its threshold there ends at zero.
func (s *Solver) screened(a *certify.Assessment, t *penalty.Term, gradient, norm float64) bool {
	radius := math.Sqrt(2 * s.p.Family.Smoothness * a.Gap)
	return !a.Gapless && !a.Heuristic && a.Scale*math.Abs(gradient)+norm*radius < t.L1
}

// evict drops the members at zero that are screened, or too far under their threshold to
// reach it. The more stable the support, the less far that is.
func (s *Solver) evict(a *certify.Assessment, violatorShare float64) {
	p := s.p
	nearness := 1 - (1-certify.NearThreshold)*min(1, 0.3+3*violatorShare)
	size, terms, columns, gradient := p.Len(), p.Terms(), p.Columns(), p.Gradient(p.Len())
	s.keep = vec.Resized(s.keep, size)
	for k, x := range p.X() {
		t := &terms[k]
		s.keep[k] = k < p.Unpenalised() || x != 0 ||
			t.MayViolate(0, gradient[k], math.Abs(gradient[k])*(1/nearness-1)) && !s.screened(a, t, gradient[k], columns[k].Norm)
	}
	if p.Penalty.Groups != nil {
		s.markBlocks(nearness)
	}
	idle := 0
	for _, kept := range s.keep {
		idle += vec.CountIf(!kept)
	}
	// A Gram row is dear to get back, so it stays until idle ones are many, or for good if
	// the set is most of the matrix anyway.
	if idle == 0 || s.stepper.HasGram(size) && (idle < size/5 || 2*size > p.Matrix.Coordinates() && size < p.Matrix.Height()/2) {
		return
	}
	s.stepper.Retain(s.keep)
	p.Retain(s.keep)
}

// grow admits the best candidates.
func (s *Solver) grow(a *certify.Assessment, support, violators int) error {
	p := s.p
	room, wanted := max(leastRoom, int(growth*float64(support))), max(leastAdmitted, int(nearlyViolating*float64(violators)))
	switch {
	case p.Level() == 0:
		s.rank(a, len(a.Candidates)) // nothing will be zero
	case s.byBlocks():
		s.rankBlocks(a, min(max(room, leastBlockRoom*p.Matrix.Outputs), wanted))
	default:
		if rows := p.Matrix.Height(); p.Penalty.L1Ratio == 1 {
			// A Lasso needs no more non-zeros than rows, and a set far past that is slow to solve.
			room = min(room, max(leastRoom, support/8, rows+rows/5-support))
		}
		s.rank(a, min(room, wanted))
		s.trimToCost(a, support)
	}
	slices.SortFunc(s.ranks, func(x, y ranked) int { return cmp.Compare(x.candidate, y.candidate) })
	if p.Matrix.InPlace() {
		entering := make([]int32, len(s.ranks))
		for k, r := range s.ranks {
			entering[k] = int32(a.Candidates[r.candidate].Column)
		}
		s.certifier.Announce(entering)
	}
	p.Reserve(len(s.ranks))
	for _, r := range s.ranks {
		c := a.Candidates[r.candidate]
		if err := p.Enter(c.Column, c.Gradient); err != nil {
			return err
		}
	}
	return nil
}

// rank leaves the best candidates in ranks, up to room of them, in no order.
func (s *Solver) rank(a *certify.Assessment, room int) {
	p := s.p
	s.ranks = s.ranks[:0]
	cutoff, plain := -vec.Inf, p.Penalty.Plain()
	var t penalty.Term
	for k, outside := range a.Candidates {
		if !plain || k == 0 {
			t = p.Term(outside.Column)
		}
		excess := math.Abs(outside.Gradient) - t.L1
		if t.Limit(-outside.Gradient) == 0 {
			excess = -math.Abs(outside.Gradient) - t.L1
		}
		if excess <= cutoff*outside.Spread || excess < 0 && s.screened(a, &t, outside.Gradient, outside.Spread) {
			continue
		}
		s.ranks = append(s.ranks, ranked{k, excess / outside.Spread})
		if len(s.ranks) > 3*room {
			selectBest(s.ranks, room)
			s.ranks, cutoff = s.ranks[:room], s.ranks[room].lead
		}
	}
	if len(s.ranks) > room {
		selectBest(s.ranks, room)
		s.ranks = s.ranks[:room]
	}
}

// trimToCost keeps a round's epochs cheap beside a scan, when the best columns are long.
func (s *Solver) trimToCost(a *certify.Assessment, support int) {
	m := s.p.Matrix
	length := func(r ranked) int64 {
		entries := m.Length(a.Candidates[r.candidate].Column)
		if entries == m.Rows {
			entries /= denseDiscount
		}
		return int64(entries)
	}
	spare := max(int64(m.Entries/matrixShare), int64(setGrowth*float64(design.Entries(s.p.Columns()))), leastEntries)
	var wanted int64
	for _, r := range s.ranks {
		wanted += length(r)
	}
	if wanted <= spare {
		return
	}
	slices.SortFunc(s.ranks, func(x, y ranked) int { return cmp.Compare(y.lead, x.lead) })
	for n, r := range s.ranks {
		spare -= length(r)
		if spare < 0 && n >= max(leastAdmitted, support/2) {
			s.ranks = s.ranks[:n]
			return
		}
	}
}
