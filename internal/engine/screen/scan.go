// Package screen finds the columns outside a working set whose gradient is near or past
// their threshold, and proves that no other's is. Most need no dot product for that:
//
//   - A column is bounded out while ‖a‖₁·‖slopes‖∞ is under its threshold. Nothing is stored
//     for it, and on text that is nearly every column.
//   - Any other is watched. Its last gradient, plus the most that the change in the
//     slopes since then can have added, often bounds it well enough.
//
// Thresholds are given as a level: the λ·α with which a column's scaled gradient is compared.
package screen

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/parallel"
)

// Candidate is a column outside the working set that is near or past its threshold.
type Candidate struct {
	Column int
	// Spread is at least the column's norm, about its mean if there is an intercept.
	Gradient, Spread float64
}

// A plain dot product rounds in proportion to the column's norm about zero. That is within
// meanFactor of its spread, or else the gradient is checked to have goodDigits.
const (
	meanFactor = 32
	goodDigits = 1e10
)

// Error bounds the error of the gradient, given that of a product with a column of norm 1.
func (c *Candidate) Error(doubt float64) float64 {
	return meanFactor*doubt*c.Spread + math.Abs(c.Gradient)/goodDigits
}

// Scanner keeps the bounds from one scan to the next.
type Scanner struct {
	matrix  *design.Matrix
	penalty *penalty.Penalty
	members *design.Subset

	watched    []watch   // by increasing column
	boundedOut float64   // no other column has a larger ‖a‖₁/unit
	widest     float64   // nor any watched one a larger spread/unit
	strongest  float64   // the scaled gradient found by the last survey
	slopes     []float64 // a copy of those that the watched gradients refer to
	change     []float64
	workers    []worker
	// rounding, times a column's norm, bounds the error of a plain dot product.
	rounding float64
	rows     rowScan
	ahead    batch
}

type watch struct {
	column        int32
	exact         bool // gradient is the value itself, and not a bound on its size
	meanDominates bool
	// abs and spread are ‖a‖₁ and ‖a‖₂, the latter about the mean where that is known.
	abs, spread float64
	gradient    float64
	// likely bounds its size if the changes in the slopes are unrelated to the column.
	likely float64
}

// blockSize is the most columns in one kernel call. Their scratch stays in the L1 cache.
const blockSize = 512

// worker is one goroutine's scratch.
type worker struct {
	list          [blockSize]int32
	targets, near [blockSize]int32
	candidates    []Candidate
	out           [blockSize]float64
	abs, squares  [blockSize]float64
	centred       []float64
	found         []watch
	pending       batch // of those found, if the matrix is tall
	err           error
}

// New returns a scanner for the columns that are not members at the time of each scan.
func New(m *design.Matrix, p *penalty.Penalty, members *design.Subset) *Scanner {
	return &Scanner{matrix: m, penalty: p, members: members, boundedOut: vec.Inf}
}

// Watched returns the number of columns whose gradient a scan may have to compute.
func (s *Scanner) Watched() int { return len(s.watched) }

// Scan returns every column whose scaled gradient is above level, and proves that no other's
// is past it by a hundredth, even if its product with the slopes is off by doubt times its
// norm. The candidates last until the next call.
func (s *Scanner) Scan(slopes []float64, level, doubt float64) ([]Candidate, error) {
	return s.scan(slopes, level, doubt, false)
}

// Guess is a cheaper Scan that proves nothing: it skips the columns that are unlikely to qualify.
func (s *Scanner) Guess(slopes []float64, level float64) ([]Candidate, error) {
	return s.scan(slopes, level, 0, true)
}

