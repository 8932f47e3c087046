package solvers

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/parallel"
)

// wakeMargin is how far the slopes may grow, or the level fall, before the next survey.
const wakeMargin = 2

// survey passes over the whole matrix, decides afresh which columns to watch, and
// returns the strongest pull among them. levelAt gives the level from that pull, so one
// pass serves a λ that is a ratio of λmax. It must not fall as the pull grows.
// The first survey watches only what glances and that pull need, judging by the slopes'
// usual size and not by their largest.
func (s *scanner) survey(levelAt func(strongest float64) float64, first bool) (float64, error) {
	p := s.p
	steepest := peak(p.slopes)
	if steepest == 0 {
		return 0, nil
	}
	size := wakeMargin * steepest
	if first {
		size = min(size, 3*norm(p.slopes)/math.Sqrt(p.totalWeight))
	}
	cutoffAt := func(strongest float64) float64 {
		if first {
			return min(levelAt(strongest)/size, 0.99*strongest/steepest)
		}
		return levelAt(strongest) / size
	}
	s.remember()
	offsets, _, _ := p.columns.Raw()
	entries := offsets[p.cols]
	parts := s.split(entries)
	boundary := func(part int) int {
		j, _ := slices.BinarySearch(offsets, entries*int64(part)/int64(parts))
		return j
	}
	pulls := make([]float64, parts)
	s.workers[0].found = s.watched
	parallel.Do(parts, func(part int) {
		pulls[part] = s.surveyRange(&s.workers[part], boundary(part), boundary(part+1), cutoffAt)
	})

	// Each worker saw a weaker pull than the strongest, and so kept too much. Cutting
	// again gives the same list however the columns were shared out.
	strongest := slices.Max(pulls)
	s.asleep, s.strongest = cutoffAt(strongest), strongest
	s.watched = s.workers[0].found[:0]
	for part := range parts {
		worker := &s.workers[part]
		if worker.err != nil {
			return 0, worker.err
		}
		for _, w := range worker.found {
			if w.abs > s.asleep*p.penalty.unit(int(w.column)) {
				s.watched = append(s.watched, w)
			}
		}
		worker.found = nil
	}
	if len(s.watched) == p.cols {
		s.asleep = 0
	}
	return strongest, nil
}

// surveyRange works in blocks that are still in the cache when their gradients are taken.
func (s *scanner) surveyRange(worker *scanWorker, from, to int, cutoffAt func(float64) float64) (strongest float64) {
	const blockEntries = 1 << 15
	p := s.p
	offsets, _, _ := p.columns.Raw()
	uniform := p.penalty.uniform()
	worker.found = worker.found[:0]
	for first := from; from < to; {
		size := min(scanBlock, to-from)
		for size > 1 && offsets[from+size]-offsets[from] > blockEntries {
			size /= 2
		}
		p.columns.Norms(from, worker.abs[:size], worker.squares[:size])
		cutoff, count := cutoffAt(strongest), 0
		if uniform {
			for k, abs := range worker.abs[:size] {
				worker.list[count%scanBlock] = int32(from + k)
				count += countIf(abs > cutoff)
			}
		} else {
			for k, abs := range worker.abs[:size] {
				if abs > cutoff*p.penalty.unit(from+k) {
					worker.list[count] = int32(from + k)
					count++
				}
			}
		}
		if have := len(worker.found) + count; have > cap(worker.found) {
			// Fresh memory is slow, so guess the final length from the share woken so far.
			guess := 1.1 * float64(have) * float64(to-first) / float64(from+size-first)
			worker.found = slices.Grow(worker.found, min(max(count, min(int(guess)-have, 8*have), have/4), to-from))
		}
		woken := worker.found[len(worker.found):][:count]
		worker.found = worker.found[:len(worker.found)+count]
		for n, j := range worker.list[:count] {
			k := int(j) - from
			if !(worker.squares[k] <= hugeValue*hugeValue*float64(p.rows)) {
				worker.err = columnRangeError(int(j), "large")
				return 0
			}
			woken[n], worker.targets[n] = s.newWatch(j, int(offsets[j+1]-offsets[j]), worker.abs[k], worker.squares[k]), int32(n)
		}
		s.measure(worker, woken, count)
		for n := range woken {
			w := &woken[n]
			if j := int(w.column); (!uniform || math.Abs(w.gradient) > strongest) && !p.has(j) {
				strongest = max(strongest, p.penalty.pull(j, w.gradient))
			}
		}
		from += size
	}
	return strongest
}

func (s *scanner) newWatch(j int32, entries int, abs, squares float64) watch {
	p := s.p
	w := watch{column: j, abs: abs, spread: abs}
	if p.intercept && p.mayBeOffset(entries) {
		// The slopes sum to zero, so only the spread about the mean meets them.
		sum := p.sum(p.columns.Column(int(j)).Values())
		spread := max(squares-sum/float64(p.rows)*sum, 0) + 1e-12*squares
		w.offset = !p.uniform || spread < 1e-3*squares
		squares = spread
	}
	if abs > tinyValue {
		w.spread = math.Sqrt(squares)
	}
	return w
}
