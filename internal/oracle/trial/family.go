package trial

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// RunFamily is Run for a case of any loss and penalty.
func RunFamily(c oracle.FamilyCase, settings solvers.Settings) Outcome {
	t := newFamilyTruth(c)
	o := runAgainst(t, c.Case, settings)
	if f := o.Fault; f != nil && f.Kind == UnexpectedError && strings.Contains(f.Detail, "overflows") && t.Overflows() {
		return Outcome{Refused: true}
	}
	return o
}

// familyTruth is the truth for any loss and penalty.
type familyTruth struct {
	oracle.Family
	drawn            oracle.FamilyCase
	nullLoss, curved float64
}

func newFamilyTruth(c oracle.FamilyCase) familyTruth {
	t := familyTruth{Family: c.Whole(), drawn: c}
	t.nullLoss, t.curved = t.Yardsticks()
	return t
}

func (t familyTruth) NullLoss() float64 { return t.nullLoss }

func (t familyTruth) gradientScale() float64 { return t.curved }

func (t familyTruth) lambdaMax() float64 { return t.LambdaMax() }

func (t familyTruth) convert() (solvers.Problem, any, error) {
	p, borrowed, err := convert(t.drawn.Case)
	p.Loss, p.Outputs = solvers.Loss(t.Loss), t.Outputs()
	p.Y, p.Offsets = slices.Concat(t.Y...), unlessAll(0, slices.Concat(t.Offsets...))
	p.HuberDelta, p.Events = t.Delta, slices.Clone(t.Events)
	p.Groups, p.Within, p.Joint = slices.Clone(t.Groups), t.Within, t.Joint
	if t.Efron {
		p.Ties = solvers.Efron
	}
	return p, borrowed, err
}

func (t familyTruth) start(s solvers.Settings) solvers.Settings {
	s.Starts = nil
	for _, start := range t.drawn.Starts {
		s.Starts = append(s.Starts, Sparse(start))
	}
	return s
}

func (t familyTruth) own(result solvers.Result) oracle.Rival {
	rival, _ := t.Optimum(result.Lambda, Points(result, len(t.Base.Columns)))
	return rival
}

func (t familyTruth) judge(r *run, result solvers.Result, existence oracle.Existence) *Fault {
	lambda, report, at := result.Lambda, result.Report, Points(result, len(r.Columns))
	for k, output := range outputs(result) {
		if f := judgeSparse(output.Coefficients, at[k]); f != nil {
			return f
		}
	}
	if !t.Feasible(at) {
		return fault(WrongAnswer, "%v is not feasible", at)
	}
	if report.Status == solvers.Converged && existence == oracle.Separable && t.ExistenceBeside(lambda, at) == oracle.Separable {
		return fault(FalseConverged, "there is no minimiser")
	}
	var m measures
	m.objective, m.rounding = t.Objective(lambda, at)
	rival := t.own(result)
	r.Rivals = append(r.Rivals, rival)
	if report.Gap != nil {
		return cmp.Or(m.judgeGap(report, allowedGap(t.NullLoss(), r.tol(), report.Objective), rival), m.judgeObjective(report, *report.Gap))
	}
	if lambda > 0 {
		return fault(WrongAnswer, "no gap was reported")
	}
	gain, resolution := t.CoordinateGain(at)
	return m.judgeGapless(report, r.tol(), t.curved, gain, resolution)
}
