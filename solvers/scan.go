package solvers

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// scanner finds the columns outside the point whose gradient is near or past their
// threshold, and proves that no other is. Most need no dot product for that:
//
//   - A column is asleep while ‖a‖₁·‖slopes‖∞ is under its threshold. Nothing is stored
//     for it, and on text that is nearly every column.
//   - Any other is watched. Its last gradient, plus the most that the change in the
//     slopes since then can have added, often bounds it well enough.
//
// Thresholds are given as a level: the λ·α at which a column's pull is compared.
type scanner struct {
	p         *point
	watched   []watch // by increasing column
	asleep    float64 // no sleeping column has a larger ‖a‖₁/unit
	strongest float64 // the pull found by the last survey
	previous  []float64
	change    []float64
	workers   []scanWorker
	// rounding, times a column's norm, bounds the error of a plain dot product.
	rounding float64
}

type watch struct {
	column int32
	exact  bool // gradient is the value itself, and not a bound on its size
	offset bool // the column's mean may dwarf its spread
	// abs and spread are ‖a‖₁ and ‖a‖₂, the latter about the mean where that is known.
	abs, spread float64
	gradient    float64
	// likely bounds its size if the changes in the slopes are unrelated to the column.
	likely float64
}

// candidate is a column outside the point that is near or past its threshold.
type candidate struct {
	column           int
	gradient, spread float64
}

// scanBlock is the most columns in one kernel call. Their scratch stays in the L1 cache.
const scanBlock = 512

// scanWorker is one goroutine's scratch.
type scanWorker struct {
	list          [scanBlock]int32
	targets, near [scanBlock]int32
	candidates    []candidate
	out           [scanBlock]float64
	abs, squares  [scanBlock]float64
	centred       []float64
	found         []watch
	err           error
}

func newScanner(p *point) *scanner { return &scanner{p: p, asleep: unbounded} }

// scan returns the candidates whose pull is above level. They last until the next call.
// A glance is a scan that proves nothing: it skips every column that is unlikely to be one.
func (s *scanner) scan(level float64, glance bool) ([]candidate, error) {
	p := s.p
	steepest := peak(p.slopes)
	if steepest == 0 || len(p.members) == p.cols {
		return nil, nil
	}
	// Sleeping columns cannot matter to a certificate while a stronger one is known.
	if (!glance || s.previous == nil) && s.asleep*steepest > level && !s.outranked(steepest) {
		if _, err := s.survey(func(float64) float64 { return level }, false); err != nil {
			return nil, err
		}
	}
	move := s.follow(steepest)
	parts := s.split(int64(len(s.watched)) * int64(p.matrix.NonZeros()/max(p.cols, 1)+8))
	parallel.Do(parts, func(part int) {
		from, to := parallel.Range(len(s.watched), part, parts)
		worker := &s.workers[part]
		worker.candidates = worker.candidates[:0]
		for block := range slices.Chunk(s.watched[from:to], scanBlock) {
			s.scanBlock(worker, block, move, level, glance)
		}
	})
	all := &s.workers[0]
	for part := range parts {
		if err := s.workers[part].err; err != nil {
			return nil, err
		}
		if part > 0 {
			all.candidates = append(all.candidates, s.workers[part].candidates...)
		}
	}
	return all.candidates, nil
}

// cost estimates a scan that can skip few of the watched columns.
func (s *scanner) cost() float64 {
	return float64(len(s.watched)) * (stepCost/2 + 0.5*float64(s.p.matrix.NonZeros())/float64(s.p.cols))
}

// outranked reports that the last survey, at these same slopes, found a column outside the
// point with more pull than any sleeping one. Only the strongest counts in a Lasso's gap.
func (s *scanner) outranked(steepest float64) bool {
	p := s.p
	return s.asleep*steepest <= s.strongest && p.penalty.l1Ratio == 1 && p.penalty.plain() && p.lambda > 0 &&
		len(p.members) == 0 && slices.Equal(p.slopes, s.previous)
}

