package screen

import (
	"cmp"
	"context"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/parallel"
)

// Finder is what a certificate needs of a scanner. A candidate's Column is a coordinate.
type Finder interface {
	Scan(slopes []float64, level, doubt float64) ([]Candidate, error)
	Guess(slopes []float64, level float64) ([]Candidate, error)
	Strongest(slopes []float64, levelAt func(strongest float64) float64) (float64, error)
	Watched() int
	Announce(columns []int32)
}

// NewFinder returns a scanner for the coordinates that are not members, given each output's.
func NewFinder(m *design.Matrix, p *penalty.Penalty, members []*design.Subset) Finder {
	switch {
	case p.Groups != nil:
		return &blocks{outputs: newOutputs(m, p, members), penalty: p}
	case m.Outputs > 1:
		return newOutputs(m, p, members)
	}
	return New(m, p, members[0])
}

// leastSharedEntries is the size of matrix from which shared passes repay their goroutines.
const leastSharedEntries = 1 << 20

// outputs has a scanner for each output. They share their passes as folds do.
type outputs struct {
	matrix     *design.Matrix
	scanners   []*Scanner
	data       *lanes.Data // nil if they take turns
	found      [][]Candidate
	candidates []Candidate
}

func newOutputs(m *design.Matrix, p *penalty.Penalty, members []*design.Subset) *outputs {
	o := &outputs{matrix: m, found: make([][]Candidate, m.Outputs)}
	eager := m.Lane != nil && m.Lane.Eager
	if m.Outputs > 1 && (m.Entries >= leastSharedEntries || eager) {
		o.data = &lanes.Data{Columns: m.Converted(), Threads: m.Threads, Eager: eager}
	}
	for _, own := range members {
		view := *m
		if m.Outputs > 1 {
			view.Lane = nil
		}
		o.scanners = append(o.scanners, New(&view, p, own))
	}
	return o
}

// each runs a task for every output, and returns the first error.
func (o *outputs) each(task func(k int, s *Scanner) error) error {
	errs := make([]error, len(o.scanners))
	if o.data == nil {
		for k, s := range o.scanners {
			errs[k] = task(k, s)
		}
		return cmp.Or(errs...)
	}
	groups := (len(errs) + lanes.Width - 1) / lanes.Width
	for group := range groups {
		first, end := parallel.Range(len(errs), group, groups)
		o.data.Run(context.Background(), end-first, func(ctx context.Context, lane, threads int) {
			s := o.scanners[first+lane]
			s.matrix.Lane, s.matrix.Threads = lanes.From(ctx), threads
			errs[first+lane] = task(first+lane, s)
		})
	}
	return cmp.Or(errs...)
}

func (o *outputs) Scan(slopes []float64, level, doubt float64) ([]Candidate, error) {
	return o.scan(slopes, level, doubt, false)
}

func (o *outputs) Guess(slopes []float64, level float64) ([]Candidate, error) {
	return o.scan(slopes, level, 0, true)
}

func (o *outputs) scan(slopes []float64, level, doubt float64, guess bool) ([]Candidate, error) {
	err := o.each(func(k int, s *Scanner) (err error) {
		o.found[k], err = s.scan(o.matrix.Section(slopes, k), level, doubt, guess)
		return err
	})
	o.candidates = o.candidates[:0]
	for k, found := range o.found {
		for _, c := range found {
			c.Column += k * o.matrix.Cols
			o.candidates = append(o.candidates, c)
		}
	}
	return o.candidates, err
}

func (o *outputs) Strongest(slopes []float64, levelAt func(float64) float64) (float64, error) {
	strongest := make([]float64, len(o.scanners))
	err := o.each(func(k int, s *Scanner) (err error) {
		strongest[k], err = s.Strongest(o.matrix.Section(slopes, k), levelAt)
		return err
	})
	return slices.Max(strongest), err
}

func (o *outputs) Watched() (count int) {
	for _, s := range o.scanners {
		count += s.Watched()
	}
	return count
}

// Announce has nothing to do, since the matrix has been converted.
func (o *outputs) Announce([]int32) {}
