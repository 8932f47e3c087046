package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/solvers"
)

// outputs is the number of responses or classes.
func (p *problem) outputs() int {
	if p.family == nil {
		return 1
	}
	return max(p.family.Outputs, 1)
}

// familyFields is what a request to a peer says of the family, if there is one.
func (p *problem) familyFields() string {
	f := p.family
	if f == nil {
		return ""
	}
	var responses []float64
	if len(f.Y) > len(p.Y) {
		responses = f.Y
	}
	return fmt.Sprintf("\tpenalty=%s\tdelta=%g\twithin=%g\toutputs=%d\tresponses=%s\tevents=%s\toffsets=%s\tgroups=%s",
		p.origin.Family.Penalty, f.HuberDelta, f.Within, p.outputs(), spaced(responses), spaced(f.Events), spaced(f.Offsets), spaced(f.Groups))
}

// solveFamily is one whole call of package solvers. With an error, it returns the models that there are.
func (p *problem) solveFamily(ctx context.Context, options lariat.Options) (models []model, err error) {
	settings := solvers.Settings{Tol: options.Tol, Threads: options.Threads, Timeout: options.Timeout, MaxEpochs: options.MaxEpochs}
	if settings.Tol == 0 {
		settings.Tol = p.target() // the defaults of Fit and Path
	}
	var stopped error
	err = solvers.Solve(ctx, *p.family, solvers.Lambdas{Values: p.Lambdas}, settings, func(r solvers.Result) {
		if r.Report.Status != solvers.Converged {
			stopped = fmt.Errorf("at λ = %g the fit ended as %s", r.Lambda, r.Report.Status)
		}
		if r.Outputs == nil {
			r.Outputs = []solvers.Output{{Intercept: r.Intercept, Coefficients: r.Coefficients}}
		}
		for _, o := range r.Outputs {
			models = append(models, model{step: slices.Index(p.Lambdas, r.Lambda), intercept: o.Intercept, index: o.Coefficients.Index, value: o.Coefficients.Value})
		}
	})
	if err == nil {
		err = stopped
	}
	return joinOutputs(models, p.outputs()), err
}

// familyModes lists the ways in which a peer can be the best on a problem that has a family.
func (p *problem) familyModes(peer string) []mode {
	f := p.origin.Family
	is := func(loss solvers.Loss, penalty races.Penalty) bool { return f.Loss == loss && f.Penalty == penalty }
	multitask, classesApart := is(solvers.Squared, races.Joint), is(solvers.Multinomial, races.L1)
	switch {
	case peer == "glmnet" && classesApart && p.Kind == workload.Single:
		return append([]mode{{name: "naive", warm: true, fine: true}}, p.alsoWarm(modes("naive"))...)
	case peer == "glmnet" && !f.Grouped() && f.Loss != solvers.Huber:
		return p.alsoWarm(modes("naive"))
	case peer == "adelie" && is(solvers.Squared, races.Group):
		return p.alsoWarm(append(p.gramModes("covariance"), p.eitherLayout("naive")...))
	case peer == "adelie" && (f.Loss == solvers.Cox || f.Penalty == races.Joint):
		return p.alsoWarm(modes(when(p.Dense(), "centred"), "naive")) // for these it does not centre the columns itself
	case peer == "adelie" && f.Penalty != races.SparseGroup && f.Loss != solvers.Huber && !classesApart:
		return p.alsoWarm(p.eitherLayout("naive"))
	case peer == "skglm":
		return p.skglmFamilyModes()
	case peer == "glum" && is(solvers.Poisson, races.L1):
		return p.glumModes()
	case peer == "scikit-learn" && multitask:
		return p.onlyDense("random", "cyclic")
	case peer == "scikit-learn" && classesApart:
		return modes(when(p.Kind == workload.Single, "saga")) // along a grid it crawls
	case peer == "celer" && multitask:
		return p.onlyDense("prune")
	case peer == "celer" && is(solvers.Squared, races.Group):
		return p.eitherLayout("prune")
	}
	return nil
}

func (p *problem) skglmFamilyModes() []mode {
	switch f := p.origin.Family; {
	case f.Loss == solvers.Multinomial:
		return nil
	case f.Loss == solvers.Huber || f.Penalty == races.Joint:
		return modes("anderson")
	case !f.Grouped():
		return modes("newton")
	case f.Loss == solvers.Squared:
		return p.eitherLayout("anderson")
	default: // its other losses for groups take only dense data
		return p.onlyDense(when(f.Penalty == races.Group, "newton"), when(f.Loss == solvers.Logistic, "anderson"))
	}
}
