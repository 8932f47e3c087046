package screen

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/parallel"
)

// Margin is how far the slopes may grow, or the level fall, before the next survey.
const Margin = 2

// Strongest returns the largest scaled gradient outside the working set, from which λmax
// follows. The same pass prepares for guesses at the level that levelAt makes of it, which
// must not fall as that gradient grows.
func (s *Scanner) Strongest(slopes []float64, levelAt func(strongest float64) float64) (float64, error) {
	return s.survey(slopes, levelAt, true)
}

// survey passes over the whole matrix, decides afresh which columns to watch, and returns
// the largest scaled gradient among them. The first survey watches only what guesses and
// that gradient need, judging by the slopes' usual size and not by their largest.
func (s *Scanner) survey(slopes []float64, levelAt func(strongest float64) float64, first bool) (float64, error) {
	const (
		usualDeviations = 3
		justUnder       = 0.99
	)
	m := s.matrix
	steepest := vec.Peak(slopes)
	if steepest == 0 && first {
		return 0, nil
	}
	size := Margin * steepest
	if first {
		size = min(size, usualDeviations*vec.Norm(slopes)/math.Sqrt(m.TotalWeight))
	}
	cutoffAt := func(strongest float64) float64 {
		if first {
			return min(levelAt(strongest)/size, justUnder*strongest/steepest)
		}
		return levelAt(strongest) / size
	}
	s.remember(slopes)
	parts := s.split(int64(m.Entries))
	strongest := make([]float64, parts)
	all := &s.workers[0]
	all.found = s.watched[:0]
	m.InWindows(func(first, end int) {
		// Each window's finds are put in order before the next window's are made.
		for part := 1; part < parts; part++ {
			worker := &s.workers[part]
			all.found, worker.found = append(all.found, worker.found...), worker.found[:0]
		}
		known := slices.Max(strongest)
		parallel.Do(parts, func(part int) {
			from, to := m.BoundaryIn(first, end, part, parts), m.BoundaryIn(first, end, part+1, parts)
			strongest[part] = s.surveyRange(&s.workers[part], from, to, known, cutoffAt)
		})
	})

	// Each worker saw less than the strongest gradient, and so kept too much. Cutting
	// again gives the same list however the columns were shared out.
	s.strongest = slices.Max(strongest)
	s.boundedOut = cutoffAt(s.strongest)
	s.watched, s.widest = s.workers[0].found[:0], 0
	for part := range parts {
		worker := &s.workers[part]
		if worker.err != nil {
			return 0, worker.err
		}
		for _, w := range worker.found {
			if unit := s.penalty.Unit(int(w.column)); w.abs > s.boundedOut*unit {
				s.watched = append(s.watched, w)
				if w.spread > s.widest*unit {
					s.widest = w.spread / unit
				}
			}
		}
		worker.found = nil
	}
	if len(s.watched) == m.Cols {
		s.boundedOut = 0
	}
	return s.strongest, nil
}

// surveyRange adds to what the worker has found, and returns the strongest gradient so far. It works
// in blocks that are still in the cache when their gradients are taken, but a tall matrix takes
// those of the whole range together.
func (s *Scanner) surveyRange(worker *worker, from, to int, strongest float64, cutoffAt func(float64) float64) float64 {
	const blockEntries = 1 << 15
	m := s.matrix
	together, before := m.Tall() && m.Windowed(), len(worker.found)
	for first := from; from < to; {
		size := min(blockSize, to-from)
		for size > 1 && m.EntriesIn(from, from+size) > blockEntries {
			size /= 2
		}
		m.Norms(from, worker.abs[:size], worker.squares[:size])
		count := s.listAbove(worker, from, size, cutoffAt(strongest))
		if have := len(worker.found) + count; have > cap(worker.found) {
			// Fresh memory is slow, so guess the final length from the share watched so far.
			guess := float64(before) + 1.1*float64(have-before)*float64(to-first)/float64(from+size-first)
			worker.found = slices.Grow(worker.found, min(max(count, min(int(guess)-have, 8*have), have/4), to-from))
		}
		added := worker.found[len(worker.found):][:count]
		worker.found = worker.found[:len(worker.found)+count]
		for n, j := range worker.list[:count] {
			k := int(j) - from
			if !(worker.squares[k] <= design.Huge*design.Huge*float64(m.Rows)) {
				worker.err = design.TooLarge(int(j))
				return 0
			}
			added[n], worker.targets[n] = s.newWatch(int(j), worker.abs[k], worker.squares[k]), int32(n)
		}
		if !together {
			s.measure(worker, added, count)
			strongest = s.strongestOf(added, strongest)
		}
		from += size
	}
	if together {
		s.measureTogether(worker, worker.found[before:])
		return s.strongestOf(worker.found[before:], strongest)
	}
	return strongest
}

// strongestOf raises strongest to the scaled gradients of those that are not members.
func (s *Scanner) strongestOf(watched []watch, strongest float64) float64 {
	uniform := s.penalty.Uniform()
	for n := range watched {
		w := &watched[n]
		if j := int(w.column); (!uniform || math.Abs(w.gradient) > strongest) && !s.members.Has(j) {
			strongest = max(strongest, s.penalty.ScaledGradient(j, w.gradient))
		}
	}
	return strongest
}

// listAbove lists the block's columns whose ‖a‖₁/unit is above cutoff.
func (s *Scanner) listAbove(worker *worker, from, size int, cutoff float64) (count int) {
	if s.penalty.Uniform() {
		for k, abs := range worker.abs[:size] {
			worker.list[count%blockSize] = int32(from + k)
			count += vec.CountIf(abs > cutoff)
		}
		return count
	}
	for k, abs := range worker.abs[:size] {
		if abs > cutoff*s.penalty.Unit(from+k) {
			worker.list[count] = int32(from + k)
			count++
		}
	}
	return count
}

func (s *Scanner) newWatch(j int, abs, squares float64) watch {
	const (
		cancellation = 1e-12                           // covers the rounding in the subtraction below
		dominated    = 1.0 / (meanFactor * meanFactor) // the variance's share under which a dot product loses digits
	)
	m := s.matrix
	w := watch{column: int32(j), abs: abs, spread: abs}
	if m.Intercept && m.MeanMayDominate(m.EntriesIn(j, j+1)) {
		// The slopes sum to zero, so only the spread about the mean meets them.
		sum, known := m.ColumnSum(j)
		spread := max(squares-sum/float64(m.Rows)*sum, 0) + cancellation*squares
		w.meanDominates = !known || !m.Unweighted || spread < dominated*squares
		squares = spread
	}
	if abs > design.Tiny {
		w.spread = math.Sqrt(squares)
	}
	return w
}
