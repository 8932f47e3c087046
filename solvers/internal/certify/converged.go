package certify

import (
	"math"

	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// A fit whose objective is under exactFit of the null model's also converges when its
// gap is under roundingFloor of the null model's, since its F* may be zero.
const (
	exactFit      = 1e-6
	roundingFloor = 1e-14
)

// Converged reports whether a certificate meets the tolerance.
func (c *Certifier) Converged(certificate *Certificate) bool {
	return c.Promising(&certificate.Assessment)
}

// Promising reports whether an assessment would, if it were a certificate.
func (c *Certifier) Promising(a *Assessment) bool {
	if a.Gapless {
		return vec.Finite(a.Objective) && a.Stationarity <= c.StationarityGoal() && !c.undecided
	}
	null := c.p.NullValue()
	return vec.Finite(a.Objective) && a.Gap <= c.Tolerance*a.Objective ||
		a.Gap <= roundingFloor*null && a.Objective <= exactFit*null
}

// StationarityGoal is where a problem with no duality gap stops.
func (c *Certifier) StationarityGoal() float64 { return c.Tolerance * math.Sqrt(2*c.p.NullValue()) }