// movement splits the slopes into carried times the previous ones, and a remainder.
type movement struct {
	moved   bool
	carried float64
	// The remainder's Euclidean norm, its largest entry, and a generous typical entry.
	drift, peak, typical float64
	steepest             float64 // of the slopes themselves
}

func (s *scanner) follow(steepest float64) *movement {
	p := s.p
	if slices.Equal(p.slopes, s.previous) {
		return &movement{}
	}
	carried := dot(p.slopes, s.previous) / dot(s.previous, s.previous)
	s.change = append(s.change[:0], p.slopes...)
	kernels.Axpy(-carried, kernels.Dense(s.previous), s.change)
	s.remember()
	drift := norm(s.change)
	return &movement{true, math.Abs(carried), drift, peak(s.change), 2 * drift / math.Sqrt(p.totalWeight), steepest}
}

// scanBlock carries each bound over to the new slopes, recomputes the gradients whose
// bound is no longer under level, and collects the candidates among them.
func (s *scanner) scanBlock(worker *scanWorker, block []watch, move *movement, level float64, glance bool) {
	p := s.p
	if m := *move; m.moved {
		for k := range block {
			w := &block[k]
			bound := m.carried*math.Abs(w.gradient) + lesser(w.spread*m.drift, w.abs*m.peak)
			w.gradient, w.exact = lesser(bound, w.abs*m.steepest), false
			w.likely = lesser(m.carried*w.likely+w.spread*m.typical, w.gradient)
		}
	}
	uniform, near := p.penalty.uniform(), 0
	for k := range block {
		w := &block[k]
		size := w.likely
		if !glance {
			size = math.Abs(w.gradient)
		}
		threshold := level
		if !uniform {
			threshold *= p.penalty.unit(int(w.column))
		}
		worker.near[near%scanBlock] = int32(k)
		near += countIf(size > threshold)
	}
	count := 0
	for _, k := range worker.near[:near] {
		if w := &block[k]; !w.exact && !p.has(int(w.column)) {
			worker.list[count], worker.targets[count] = w.column, k
			count++
		}
	}
	s.measure(worker, block, count)
	if uniform {
		count = 0
		for _, k := range worker.near[:near] {
			worker.near[count%scanBlock] = k
			count += countIf(block[k].likely > level)
		}
		near = count
	}
	plain := p.penalty.plain()
	for _, k := range worker.near[:near] {
		w := &block[k]
		j := int(w.column)
		if p.has(j) || !plain && !(p.penalty.pull(j, w.gradient) > level) {
			continue
		}
		if w.abs < tinyValue {
			worker.err = columnRangeError(j, "small")
		}
		worker.candidates = append(roomFor(worker.candidates, 1), candidate{j, w.gradient, w.spread})
	}
}

// remember records the slopes that the watched gradients are about to refer to.
func (s *scanner) remember() {
	p := s.p
	s.previous = append(s.previous[:0], p.slopes...)
	s.rounding = epsilon*norm(p.slopes) + math.Abs(p.sum(p.slopes))/math.Sqrt(p.totalWeight)
}

func (s *scanner) split(work int64) (parts int) {
	parts = parallel.Parts(s.p.threads, work)
	s.workers = resized(s.workers, max(parts, len(s.workers)))
	return parts
}

// measure computes the gradients of the worker's first count columns.
func (s *scanner) measure(worker *scanWorker, watched []watch, count int) {
	p := s.p
	p.columns.ScanList(worker.list[:count], p.slopes, worker.out[:count])
	for n, gradient := range worker.out[:count] {
		w := &watched[worker.targets[n]]
		if w.offset && math.Abs(gradient)*math.Sqrt(p.totalWeight) < 1e10*s.rounding*w.abs {
			worker.centred = resized(worker.centred, p.rows)
			p.centre(p.columns.Column(int(w.column)), worker.centred)
			gradient = dot(worker.centred, p.slopes)
		}
		w.gradient, w.likely, w.exact = gradient, math.Abs(gradient), true
	}
}
