package trial

import (
	"cmp"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// Excuse is a reason for which Auto may stall on a well-posed case.
type Excuse string

// The excuses.
const (
	BeyondFloat64 Excuse = "float64 cannot hold the model"
	GreyRank      Excuse = "the rank may be read either way"
)

const (
	// promptEpochs is the most that Auto may spend on one λ before it says that it has stalled.
	promptEpochs = 2000
	// If rounding the optimum can cost this share of the allowed gap, a solver whose steps
	// are rounded too cannot be sure to get within it.
	resolutionShare = 0.1
)

// defaultAuto reports a run that must converge wherever there is a minimiser and no Excuse.
func (r *run) defaultAuto() bool {
	return r.auto() && r.settings.Tol == 0 && r.settings.MaxEpochs == 0 && !r.Extreme
}

// judgeStatuses requires Auto to converge where it can, and to stall promptly where it cannot.
func (r *run) judgeStatuses(existence []oracle.Existence) *Fault {
	for k, result := range r.Results {
		report, owed := result.Report, r.defaultAuto() && existence[k] == oracle.Exists
		stalled, excuse := report.Status == solvers.Stalled, r.excuse(r.Rivals[k], report.Gap == nil)
		if stalled && excuse == "" && report.Gap == nil {
			// With no penalty there can be many minimisers, and this may be as near as float64 gets to another.
			if own := r.truth.own(result); own.Objective-r.Rivals[k].Objective <= own.Resolution {
				excuse = r.excuse(own, true)
			}
		}
		switch {
		case owed && report.Status == solvers.MaxEpochs:
			return fault(OutOfEpochs, "after %g epochs", report.Epochs).at(result.Lambda)
		case owed && stalled && excuse == "":
			return fault(NeedlessStall, "rounding costs at most %.3g, where F is %.3g",
				r.Rivals[k].Resolution, r.Rivals[k].Objective).at(result.Lambda)
		case r.auto() && stalled && report.Epochs > promptEpochs:
			return fault(SlowStall, "after %g epochs", report.Epochs).at(result.Lambda)
		case owed && stalled:
			r.Excuse, r.MustConverge = cmp.Or(r.Excuse, excuse), false
		}
	}
	return nil
}

func (r *run) excuse(optimum oracle.Rival, gapless bool) Excuse {
	allowed := allowedGap(r.truth.NullLoss(), r.tol(), optimum.Objective)
	if gapless {
		allowed = r.tol() * r.tol() * r.truth.gradientScale() // the gain that a gradient of tol leaves
	}
	switch {
	case optimum.Resolution > resolutionShare*allowed:
		return BeyondFloat64
	case optimum.Grey:
		return GreyRank
	}
	return ""
}
