package trial

import (
	"reflect"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

const (
	// largeEntries is the size of matrix from which the oracle's own solution takes too long.
	largeEntries = 400_000
	// tightTol gives a rival five digits nearer to the optimum than the default does.
	tightTol = 1e-11
)

// rival returns the oracle's optimum. For a large case it returns a far tighter fit by
// Auto, on which the oracle has checked every column's optimality conditions. The
// solver only proposes that point: every objective and gradient is the oracle's.
func (r *run) rival(result solvers.Result) (oracle.Rival, *Fault) {
	if len(r.Y)*len(r.Columns) < largeEntries || r.Constrained {
		return r.optimum(result), nil
	}
	settings := solvers.Settings{Tol: tightTol, MaxEpochs: promptEpochs, Threads: 1, Start: result.Coefficients}
	tight, err := solveGuarded(0, r.problem, solvers.Lambdas{Values: []float64{result.Lambda}}, settings)
	if err != nil || len(tight) != 1 {
		return oracle.Rival{}, fault(UnexpectedError, "a tighter fit gave %d results and the error %v", len(tight), err)
	}
	rival := r.RivalAt(result.Lambda, Point(tight[0], len(r.Columns)))
	if f := judge(r.Case, tight[0], tightTol, rival); f != nil {
		return rival, fault(f.Kind, "in a tighter fit, %s", f.Detail)
	}
	return rival, nil
}

// optimum searches again from an answer that beats the oracle's own, or that has stalled.
func (r *run) optimum(result solvers.Result) oracle.Rival {
	const clearly = 1 - 1e-9
	best := r.Optimum(result.Lambda)
	doubtful := result.Report.Objective < clearly*best.Objective || result.Report.Status == solvers.Stalled
	if r.Shape == oracle.Unconstrained && doubtful {
		if other := r.OptimumFrom(result.Lambda, Point(result, len(r.Columns))); other.Objective < best.Objective {
			return other
		}
	}
	return best
}

// judgeThreads requires the same bits from one thread as from several.
func (r *run) judgeThreads() *Fault {
	if r.settings.Threads <= 1 {
		return nil
	}
	settings := r.settings
	settings.Threads = 1
	alone, err := solveGuarded(r.Lanes, r.problem, r.lambdas(), settings)
	if len(alone) != len(r.Results) {
		return fault(ThreadsDiffer, "one thread gave %d results of %d, and the error %v", len(alone), len(r.Results), err)
	}
	for k, result := range r.Results {
		alone[k].Report.Seconds = result.Report.Seconds
		if !reflect.DeepEqual(alone[k], result) {
			return fault(ThreadsDiffer, "%d threads differ from one", r.settings.Threads).at(result.Lambda)
		}
	}
	return nil
}