func (s *Scanner) scan(slopes []float64, level, doubt float64, guess bool) ([]Candidate, error) {
	m := s.matrix
	steepest := vec.Peak(slopes)
	if steepest == 0 && level >= 0 || s.members.Len() == m.Cols {
		return nil, nil
	}
	if (!guess || s.slopes == nil) && len(s.watched) < m.Cols && !(s.boundedOut*(steepest+doubt) <= level) && !s.outranked(slopes, steepest, level) {
		surveyLevel := level
		if level > 0 {
			surveyLevel *= steepest / (steepest + doubt)
		}
		if _, err := s.survey(slopes, func(float64) float64 { return surveyLevel }, false); err != nil {
			return nil, err
		}
	}
	if doubt *= meanFactor; doubt*s.widest <= math.Abs(level)/100 {
		doubt = 0
	}
	move := s.follow(slopes, steepest)
	s.rows.heldOnly = false
	if m.ByRows() || m.Lane != nil || m.Windowed() {
		// These must know all that the scan needs before any of it is computed.
		move.carryOver(s.watched)
		move = movement{}
		if m.ByRows() {
			s.passIfDue(level, doubt, guess)
		} else {
			s.measureAhead(level, doubt, guess)
		}
	}
	const columnOverhead = 8 // in entries
	parts := s.split(int64(len(s.watched)) * int64(m.Entries/max(m.Cols, 1)+columnOverhead))
	parallel.Do(parts, func(part int) {
		from, to := parallel.Range(len(s.watched), part, parts)
		w := &s.workers[part]
		w.candidates = w.candidates[:0]
		for block := range slices.Chunk(s.watched[from:to], blockSize) {
			move.carryOver(block)
			s.scanBlock(w, block, level, doubt, guess)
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

// outranked reports that the last survey, at these same slopes, found a column with a larger
// gradient than any that it bounded out. Only the largest counts in a Lasso's gap.
func (s *Scanner) outranked(slopes []float64, steepest, level float64) bool {
	return s.boundedOut*steepest <= s.strongest && s.penalty.Lasso() && level > 0 &&
		s.members.Len() == 0 && slices.Equal(slopes, s.slopes)
}

// movement splits the slopes into carried times the previous ones, and a remainder.
type movement struct {
	moved   bool
	carried float64
	// The remainder's Euclidean norm, its largest entry, and a generous typical entry.
	drift, peak, typical float64
	steepest             float64 // of the slopes themselves
}

func (s *Scanner) follow(slopes []float64, steepest float64) movement {
	if slices.Equal(slopes, s.slopes) {
		return movement{}
	}
	carried := vec.Dot(slopes, s.slopes) / vec.Dot(s.slopes, s.slopes)
	if !vec.Finite(carried) {
		carried = 0
	}
	s.change = hugepage.Copy(s.change, slopes)
	vec.Axpy(-carried, s.slopes, s.change)
	s.remember(slopes)
	drift := vec.Norm(s.change)
	const deviations = 2
	return movement{true, math.Abs(carried), drift, vec.Peak(s.change), deviations * drift / math.Sqrt(s.matrix.TotalWeight), steepest}
}

// carryOver turns each gradient into a bound at the new slopes, by Cauchy–Schwarz and Hölder.
func (m movement) carryOver(block []watch) {
	if !m.moved {
		return
	}
	for k := range block {
		w := &block[k]
		bound := m.carried*math.Abs(w.gradient) + vec.Lesser(w.spread*m.drift, w.abs*m.peak)
		w.gradient, w.exact = vec.Lesser(bound, w.abs*m.steepest), false
		w.likely = vec.Lesser(m.carried*w.likely+w.spread*m.typical, w.gradient)
	}
}

// listNear lists the places in the block whose bound is not under level.
func (s *Scanner) listNear(worker *worker, block []watch, level, doubt float64, guess bool) (near int) {
	uniform := s.penalty.Uniform() && doubt == 0
	for k := range block {
		w := &block[k]
		size := w.likely
		if !guess {
			size = math.Abs(w.gradient)
		}
		threshold := level
		if !uniform {
			threshold = level*s.penalty.Unit(int(w.column)) - doubt*w.spread
		}
		worker.near[near%blockSize] = int32(k)
		near += vec.CountIf(size > threshold)
	}
	return near
}

// scanBlock recomputes the gradients whose bound is not under level, and collects the
// candidates among them.
func (s *Scanner) scanBlock(worker *worker, block []watch, level, doubt float64, guess bool) {
	near := s.listNear(worker, block, level, doubt, guess)
	if s.rows.heldOnly {
		near = len(slices.DeleteFunc(worker.near[:near], func(k int32) bool { return s.needsPass(&block[k]) }))
	}
	count := 0
	for _, k := range worker.near[:near] {
		if w := &block[k]; !w.exact && !s.members.Has(int(w.column)) {
			worker.list[count], worker.targets[count] = w.column, k
			count++
		}
	}
	s.measure(worker, block, count)
	if s.penalty.Uniform() && doubt == 0 {
		count = 0
		for _, k := range worker.near[:near] {
			worker.near[count%blockSize] = k
			count += vec.CountIf(block[k].likely > level)
		}
		near = count
	}
	plain := s.penalty.Plain() && doubt == 0
	for _, k := range worker.near[:near] {
		w := &block[k]
		j := int(w.column)
		if s.members.Has(j) || !plain && !s.mayPass(w, level, doubt) {
			continue
		}
		if w.abs < design.Tiny && w.abs > 0 {
			worker.err = design.TooSmall(j)
		}
		worker.candidates = append(vec.RoomFor(worker.candidates, 1), Candidate{j, w.gradient, w.spread})
	}
}

// mayPass reports whether a gradient may be above level, in a direction that the bounds leave open.
func (s *Scanner) mayPass(w *watch, level, doubt float64) bool {
	j, margin := int(w.column), doubt*w.spread
	return s.penalty.ScaledGradient(j, w.gradient+margin) > level || margin > 0 && s.penalty.ScaledGradient(j, w.gradient-margin) > level
}

// remember records the slopes that the watched gradients are about to refer to.
func (s *Scanner) remember(slopes []float64) {
	s.slopes, s.rows.current = hugepage.Copy(s.slopes, slopes), false
	s.rounding = vec.Epsilon*vec.Norm(slopes) + math.Abs(s.matrix.Sum(slopes))/math.Sqrt(s.matrix.TotalWeight)
}

func (s *Scanner) split(work int64) (parts int) {
	parts = parallel.Parts(s.matrix.Threads, work)
	if s.matrix.ByRows() {
		parts = 1 // what the matrix holds must not depend on which worker asks first
	}
	s.workers = vec.Resized(s.workers, max(parts, len(s.workers)))
	return parts
}

// measure computes the gradients of the worker's first count columns.
func (s *Scanner) measure(worker *worker, watched []watch, count int) {
	s.multiply(worker.list[:count], worker.out[:count])
	s.adopt(worker, watched, worker.targets[:count], worker.out[:count])
}

// adopt records the gradients at some places among the watched. Where a column's mean leaves
// one too few good digits, it is taken again from the centred column.
func (s *Scanner) adopt(worker *worker, watched []watch, places []int32, gradients []float64) {
	m := s.matrix
	for n, gradient := range gradients {
		w := &watched[places[n]]
		if w.meanDominates && math.Abs(gradient)*math.Sqrt(m.TotalWeight) < goodDigits*s.rounding*w.abs {
			worker.centred = vec.Resized(worker.centred, m.Rows)
			m.CentreColumn(m.Peek(int(w.column)), worker.centred)
			gradient = vec.Dot(worker.centred, s.slopes)
		}
		w.gradient, w.likely, w.exact = gradient, math.Abs(gradient), true
	}
}
