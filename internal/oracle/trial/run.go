package trial

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"slices"
	"time"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// Solvers lists every solver, with Auto first.
var Solvers = []solvers.Solver{
	solvers.Auto, solvers.APCGAdaptive, solvers.APCG, solvers.APCG0, solvers.APCGTwoStage,
	solvers.APCGTwoStagePlus, solvers.CD, solvers.SAGA, solvers.SVRG, solvers.Katyusha,
}

// Outcome is what came of one run.
type Outcome struct {
	Results []solvers.Result
	Fault   *Fault
	// Refused and Separable are errors that were the right answer.
	Refused, Separable bool
	// Short is the first status other than Converged, if there was one.
	Short solvers.Status
	// MustConverge marks a run of Auto, with the default tolerance and epochs, on a
	// well-posed case: one that is not Extreme, and has a minimiser at each λ.
	MustConverge bool
}

// Draw returns the case and the settings for a seed. Half the runs of Auto have the
// defaults. The other solvers get few epochs, since an unfinished fit must be as truthful
// as any, and so does Auto with a ball or a simplex, which it hands to SAGA, or on an Extreme case.
func Draw(seed uint64, solver solvers.Solver) (oracle.Case, solvers.Settings) {
	c, r := oracle.Generate(seed), rand.New(rand.NewPCG(seed, 0x747269616c))
	s := solvers.Settings{Solver: solver, Seed: seed, Threads: 1}
	if r.IntN(2) == 0 {
		s.Tol = []float64{1e-2, 1e-4, 1e-9, 1e-12}[r.IntN(4)]
		s.MaxEpochs = []int{1, 7, 2000, 2000}[r.IntN(4)]
	}
	if solver != solvers.Auto || c.Shape != oracle.Unconstrained {
		s.MaxEpochs = min(cmp.Or(s.MaxEpochs, 300), 300)
	} else if c.Extreme {
		s.MaxEpochs = cmp.Or(s.MaxEpochs, 2000)
	}
	s.Tuning = tuning(solver, r)
	return c, s
}

// tuning draws parameters that the solver takes, and all that it needs.
func tuning(solver solvers.Solver, r *rand.Rand) (t solvers.Tuning) {
	switch solver {
	case solvers.APCG:
		t.Mu = []float64{1, 0.1, 1e-3}[r.IntN(3)]
	case solvers.APCGTwoStage, solvers.APCGTwoStagePlus:
		t.Mu, t.Restart = []float64{1, 0.1, 1e-3}[r.IntN(3)], r.IntN(3) == 0
	case solvers.SAGA:
		t.Batch = []int{0, 0, 3, 1000}[r.IntN(4)]
	}
	return t
}

// Run solves a case, and judges every result against the oracle's own solution.
func Run(c oracle.Case, settings solvers.Settings) Outcome {
	problem, err := Convert(c)
	if err != nil {
		return Outcome{Fault: fault(UnexpectedError, "%v", err)}
	}
	settings.Start = Sparse(c.Start)
	lambdas := solvers.Lambdas{Values: slices.Clone(c.Ratios), Relative: !c.Constrained}
	var o Outcome
	o.Results, err = solveGuarded(problem, lambdas, settings)
	if errors.As(err, &o.Fault) {
		return o
	}
	auto := cmp.Or(settings.Solver, solvers.Auto) == solvers.Auto
	if _, refused := errors.AsType[*solvers.OptionError](err); refused && !auto {
		return Outcome{Refused: true}
	}
	if before, _ := Convert(c); !reflect.DeepEqual(problem, before) ||
		!reflect.DeepEqual(settings.Start, Sparse(c.Start)) || !slices.Equal(lambdas.Values, c.Ratios) {
		return Outcome{Fault: fault(WrongAnswer, "the caller's slices were changed")}
	}
	o.MustConverge = auto && settings.Tol == 0 && settings.MaxEpochs == 0 && !c.Extreme
	o.Fault = o.judge(c, cmp.Or(settings.Tol, 1e-6), err)
	return o
}

func (o *Outcome) judge(c oracle.Case, tol float64, err error) *Fault {
	for _, result := range o.Results {
		existence := c.Existence(result.Lambda)
		o.MustConverge = o.MustConverge && existence == oracle.Exists
		if result.Report.Status != solvers.Converged {
			o.Short = cmp.Or(o.Short, result.Report.Status)
		} else if existence == oracle.Separable {
			return fault(FalseConverged, "the classes are separable at λ = %g", result.Lambda)
		}
		if f := Judge(c, result, tol, c.Solve(result.Lambda)); f != nil {
			return fault(f.Kind, "%s, at λ = %g", f.Detail, result.Lambda)
		}
	}
	done := len(o.Results)
	switch {
	case errors.Is(err, solvers.ErrSeparable) && done < len(c.Ratios):
		// λmax is zero if no penalised column can help, and then so is every λ.
		lambda := c.Ratios[done]
		if lambdaMax, ceiling := c.LambdaMax(); lambdaMax <= 1e-9*ceiling {
			lambda = 0
		}
		if c.Existence(lambda) == oracle.Exists {
			return fault(UnexpectedError, "the classes overlap, yet: %v", err)
		}
		o.Separable, o.MustConverge = true, false
	case err != nil:
		return fault(UnexpectedError, "%v", err)
	case done != max(len(c.Ratios), 1):
		return fault(WrongAnswer, "%d results for %d values of λ", done, len(c.Ratios))
	case (c.Extreme || o.Short != "") && slices.Contains(c.Factors, 0):
		// λmax has no certificate, and is only as good as the fit of the unpenalised columns.
	case !c.Constrained && c.Existence(1) == oracle.Exists:
		return judgeLambdaMax(c, o.Results)
	}
	return nil
}

// patience is thousands of times what a generated case needs.
const patience = time.Minute

// solveGuarded collects the results, and turns a panic or a hang into a Fault.
func solveGuarded(problem solvers.Problem, lambdas solvers.Lambdas, settings solvers.Settings) ([]solvers.Result, error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var results []solvers.Result
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- fault(Panic, "%v\n%s", cause, debug.Stack())
			}
		}()
		done <- solvers.Solve(ctx, problem, lambdas, settings, func(r solvers.Result) { results = append(results, r) })
	}()
	select {
	case err := <-done:
		return results, err
	case <-time.After(patience):
		return nil, fault(Hang, "no answer in %v", patience)
	}
}
