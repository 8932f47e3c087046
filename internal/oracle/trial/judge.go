package trial

import (
	"fmt"
	"math"
	"reflect"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// Kind names a way of going wrong.
type Kind string

// The kinds of Fault.
const (
	FalseConverged  Kind = "false converged"
	UntruthfulGap   Kind = "untruthful gap"
	WrongAnswer     Kind = "wrong answer"
	UnexpectedError Kind = "unexpected error"
	Panic           Kind = "panic"
	Hang            Kind = "hang"
)

// Fault is a broken promise.
type Fault struct {
	Kind   Kind
	Detail string
}

func (f *Fault) Error() string { return string(f.Kind) + ": " + f.Detail }

func fault(kind Kind, format string, args ...any) *Fault {
	return &Fault{kind, fmt.Sprintf(format, args...)}
}

// An exact fit also converges at a gap under this share of the loss with no coefficients.
const exactFitFloor = 1e-14

// Judge holds a result to what its report claims, at the tolerance that was asked for.
// The rival is any feasible point: the nearer to optimal, the sharper the check.
func Judge(c oracle.Case, result solvers.Result, tol float64, rival oracle.Point) *Fault {
	lambda, report := result.Lambda, result.Report
	at := Point(result, len(c.Columns))
	if sparse := Sparse(at.X); len(result.Coefficients.Index) > 0 && !reflect.DeepEqual(sparse, result.Coefficients) {
		return fault(WrongAnswer, "the coefficients %v are not non-zeros in order", result.Coefficients)
	}
	if !c.Feasible(at) {
		return fault(WrongAnswer, "%v is not feasible", at)
	}
	objective, rounding := c.Objective(lambda, at), c.Rounding(lambda, at)
	if !(math.Abs(report.Objective-objective) <= rounding) {
		return fault(WrongAnswer, "the objective is %.17g, and was reported as %.17g", objective, report.Objective)
	}
	gain := 0.0
	if c.Shape == oracle.Unconstrained {
		gain = c.CoordinateGain(lambda, at)
	}
	converged := report.Status == solvers.Converged
	if report.Gap == nil {
		if lambda > 0 || c.Constrained {
			return fault(WrongAnswer, "no gap was reported")
		}
		// The gradient may be scaled by norms that are not centred, hence the margin.
		if limit := 1e3*tol*tol*c.NullLoss() + rounding; converged && gain > limit {
			return fault(FalseConverged, "one coordinate gains %.3g, over the limit of %.3g", gain, limit)
		}
		return nil
	}
	gap, allowed := *report.Gap, max(tol*report.Objective*(1+1e-12), 1.001*exactFitFloor*c.NullLoss())
	best := c.Objective(lambda, rival) + c.Rounding(lambda, rival)
	excess := max(objective-best, gain) - rounding
	switch {
	case converged && !(max(gap, excess) <= allowed):
		return fault(FalseConverged, "error %.3g and gap %.3g, where F is %.3g", excess, gap, objective)
	case !(gap >= max(excess, 0)) || math.IsInf(gap, 0):
		return fault(UntruthfulGap, "error %.16g and gap %.16g, where F is %.3g", excess, gap, objective)
	}
	return nil
}

// judgeLambdaMax compares λmax with the oracle's, and requires zeros from there up.
func judgeLambdaMax(c oracle.Case, results []solvers.Result) *Fault {
	want, ceiling := c.LambdaMax()
	got := results[0].Report.LambdaMax
	if !(math.Abs(got-want) <= 1e-6*ceiling) {
		return fault(WrongAnswer, "λmax is %.12g, and was reported as %.12g", want, got)
	}
	for j := range c.Columns {
		if c.Alpha == 0 || c.Penalised(j) && (c.Lower[j] > 0 || c.Upper[j] < 0) {
			return nil
		}
	}
	for _, result := range results {
		for _, j := range result.Coefficients.Index {
			if result.Lambda > got+1e-6*ceiling && result.Report.Status == solvers.Converged && c.Penalised(j) {
				return fault(WrongAnswer, "coefficient %d is not zero above λmax", j)
			}
		}
	}
	return nil
}
