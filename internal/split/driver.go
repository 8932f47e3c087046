package split

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/solvers"
)

const (
	// A round admits at most so many columns, or as many as the support has.
	firstAdmitted = 500
	// A column whose force is this share of the threshold is admitted before it crosses.
	nearShare = 0.9
	// A round measures at most so many λ, and fewer if their vectors would pass 64 MiB.
	mostLanes, mostLaneEntries = 16, 8 << 20
	// The working set is solved to this share of the tolerance. If a round on the same set then
	// fails to halve the gap, the share shrinks.
	innerShare, tightening, tightest = 0.1, 0.01, 1e-16
	// A fit has stalled after so many rounds with no gain.
	patience = 3
	// tokenLambda fills a grid whose λmax is zero, as in scikit-learn.
	tokenLambda = 1e-15
)

// A split is one way in which a matrix is cut into parts.
type split interface {
	// begin describes the rows, and returns the null model.
	begin() (census, point, error)
	// measure evaluates some points on the working set, over all the columns.
	measure(points []point, wanted selection) ([]*measurement, error)
	// choose returns the next working set, which has the needed columns and maybe other members.
	choose(needed, members []int) ([]int, error)
	// improve returns a better point for the first λ of a step, and maybe for more of them. It may
	// return effort.ErrNoProgress.
	improve(s *step) ([]*measurement, error)
	// width is the length of the vector that each point adds to a round.
	width() int
	// entries counts those of the matrix that the client holds.
	entries() int
}

// step is a request for better points.
type step struct {
	from      *measurement
	columns   []int
	grown     bool // they are not those of from
	lambdas   []float64
	epochs    []float64    // counts the work done for each
	term      penalty.Term // the first one's
	tolerance float64
	wanted    selection
}

// driver alternates certificates and steps, as that of package solvers does, for several λ at once.
type driver struct {
	*task
	split   split
	weight  float64
	lambdas []float64
	epochs  []float64
	results []solvers.Result
	// ahead has the latest measurement for the next λ, and then any for those after it.
	ahead []*measurement
	told  int // the last round that was reported
}

func (d *driver) walk() error {
	if err := d.begin(); err != nil {
		return err
	}
	for len(d.results) < len(d.lambdas) {
		if err := d.finishNext(); err != nil {
			return err
		}
		if len(d.ahead) > 1 {
			d.ahead = d.ahead[1:]
		}
	}
	return nil
}

// begin measures the null model, and finds the values of λ.
func (d *driver) begin() error {
	census, null, err := d.split.begin()
	if err != nil {
		return err
	}
	d.weight, d.lambdas, d.epochs = census.weight, slices.Clone(d.Lambdas), make([]float64, len(d.Lambdas))
	wanted := d.wanted(0)
	if d.Relative {
		wanted.level = 0
	}
	if d.ahead, err = d.split.measure([]point{null}, wanted); err != nil {
		return err
	}
	d.null = d.ahead[0].Value
	for k := 0; k < len(d.lambdas) && d.Relative; k++ {
		d.lambdas[k] = cmp.Or(d.lambdas[k]*(d.ahead[0].strongest()/(d.weight*d.L1Ratio)), tokenLambda)
	}
	return nil
}

// term returns every column's penalty at the k-th λ, times the total weight.
func (d *driver) term(k int) penalty.Term {
	t := (&penalty.Penalty{L1Ratio: d.L1Ratio}).Term(0, d.lambdas[k]*d.weight)
	if d.Positive {
		t.Lower = 0
	}
	return t
}

// wanted selects the columns that may join a support of some size, at any λ that is to come.
func (d *driver) wanted(support int) selection {
	s := selection{count: max(firstAdmitted, support), level: nearShare * d.term(len(d.lambdas)-1).L1, positive: d.Positive}
	if d.L1Ratio == 0 {
		s.count = math.MaxInt32 // ridge needs them all
	}
	return s
}

