package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

const (
	// The ladder's tolerances are 10^(−rung/rungsPerDecade).
	rungsPerDecade            = 3
	loosestRung, tightestRung = 1, 18 * rungsPerDecade
	// quick is the time in seconds below which a peer is not worth cutting off.
	quick = 0.1
	// trialBudget repeats only the runs so short that a cold cache would misrank them.
	trialBudget = 0.03
)

func tolerance(rung int) float64 { return math.Pow(10, -float64(rung)/rungsPerDecade) }

// searchHint only saves runs. The search starts at tolerance first, and expects the
// error to fall as the tolerance to the power order.
type searchHint struct{ first, order float64 }

// exact stands for the hint of a solver that has no tolerance, and so a ladder of one rung.
var exact = searchHint{1, 1}

// trial is one run at one rung. Unless it was cut off or failed, it has an Error.
type trial struct {
	Rung    int
	Seconds float64
	// Error is the relative error, as a multiple of the problem's target.
	Error   float64
	CutOff  bool   `json:",omitempty"`
	Failure string `json:",omitempty"`
}

func (t *trial) reached() bool { return !t.CutOff && t.Failure == "" && t.Error <= 1 }

// bracket is what a solver's trials say about its loosest sufficient rung.
type bracket struct {
	// upper is the loosest trial that reached the target, failed, or ran out of the present limit.
	upper *trial
	// missed is the tightest trial before it that ended short of the target.
	missed *trial
	limit  float64
	// lastRung ends the solver's ladder.
	lastRung int
}

func (e *entrant) bracket(limit float64) bracket {
	b, trials := bracket{limit: limit, lastRung: tightestRung}, e.trials
	if e.hint == exact {
		b.lastRung = loosestRung
	}
	// A run cut off after longer than a tighter one needed must not hide that one: it counts as a miss.
	outrun := func(t *trial) bool {
		return slices.ContainsFunc(trials, func(u trial) bool { return u.reached() && u.Rung > t.Rung && u.Seconds < t.Seconds })
	}
	for k := range trials {
		t := &trials[k]
		bounds := t.reached() || t.Failure != "" || t.CutOff && t.Seconds >= 0.8*limit && !outrun(t)
		if bounds && (b.upper == nil || t.Rung <= b.upper.Rung) {
			b.upper = t
		}
	}
	for k := range trials {
		t := &trials[k]
		looser := (!t.CutOff || outrun(t)) && (b.upper == nil || t.Rung < b.upper.Rung)
		if looser && (b.missed == nil || t.Rung > b.missed.Rung) {
			b.missed = t
		}
	}
	return b
}

// open returns the rungs still in question, an empty range if there are none.
func (b bracket) open() (from, to int) {
	from, to = loosestRung, b.lastRung
	if b.missed != nil {
		from = b.missed.Rung + 1
	}
	if b.upper != nil {
		to = b.upper.Rung - 1
	}
	return from, to
}

// finished reports whether the solver has reached the target within the limit.
func (b bracket) finished() bool {
	return b.upper != nil && b.upper.reached() && b.upper.Seconds <= b.limit
}

// atLeast is a time within which an unfinished solver is known not to reach the target.
func (b bracket) atLeast() float64 {
	if from, to := b.open(); from > to && b.upper != nil && b.upper.Failure == "" {
		return min(b.upper.Seconds, b.limit)
	}
	if b.missed != nil {
		return min(b.missed.Seconds, b.limit)
	}
	return 0
}

// settled reports whether the solver has a time. The steps still in question, if there
// are any, could save it little.
func (b bracket) settled() bool {
	from, to := b.open()
	return b.finished() && (from > to || b.missed != nil && b.missed.Seconds >= 0.8*b.upper.Seconds)
}

// next returns the rung to try, or false when the search is over. It gives up on a
// solver that has missed the target in a run longer than toBeat.
func (b bracket) next(hint searchHint, toBeat float64) (int, bool) {
	from, to := b.open()
	if from > to || b.atLeast() >= toBeat && (!b.finished() || b.settled()) {
		return 0, false
	}
	const stride = 2 * rungsPerDecade
	rungsFrom := func(t *trial) int {
		rungs := rungsPerDecade * math.Log10(max(t.Error, 1e-300)) / hint.order
		return int(math.Ceil(min(max(rungs, -stride), stride)))
	}
	rung := int(math.Round(-rungsPerDecade * math.Log10(hint.first)))
	switch {
	case b.missed == nil && b.upper == nil:
	case b.missed != nil && b.upper != nil:
		rung = min(b.missed.Rung+rungsFrom(b.missed), to)
		if middle := (from + to) / 2; !b.finished() {
			rung = min(rung, middle)
		} else if to-from > 1 {
			rung = (rung + middle + 1) / 2
		}
	case b.missed != nil:
		rung = b.missed.Rung + max(rungsFrom(b.missed), 2)
	case b.finished():
		rung = b.upper.Rung + rungsFrom(b.upper) - 1
	case b.upper.Rung >= rung:
		rung = b.upper.Rung - stride
	default: // cut off twice, so perhaps it is slow at any tolerance
		rung = loosestRung
	}
	return min(max(rung, from), to), true
}

