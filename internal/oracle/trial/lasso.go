package trial

import (
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// lassoTruth is the truth for squared and logistic loss under the elastic net or a constraint.
type lassoTruth struct{ oracle.Case }

func (t lassoTruth) lambdaMax() float64 {
	value, _ := t.LambdaMax()
	return value
}

func (t lassoTruth) gradientScale() float64 { return t.NullLoss() }

func (t lassoTruth) convert() (solvers.Problem, any, error) { return convert(t.Case) }

func (t lassoTruth) start(s solvers.Settings) solvers.Settings {
	s.Start = Sparse(t.Start)
	return s
}

func (t lassoTruth) own(result solvers.Result) oracle.Rival {
	return t.RivalAt(result.Lambda, Point(result, len(t.Columns)))
}

func (lassoTruth) judge(r *run, result solvers.Result, existence oracle.Existence) *Fault {
	if result.Report.Status == solvers.Converged && existence == oracle.Separable &&
		r.WithoutSaturated(Point(result, len(r.Columns))).Existence(result.Lambda) == oracle.Separable {
		return fault(FalseConverged, "the classes are separable")
	}
	rival, f := r.rival(result)
	if f != nil {
		return f
	}
	r.Rivals = append(r.Rivals, rival)
	return judge(r.Case, result, r.tol(), rival)
}
