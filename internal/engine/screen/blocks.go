package screen

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// blocks finds whole blocks, whose candidates come together and in order. A block can be near
// its threshold only if one of its coordinates is near a share of its own, so the scanners'
// bounds serve as they are, and only the blocks that they flag are measured.
type blocks struct {
	*outputs
	penalty *penalty.Penalty

	leaders  []int
	whole    []Candidate
	terms    penalty.Block
	gradient []float64
}

func (b *blocks) Scan(slopes []float64, level, doubt float64) ([]Candidate, error) {
	_, err := b.find(slopes, level, doubt, false)
	return b.whole, err
}

func (b *blocks) Guess(slopes []float64, level float64) ([]Candidate, error) {
	_, err := b.find(slopes, level, 0, true)
	return b.whole, err
}

// Strongest returns the largest dual norm. The block of the largest gradient gives a level that
// no stronger block can be under.
func (b *blocks) Strongest(slopes []float64, levelAt func(float64) float64) (float64, error) {
	const justUnder = 0.98
	share := b.penalty.Groups.LeastShare()
	largest, err := b.outputs.Strongest(slopes, func(largest float64) float64 { return share * levelAt(largest) })
	strongest := largest / share
	for range 2 {
		if err == nil && strongest > 0 {
			strongest, err = b.find(slopes, justUnder*strongest, 0, false)
		}
	}
	return strongest, err
}

// find lists the blocks whose dual norm may be above level, and returns the largest that it saw.
func (b *blocks) find(slopes []float64, level, doubt float64, guess bool) (strongest float64, err error) {
	groups, m := b.penalty.Groups, b.matrix
	flagged, err := b.scan(slopes, level*groups.LeastShare(), doubt, guess)
	if err != nil {
		return 0, err
	}
	b.leaders, b.whole = b.leaders[:0], b.whole[:0]
	for _, c := range flagged {
		b.leaders = append(b.leaders, groups.Leader(c.Column))
	}
	slices.Sort(b.leaders)
	for k, s := range b.scanners {
		s.catchUp(m.Section(slopes, k))
	}
	unit := *b.penalty
	unit.L1Ratio = 1
	for _, leader := range slices.Compact(b.leaders) {
		first := len(b.whole)
		b.terms, b.gradient = b.terms[:0], b.gradient[:0]
		for coordinate := range groups.Block(leader) {
			output, j := m.Split(coordinate)
			c := b.scanners[output].candidate(j)
			c.Column = coordinate
			b.whole, b.terms = append(b.whole, c), append(b.terms, unit.Term(coordinate, 1))
			b.gradient = append(b.gradient, c.Gradient)
			if doubt > 0 {
				b.gradient[len(b.gradient)-1] = math.Abs(c.Gradient) + c.Error(doubt)
			}
		}
		pressure := b.terms.Pressure(b.gradient)
		if strongest = max(strongest, pressure); pressure <= level {
			b.whole = b.whole[:first]
		}
	}
	return strongest, nil
}

// catchUp follows slopes at which a scan had nothing to do.
func (s *Scanner) catchUp(slopes []float64) {
	s.split(0)
	if s.slopes == nil {
		s.remember(slopes)
	}
	s.follow(slopes, vec.Peak(slopes)).carryOver(s.watched)
}

// candidate measures any column at the remembered slopes.
func (s *Scanner) candidate(j int) Candidate {
	worker := &s.workers[0]
	var alone [1]watch
	watched := alone[:]
	if len(s.watched) == s.matrix.Cols {
		watched = s.watched[j:]
	} else if place, found := slices.BinarySearchFunc(s.watched, j, func(w watch, j int) int { return int(w.column) - j }); found {
		watched = s.watched[place:]
	} else {
		s.matrix.Norms(j, worker.abs[:1], worker.squares[:1])
		alone[0] = s.newWatch(j, worker.abs[0], worker.squares[0])
	}
	if !watched[0].exact {
		worker.list[0], worker.targets[0] = int32(j), 0
		s.measure(worker, watched, 1)
	}
	return Candidate{j, watched[0].gradient, watched[0].spread}
}
