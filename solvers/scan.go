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
	p          *point
	watched    []watch // by increasing column
	asleep     float64 // no sleeping column has a larger ‖a‖₁/unit
	previous   []float64
	change     []float64
	candidates []candidate
	workers    []scanWorker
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
	list         [scanBlock]int32
	targets      [scanBlock]int32
	out          [scanBlock]float64
	abs, squares [scanBlock]float64
	centred      []float64
	found        []watch
	err          error
}

func newScanner(p *point) *scanner { return &scanner{p: p, asleep: unbounded} }

// scan returns the candidates whose pull is above level. They last until the next call.
func (s *scanner) scan(level float64) ([]candidate, error) {
	p := s.p
	s.candidates = s.candidates[:0]
	steepest := peak(p.slopes)
	if steepest == 0 || len(p.members) == p.cols {
		return nil, nil
	}
	if s.asleep*steepest > level {
		if _, err := s.survey(func(float64) float64 { return level }); err != nil {
			return nil, err
		}
	} else {
		s.update(level, steepest)
	}
	plain := p.penalty.plain()
	for k := range s.watched {
		w := &s.watched[k]
		if plain && math.Abs(w.gradient) <= level {
			continue
		}
		j := int(w.column)
		if !w.exact || p.has(j) || !(p.penalty.pull(j, w.gradient) > level) {
			continue
		}
		if w.abs < tinyValue {
			return nil, columnRangeError(j, "small")
		}
		s.candidates = append(s.candidates, candidate{j, w.gradient, w.spread})
	}
	return s.candidates, nil
}

// update carries each watched bound over to the new slopes, and recomputes the
// gradients whose bound is no longer under level.
func (s *scanner) update(level, steepest float64) {
	p := s.p
	// slopes = carried·previous + change, with the change as short as can be.
	carried, drift, driftPeak := 1.0, 0.0, 0.0
	moved := !slices.Equal(p.slopes, s.previous)
	if moved {
		carried = dot(p.slopes, s.previous) / dot(s.previous, s.previous)
		s.change = append(s.change[:0], p.slopes...)
		kernels.Axpy(-carried, kernels.Dense(s.previous), s.change)
		carried, drift, driftPeak = math.Abs(carried), norm(s.change), peak(s.change)
		s.remember()
	}
	uniform := p.penalty.factors == nil && p.penalty.scales == nil
	parts := s.split(int64(len(s.watched)) * int64(p.matrix.NonZeros()/max(p.cols, 1)+8))
	parallel.Do(parts, func(part int) {
		worker, count := &s.workers[part], 0
		from, to := parallel.Range(len(s.watched), part, parts)
		watched := s.watched[from:to]
		for k := range watched {
			w := &watched[k]
			if moved {
				added := lesser(w.spread*drift, w.abs*driftPeak)
				w.gradient, w.exact = lesser(carried*math.Abs(w.gradient)+added, w.abs*steepest), false
			}
			threshold := level
			if !uniform {
				threshold *= p.penalty.unit(int(w.column))
			}
			if w.exact || w.gradient <= threshold || p.has(int(w.column)) {
				continue
			}
			worker.list[count], worker.targets[count] = w.column, int32(k)
			if count++; count == scanBlock {
				s.measure(worker, watched, count)
				count = 0
			}
		}
		s.measure(worker, watched, count)
	})
}

// lesser is min for numbers that are not negative. Their bits sort as they do, and an
// integer minimum has neither a branch nor the care for NaN.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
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
		w.gradient, w.exact = gradient, true
	}
}
