package certify

import "github.com/lariat-go/lariat/internal/engine/vec"

// DefaultTolerance is the relative gap at which a fit stops, unless its caller says otherwise.
const DefaultTolerance = 1e-6

// A fit whose objective is under exactFit of the null model's also converges when its
// gap is under roundingFloor of the null model's, since its F* may be zero.
const (
	exactFit      = 1e-6
	roundingFloor = 1e-14
)

// Converged reports whether a certificate meets the tolerance.
func (c *Certifier) Converged(certificate *Certificate) bool {
	if certificate.Assessment.Gapless {
		interceptLoss, _ := c.p.InterceptLoss()
		allowed := max(c.GapGoal(certificate.Objective), c.StationaryGain())
		return c.Promising(&certificate.Assessment) && interceptLoss <= allowed
	}
	return c.within(certificate.Gap, certificate.Objective) && !c.unpenalisedUndecided && !certificate.Coarse
}

// Promising reports whether an assessment would, if it were a certificate.
func (c *Certifier) Promising(a *Assessment) bool {
	if a.Gapless {
		return vec.Finite(a.Objective) && a.Stationarity <= c.StationarityGoal() && !c.undecided
	}
	return c.within(a.Gap, a.Objective)
}

func (c *Certifier) within(gap, objective float64) bool {
	return vec.Finite(objective) && gap <= c.GapGoal(objective)
}

// GapGoal is the gap at which a fit with that objective stops.
func (c *Certifier) GapGoal(objective float64) float64 {
	return Goal(c.Tolerance, objective, c.p.NullValue())
}

// Goal is GapGoal for any tolerance, given the null model's loss.
func Goal(tolerance, objective, null float64) float64 {
	goal := tolerance * objective
	if objective <= exactFit*null {
		return max(goal, roundingFloor*null)
	}
	return goal
}

// StationarityGoal is where a problem with no duality gap stops.
func (c *Certifier) StationarityGoal() float64 { return c.Tolerance * c.p.NullSlopes() }

// StationaryGain is about what a gradient of that size leaves to gain.
func (c *Certifier) StationaryGain() float64 {
	return square(c.StationarityGoal()) / (2 * max(c.p.Smoothness(), 1))
}
