package auto

import (
	"cmp"
	"math"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// history is what a fit at one λ remembers between certificates.
type history struct {
	objective, gap float64
	firstEpoch     float64
	certificates   int
	wasExact       bool // the last advance took exact steps
	// exactDone counts the exact minimisations so far. Each doubles the wait for the next.
	exactDone int
	// exactInVain counts those that reached the minimum with no column of use left to admit.
	exactInVain int
}

func (s *Solver) mayStepExactly() bool { return s.p.Len() <= basis.Limit }

// needsExactSteps reports that float64 steps have run out: they see nothing more to gain, gain
// nothing, or are overdue.
func (s *Solver) needsExactSteps(a *certify.Assessment, gap float64) bool {
	h := &s.history
	if !s.mayStepExactly() {
		return false
	}
	idle := h.certificates > 0 && !(gap < h.gap) && !(s.p.Objective() < h.objective-s.p.ObjectiveError())
	// Beside coefficients that cancel, float64 steps gain little. Each kind sees what the
	// other cannot, so they take turns.
	// An approximate model needs several turns to thin the working set, which exact steps do one member at a time.
	thinning := s.p.Family.Approximate && gap < h.gap/2
	blind := h.certificates > 0 && s.p.Cancels() && !thinning
	// If they are only just inside the tolerance, the allowance for rounding may be all that is missing.
	done := s.gapGoal == 0 && s.promising(a) && (a.Gapless || 2*a.Gap <= s.certifier.GapGoal(a.Objective))
	return !h.wasExact && (blind || idle) || done || s.overdue()
}

// overdue reports that float64 steps have taken longer than exact ones would.
func (s *Solver) overdue() bool {
	epoch, certificate := s.exactDue()
	return s.budget.Epochs > epoch || float64(s.history.certificates) > certificate
}

// exactDue returns when they will have.
func (s *Solver) exactDue() (epoch, certificate float64) {
	h, size := &s.history, float64(s.p.Len())
	if !s.mayStepExactly() {
		return vec.Inf, vec.Inf
	}
	wait := float64(int64(1) << min(h.exactDone, mostDoublings))
	return h.firstEpoch + wait*(exactAfterEpochs+exactEpochsPerMember*size), wait * (exactAfterCertificates + size/10)
}

// stepExactly minimises over the working set and the best candidates.
func (s *Solver) stepExactly(a *certify.Assessment) error {
	p := s.p
	size := p.Len()
	if err := s.grow(a, p.NonZeros(), s.violators(a)); err != nil {
		return err
	}
	exact := newton.NewExact(p, s.budget)
	// Float64 steps may only be slow, so the first of these are brief.
	exact.Allowance = math.Ldexp(firstExactWork, s.history.exactDone)
	s.history.exactDone++
	s.budget.Epochs++
	goal := cmp.Or(s.gapGoal, s.certifier.GapGoal(a.Objective))
	if a.Gapless {
		goal = s.certifier.StationaryGain()
	}
	before := p.Objective()
	finished := exact.Improve(p.Len(), exactAim*goal, nil)
	if finished && (p.Len() == size || p.Objective() > before-goal) {
		s.history.exactInVain++
	}
	if s.history.exactInVain >= mostInVain {
		return effort.ErrNoProgress
	}
	return nil
}