// finishNext adds the result for the next λ.
func (d *driver) finishNext() error {
	next := len(d.results)
	s := step{term: d.term(next), tolerance: innerShare * d.tolerance(), grown: true}
	var trend effort.Trend
	for lastGap := vec.Inf; ; {
		m := d.ahead[0]
		objective, gap := m.objective(&s.term), m.gap(&s.term)
		d.tell(m, objective, gap)
		trend.Note(objective, gap)
		if status := d.status(objective, gap, &trend); status != "" {
			d.finish(m, objective, gap, status)
			return nil
		}
		if !s.grown && !(gap < lastGap/2) {
			s.tolerance = max(tightening*s.tolerance, tightest)
		}
		lastGap = gap
		if err := d.advance(&s); errors.Is(err, effort.ErrNoProgress) {
			trend.End()
		} else if err != nil {
			return err
		}
	}
}

func (d *driver) status(objective, gap float64, trend *effort.Trend) solvers.Status {
	switch {
	case vec.Finite(objective) && gap <= d.goal(objective):
		return solvers.Converged
	case d.epochs[len(d.results)] >= d.maxEpochs():
		return solvers.MaxEpochs
	case trend.Stuck(patience):
		return solvers.Stalled
	}
	return ""
}

// advance replaces the measurements ahead.
func (d *driver) advance(s *step) (err error) {
	next := len(d.results)
	end := min(next+max(1, min(mostLanes, mostLaneEntries/d.split.width())), len(d.lambdas))
	s.from, s.columns, s.lambdas, s.epochs = d.ahead[0], d.ahead[0].columns, d.lambdas[next:end], d.epochs[next:end]
	needed, support, violated := d.needed(end)
	if s.grown = violated; violated || len(needed) < len(s.columns)/2 {
		if s.columns, err = d.split.choose(needed, s.columns); err != nil {
			return err
		}
	}
	s.wanted = d.wanted(support)
	measured, err := d.split.improve(s)
	if err == nil {
		d.ahead = measured
	}
	return err
}

// needed returns the columns that are in use, and the strongest of those near their threshold, for
// the λ before end. It also counts those in use, and reports whether any outside the working set
// may be past the threshold.
func (d *driver) needed(end int) (columns []int, support int, violated bool) {
	for n, m := range d.ahead {
		k := len(d.results) + n
		if n == len(d.ahead)-1 {
			k = end - 1 // it stands for all that have not been measured
		}
		used, _ := m.support()
		threshold := d.term(k).L1
		idle := shortlist{selection: d.wanted(len(used))}
		idle.level = nearShare * threshold
		for place, c := range m.members {
			if c.column = m.columns[place]; m.x[place] == 0 {
				idle.offer(c)
			}
		}
		for _, c := range m.outside.candidates {
			idle.offer(c)
			violated = violated || idle.force(c) > threshold
		}
		idle.trim()
		for _, c := range idle.candidates {
			columns = append(columns, c.column)
		}
		columns, support = append(columns, used...), max(support, len(used))
	}
	slices.Sort(columns)
	return slices.Compact(columns), support, violated
}

func (d *driver) tell(m *measurement, objective, gap float64) {
	if d.cluster.Tell != nil && d.told < d.rounds {
		d.cluster.Tell(Progress{
			Round: d.rounds, Lambda: d.lambdas[len(d.results)], Objective: objective / d.weight, Gap: gap / d.weight,
			Columns: len(m.columns), Entries: d.split.entries(),
		})
	}
	d.told = d.rounds
}

func (d *driver) finish(m *measurement, objective, gap float64, status solvers.Status) {
	next := len(d.results)
	r := solvers.Result{Lambda: d.lambdas[next], Intercept: m.folded.High}
	r.Coefficients.Index, r.Coefficients.Value = m.support()
	r.Report = solvers.Report{Status: status, Objective: objective / d.weight, Gap: new(gap / d.weight), Epochs: d.epochs[next]}
	d.results = append(d.results, r)
}
