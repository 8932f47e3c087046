package trial

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"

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
	WrongObjective  Kind = "wrong objective"
	WrongLambdaMax  Kind = "wrong lambda max"
	ThreadsDiffer   Kind = "threads change the result"
	NeedlessStall   Kind = "auto stalled when well posed"
	SlowStall       Kind = "auto slow to stall"
	OutOfEpochs     Kind = "auto out of epochs when well posed"
	UnexpectedError Kind = "unexpected error"
	Panic           Kind = "panic"
	Hang            Kind = "hang"
)

// Kinds lists every Kind, the gravest first.
var Kinds = []Kind{
	FalseConverged, UntruthfulGap, WrongAnswer, WrongObjective, WrongLambdaMax, ThreadsDiffer,
	UnexpectedError, Panic, Hang, OutOfEpochs, NeedlessStall, SlowStall,
}

// Fault is a broken promise.
type Fault struct {
	Kind   Kind
	Detail string
}

func (f *Fault) Error() string { return string(f.Kind) + ": " + f.Detail }

func (f *Fault) at(lambda float64) *Fault { return fault(f.Kind, "%s, at λ = %g", f.Detail, lambda) }

func fault(kind Kind, format string, args ...any) *Fault {
	return &Fault{kind, fmt.Sprintf(format, args...)}
}

const (
	// An exact fit also converges at a gap under this share of the loss with no coefficients.
	exactFitFloor = 1e-14
	// objectivePrecision is how near the reported objective must be to the true one, where
	// the gap is not larger. It is three digits past the default tolerance.
	objectivePrecision = 1e-9
	// With no gap, a fit stops on its gradient, which may be scaled by norms that are not
	// centred. This is the margin for that, on the gain of one coordinate.
	gradientMargin = 1e3
)

// allowedGap is the largest gap that counts as converged. The last factors are for the
// solver's own rounding of each limit.
func allowedGap(nullLoss, tol, objective float64) float64 {
	return max(tol*objective*(1+1e-12), exactFitFloor*nullLoss*1.001)
}

// Judge holds a result to what its report claims, at the tolerance that was asked for.
// The rival is any feasible point: the nearer to optimal, the sharper the check.
func Judge(c oracle.Case, result solvers.Result, tol float64, rival oracle.Point) *Fault {
	return judge(c, result, tol, c.RivalAt(result.Lambda, rival))
}

func judge(c oracle.Case, result solvers.Result, tol float64, rival oracle.Rival) *Fault {
	lambda, report := result.Lambda, result.Report
	at := Point(result, len(c.Columns))
	if f := judgeSparse(result.Coefficients, at); f != nil {
		return f
	}
	if !c.Feasible(at) {
		return fault(WrongAnswer, "%v is not feasible", at)
	}
	m := measures{objective: c.Objective(lambda, at), rounding: c.Rounding(lambda, at)}
	if c.Shape == oracle.Unconstrained {
		m.gain = c.CoordinateGain(lambda, at)
	}
	if report.Gap != nil {
		return cmp.Or(m.judgeGap(report, allowedGap(c.NullLoss(), tol, report.Objective), rival), m.judgeObjective(report, *report.Gap))
	}
	if lambda > 0 || c.Constrained {
		return fault(WrongAnswer, "no gap was reported")
	}
	return m.judgeGapless(report, tol, c.NullLoss(), m.gain, c.RivalAt(lambda, at).Resolution)
}

// judgeGapless allows for the cost of the model's last digits, which there is no gap to carry.
func (m measures) judgeGapless(report solvers.Report, tol, gradientScale, gain, resolution float64) *Fault {
	limit := gradientMargin*tol*tol*gradientScale + m.rounding + resolution
	if report.Status == solvers.Converged && gain > limit {
		return fault(FalseConverged, "one coordinate gains %.3g, over the limit of %.3g", gain, limit)
	}
	return m.judgeObjective(report, resolution)
}

func judgeSparse(c solvers.Coefficients, at oracle.Point) *Fault {
	if len(c.Index) > 0 && !reflect.DeepEqual(Sparse(at.X), c) {
		return fault(WrongAnswer, "the coefficients %v are not non-zeros in order", c)
	}
	return nil
}

// measures is what the oracle finds at a returned model.
type measures struct{ objective, rounding, gain float64 }

func (m measures) judgeGap(report solvers.Report, allowed float64, rival oracle.Rival) *Fault {
	gap := *report.Gap
	excess := max(m.objective-rival.Objective-rival.Ambiguity, m.gain) - m.rounding
	switch {
	case report.Status == solvers.Converged && !(max(gap, excess) <= allowed):
		return fault(FalseConverged, "error %.3g and gap %.3g, where F is %.3g", excess, gap, m.objective)
	case !(gap >= max(excess, 0)) || math.IsInf(gap, 0):
		return fault(UntruthfulGap, "error %.16g and gap %.16g, where F is %.3g", excess, gap, m.objective)
	}
	return nil
}

func (m measures) judgeObjective(report solvers.Report, declared float64) *Fault {
	if !(math.Abs(report.Objective-m.objective) <= max(declared, objectivePrecision*m.objective)+m.rounding) {
		return fault(WrongObjective, "the objective is %.17g, and was reported as %.17g", m.objective, report.Objective)
	}
	return nil
}

// judgeLambdaMax compares λmax with the oracle's, and requires zeros from there up.
func (r *run) judgeLambdaMax() *Fault {
	c, results := r.Case, r.Results
	got := results[0].Report.LambdaMax
	if !r.truth.AcceptsLambdaMax(got) {
		return fault(WrongLambdaMax, "λmax is %.12g, and was reported as %.12g", r.truth.lambdaMax(), got)
	}
	for j := range c.Columns {
		if c.Alpha == 0 || c.Penalised(j) && (c.Lower[j] > 0 || c.Upper[j] < 0) {
			return nil
		}
	}
	for _, result := range results {
		if result.Lambda <= got || result.Report.Status != solvers.Converged {
			continue
		}
		for _, output := range outputs(result) {
			if k := slices.IndexFunc(output.Coefficients.Index, c.Penalised); k >= 0 {
				return fault(WrongAnswer, "coefficient %d is not zero above λmax", output.Coefficients.Index[k])
			}
		}
	}
	return nil
}
