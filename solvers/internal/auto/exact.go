package auto

import (
	"github.com/lariat-go/lariat/solvers/internal/basis"
	"github.com/lariat-go/lariat/solvers/internal/certify"
	"github.com/lariat-go/lariat/solvers/internal/newton"
)

// history is what a fit at one λ remembers between certificates.
type history struct {
	objective, gap float64
	certificates   int
	// exactDone counts the exact minimisations so far. Each doubles the wait for the next.
	exactDone int
}

// needsExactSteps reports that float64 steps have run out: they see nothing more to gain, or
// gain nothing, or have taken longer than exact ones would.
func (s *Solver) needsExactSteps(c *certify.Certificate) bool {
	h, size := &s.history, float64(s.p.Len())
	if c.Assessment.Gapless || size > basis.Limit {
		return false
	}
	wait := float64(int64(1) << min(h.exactDone, mostDoublings))
	idle := h.certificates > 0 && !(c.Gap < h.gap) && !(c.Objective < h.objective-s.p.ObjectiveError())
	slow := s.budget.Epochs > wait*(exactAfterEpochs+exactEpochsPerMember*size) || float64(h.certificates) > wait*(exactAfterCertificates+size/10)
	return s.certifier.Promising(&c.Assessment) || idle || slow
}

// stepExactly minimises over the working set and the best candidates.
func (s *Solver) stepExactly(c *certify.Certificate) error {
	p := s.p
	if err := s.grow(&c.Assessment, p.NonZeros(), s.violators(&c.Assessment)); err != nil {
		return err
	}
	s.history.exactDone++
	s.budget.Epochs++
	newton.NewExact(p, s.budget).Improve(p.Len(), exactAim*s.certifier.GapGoal(c.Objective), nil)
	return nil
}