// entrant is a solver in one mode on one problem.
type entrant struct {
	solver string
	mode   mode
	hint   searchHint
	solve  func(ctx context.Context, tol float64, e effort) (result, error)
	trials []trial
}

// try adds a trial. It returns an error only if the context has ended.
func (e *entrant) try(ctx context.Context, p *problem, rung int, limit float64) error {
	r, err := e.solve(ctx, tolerance(rung), effort{limit, trialBudget})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	t := trial{Rung: rung, Seconds: r.seconds}
	if err == nil {
		t.Error, err = p.worstError(r.models)
		t.Error /= p.target()
	}
	if errors.Is(err, errCutOff) {
		t.Seconds, t.CutOff = limit, true
	} else if err != nil {
		t.Failure = err.Error()
	}
	e.trials = append(e.trials, t)
	return nil
}

// outcome is what calibration found.
func (e *entrant) outcome(b bracket) cell {
	from, to := b.open()
	switch {
	case b.settled():
		return cell{Seconds: b.upper.Seconds, Calibrated: true, Mode: e.mode.String(), Tol: tolerance(b.upper.Rung)}
	case from > to && b.upper == nil:
		return cell{Note: "inexact"}
	case from > to && b.upper.Failure != "":
		return cell{Note: "failed"}
	}
	return cell{Seconds: b.atLeast(), AtLeast: true}
}

// field is the entrants of one case, which limit each other's time.
type field struct {
	entrants []*entrant
	// timeCap is the longest that a run may take.
	timeCap float64
}

// fastest returns the least time to the target, of one solver or, for "", of any.
func (f field) fastest(solver string) float64 {
	best := math.Inf(1)
	for _, e := range f.entrants {
		if b := e.bracket(f.timeCap); b.finished() && (solver == "" || solver == e.solver) {
			best = min(best, b.upper.Seconds)
		}
	}
	return best
}

// standing returns an entrant's bracket, and the time past which it is not worth more
// trials. Until some entrant finishes, the limit on a run is patience, or more for one that
// is nearly there.
func (f field) standing(e *entrant, patience float64) (b bracket, toBeat float64) {
	best := f.fastest("")
	if math.IsInf(best, 1) {
		if nearly := e.bracket(patience).missed; nearly != nil && nearly.Error < 10 {
			patience = min(max(patience, 3*nearly.Seconds), f.timeCap)
		}
		return e.bracket(patience), patience / 2
	}
	limit := min(max(min(2.5*best, 1.5*best+0.25), quick), f.timeCap)
	toBeat = min(max(1.3*best, min(0.75*limit, 2*quick)), 1.05*f.fastest(e.solver), limit)
	return e.bracket(limit), toBeat
}

// hint starts a solver's later modes where the search of an earlier one has got to.
func (f field) hint(e *entrant, limit float64) searchHint {
	hint := e.hint
	for _, other := range f.entrants[:slices.Index(f.entrants, e)] {
		if b := other.bracket(limit); other.solver == e.solver && cmp.Or(b.missed, b.upper) != nil {
			hint.first = tolerance(cmp.Or(b.missed, b.upper).Rung)
		}
	}
	return hint
}

// calibrate runs trials until each entrant's loosest sufficient tolerance is known, or it
// is known to be slow. The next trial depends only on those before, so the work can be
// stopped and resumed. It calls done after each trial, and stops at that function's error.
func (f field) calibrate(ctx context.Context, p *problem, done func(*entrant) error) error {
	// The first limit is about what the fastest peer takes on an easy problem of this size.
	expected := 5e-7 * float64(p.X.NonZeros()) * [...]float64{workload.Single: 1, workload.Path: 4, workload.CrossValidation: 16}[p.Kind]
	for patience := min(max(expected, 1), f.timeCap); ; {
		e, rung, limit := f.nextTrial(patience)
		switch {
		case e != nil:
			if err := e.try(ctx, p, rung, limit); err != nil {
				return err
			}
			if err := done(e); err != nil {
				return err
			}
		case patience == f.timeCap || !math.IsInf(f.fastest(""), 1):
			return nil
		default:
			patience = min(4.5*patience, f.timeCap)
		}
	}
}

// nextTrial serves first the entrant that has come nearest to the target, since its time
// is the likeliest to cut the others short.
func (f field) nextTrial(patience float64) (e *entrant, rung int, limit float64) {
	distance := func(e *entrant) float64 {
		least := math.Inf(1)
		for _, t := range e.trials {
			if !t.CutOff && t.Failure == "" {
				least = min(least, t.Error)
			}
		}
		return least
	}
	nearer := func(a, b *entrant) int { return cmp.Compare(distance(a), distance(b)) }
	for _, e := range slices.SortedStableFunc(slices.Values(f.entrants), nearer) {
		b, toBeat := f.standing(e, patience)
		if patience < f.timeCap && math.IsInf(f.fastest(""), 1) && b.upper != nil && b.upper.CutOff {
			continue // it gets more time in the next round
		}
		if rung, ok := b.next(f.hint(e, b.limit), toBeat); ok {
			return e, rung, b.limit
		}
	}
	return nil, 0, 0
}
