// Package auto is the default solver. It works on a working set, the point's members: each
// round drops those that have no prospects, admits the most promising candidates, and
// minimises over the rest.
package auto

import (
	"cmp"
	"math"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/random"
)

// Solver moves one point.
type Solver struct {
	p         *iterate.Point
	certifier *certify.Certifier
	stepper   *newton.Stepper
	budget    *effort.Budget
	history   history
	// gapGoal, if not zero, takes the place of the tolerance.
	gapGoal float64
	lambdas int // the fits to come after this one

	keep  []bool
	ranks []ranked
}

// New returns the solver for a point.
func New(p *iterate.Point, certifier *certify.Certifier, budget *effort.Budget, source random.Source) *Solver {
	return &Solver{p: p, certifier: certifier, stepper: newton.NewStepper(p, source), budget: budget}
}

// Begin starts on a λ that so many others will follow.
func (s *Solver) Begin(lambdas int) error {
	s.lambdas, s.history = lambdas, history{}
	return nil
}

// Mu returns the ratio μ/L in use.
func (s *Solver) Mu() float64 { return s.stepper.Mu() }

// Tally returns the work so far on each route, if there is one output, no blocks and a separable loss.
func (s *Solver) Tally() quadratic.Tally { return s.stepper.Single.Tally }

// Advance works until a certificate is likely to succeed.
func (s *Solver) Advance(c *certify.Certificate) error {
	if c.Assessment.Gapless {
		return s.advance(&c.Assessment, c.Assessment.Stationarity)
	}
	return s.advance(&c.Assessment, c.Gap)
}

// advance goes on from an assessment over all the columns, whose gap was not good enough.
func (s *Solver) advance(a *certify.Assessment, gap float64) error {
	exactly := s.needsExactSteps(a, gap)
	s.history.objective, s.history.gap, s.history.wasExact = s.p.Objective(), gap, exactly
	s.history.certificates++
	if exactly {
		return s.stepExactly(a)
	}
	return s.runRounds(a)
}

// promising reports whether an assessment meets the goal.
func (s *Solver) promising(a *certify.Assessment) bool {
	if s.gapGoal > 0 {
		return a.Gap <= s.gapGoal
	}
	return s.certifier.Promising(a)
}

// runRounds has heuristic checks between its rounds.
func (s *Solver) runRounds(a *certify.Assessment) error {
	for range roundsPerCertificate {
		due, err := s.round(a)
		if err != nil || due || s.budget.Exhausted() || s.overdue() {
			return err
		}
		if a, err = s.certifier.Estimate(); err != nil || s.promising(a) {
			return err
		}
	}
	return nil
}

// round renews the working set and descends on it. It reports whether a certificate is due.
func (s *Solver) round(a *certify.Assessment) (due bool, err error) {
	p := s.p
	support, violators := p.NonZeros(), s.violators(a)
	share := float64(violators) / float64(support+1)
	stable := share <= stableShare || a.Gap < stableGap*a.Objective
	// Newton steps near the end are short anyway, and share one check.
	long := p.Family.Quadratic || p.Family.Approximate || s.history.certificates == 1 && a.Gap > unsettledGap*a.Objective
	if a.Heuristic && stable && long {
		return true, nil // a close solve is wasted if the check has missed a column
	}
	s.evict(a, share)
	if err := s.grow(a, support, violators); err != nil || p.Len() == 0 {
		return true, err
	}
	goal, provisional := s.goal(a, share, stable), share >= provisionalShare
	before := p.Objective()
	met := s.stepper.Step(goal, provisional, s.budget)
	if p.Family.Approximate {
		s.converge(before, goal, stable)
		return stable, nil
	}
	if !p.Family.Quadratic {
		s.followCurvature(before, goal)
		return goal.Beyond < newtonGain || goal.Flat, nil
	}
	return stable || met && !provisional || goal.Flat, nil
}

// followCurvature takes more Newton steps on the same set, while they gain much and cost
// less than the check that would otherwise come between them.
func (s *Solver) followCurvature(before float64, goal quadratic.Goal) {
	p, rows := s.p, s.p.Matrix.Rows
	if stepEpochs*quadratic.RowsEpochCost(p.Columns(), rows)+stepRowCost*float64(rows) > quadratic.ScanCost(p.Matrix, s.certifier.Watched()) {
		return
	}
	objective := p.Objective()
	first := before - objective
	for gain := first; gain > leastOfFirst*first && gain > leastOfValue*math.Abs(objective) && !s.budget.Exhausted(); {
		s.stepper.Step(goal, false, s.budget)
		gain, objective = objective-p.Objective(), p.Objective()
	}
}

// converge takes the many steps that an approximate model needs: to the goal if the support is
// stable, and otherwise a few while they gain much.
func (s *Solver) converge(before float64, goal quadratic.Goal, stable bool) {
	p := s.p
	first := before - p.Objective()
	var trend effort.Trend
	for !s.budget.Exhausted() && !s.overdue() && !trend.Stuck(stepPatience) && trend.Checks() < mostSteps {
		a := s.certifier.AssessMembers()
		if a.Stationarity <= goal.Stationarity || a.Gap <= goal.Gap && !a.Gapless || !stable && (before-a.Objective < leastOfFirst*first || trend.Checks() >= unstableSteps) {
			return
		}
		before = a.Objective
		trend.Note(a.Objective, a.Gap, a.Stationarity)
		s.stepper.Step(goal, false, s.budget)
	}
}

// goal aims just inside the tolerance, but at less while the support or the curvature is
// changing, since a close solve would then be wasted.
func (s *Solver) goal(a *certify.Assessment, violatorShare float64, stable bool) quadratic.Goal {
	g := quadratic.Goal{Stationarity: a.Noise / 4, Noise: a.Noise / 2, Lambdas: s.lambdas, Growing: violatorShare > growingShare}
	g.Until, _ = s.exactDue()
	g.Rough = !a.Gapless && s.p.Ball == nil && s.history.certificates <= roughCertificates
	if s.p.Lambda() < 0 {
		g.Flat, stable = true, true
	}
	if a.Gapless {
		g.Stationarity = max(g.Stationarity, stationarityAim*s.certifier.StationarityGoal())
		g.Beyond = a.Stationarity / g.Stationarity
	} else {
		g.Gap = gapAim * cmp.Or(s.gapGoal, s.certifier.Tolerance*a.Objective)
		if s.promising(a) {
			g.Gap = min(g.Gap, furtherAim*a.Gap)
		}
		g.Beyond = a.Gap / g.Gap
	}
	if s.byBlocks() && a.Gap > farGap*a.Objective {
		g.Gap = max(g.Gap, farAim*a.Gap)
	}
	g.Reused = s.p.Family.Approximate
	if !stable {
		g.Share = unstableEnergy * min(violatorShare*violatorShare, 1)
	}
	if !s.p.Family.Quadratic {
		g.Share = max(g.Share, curvedEnergy*a.Gap/a.Objective)
	}
	if s.p.Family.Approximate {
		g.Share = max(g.Share, approximateEnergy)
	}
	return g
}
