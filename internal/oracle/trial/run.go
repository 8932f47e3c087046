package trial

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"runtime/debug"
	"slices"
	"time"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// Outcome is what came of one run.
type Outcome struct {
	Results []solvers.Result
	// Rivals holds what each result was measured against, up to the first fault.
	Rivals []oracle.Rival
	Fault  *Fault
	// Refused and Separable are errors that were the right answer.
	Refused, Separable bool
	// Short is the first status other than Converged, if there was one.
	Short solvers.Status
	// MustConverge marks a run of Auto, with the default tolerance and epochs, on a
	// well-posed case: one that is not Extreme, and has a minimiser at each λ. It is
	// unset again if the run stalled with an Excuse.
	MustConverge bool
	Excuse       Excuse
	// SolverTime is the part of the run that the solver took to give Results.
	SolverTime time.Duration
}

// run is a case, with the settings to solve it by.
type run struct {
	oracle.Case
	settings solvers.Settings
	problem  solvers.Problem
	truth    truth
	Outcome
}

// truth is the oracle for one kind of case.
type truth interface {
	Existence(lambda float64) oracle.Existence
	NullLoss() float64
	AcceptsLambdaMax(value float64) bool
	lambdaMax() float64
	// gradientScale is the loss that a gradient as large as its yardstick would gain.
	gradientScale() float64
	// convert states the case in fresh slices, and also returns those that the matrix borrows.
	convert() (problem solvers.Problem, borrowed any, err error)
	// start gives the settings the case's warm start, in fresh slices.
	start(solvers.Settings) solvers.Settings
	// judge holds a result to its report, and adds what it was measured against to the run's Rivals.
	judge(*run, solvers.Result, oracle.Existence) *Fault
	// own makes a rival of a result, or of a minimiser near it.
	own(solvers.Result) oracle.Rival
}

const defaultTol = 1e-6

// Run solves a case, and judges every result against the oracle's own solution.
func Run(c oracle.Case, settings solvers.Settings) Outcome {
	return runAgainst(lassoTruth{c}, c, settings)
}

func runAgainst(t truth, c oracle.Case, settings solvers.Settings) Outcome {
	problem, borrowed, err := t.convert()
	if err != nil {
		return Outcome{Fault: fault(UnexpectedError, "%v", err)}
	}
	settings = t.start(settings)
	r := run{Case: c, settings: settings, problem: problem, truth: t}
	lambdas, started := r.lambdas(), time.Now()
	r.Results, err = solveGuarded(c.Lanes, problem, lambdas, settings)
	r.SolverTime = time.Since(started)
	if errors.As(err, &r.Fault) {
		return r.Outcome
	}
	if _, refused := errors.AsType[*solvers.OptionError](err); refused && !r.auto() {
		return Outcome{Refused: true}
	}
	before, lent, _ := t.convert()
	before.X = problem.X // which may have converted itself
	if !reflect.DeepEqual(problem, before) || !reflect.DeepEqual(borrowed, lent) ||
		!reflect.DeepEqual(settings, t.start(settings)) || !slices.Equal(lambdas.Values, c.Ratios) {
		return Outcome{Fault: fault(WrongAnswer, "the caller's slices were changed")}
	}
	r.Fault = r.judgeAll(err)
	return r.Outcome
}

func (r *run) lambdas() solvers.Lambdas {
	return solvers.Lambdas{Values: slices.Clone(r.Ratios), Relative: !r.Constrained}
}

func (r *run) auto() bool { return cmp.Or(r.settings.Solver, solvers.Auto) == solvers.Auto }

func (r *run) tol() float64 { return cmp.Or(r.settings.Tol, defaultTol) }

// judgeAll looks for untruths first, so that a run that also stops short is known by the graver fault.
func (r *run) judgeAll(err error) *Fault {
	// Every λ above zero leaves the same directions open.
	penalised := r.truth.Existence(1)
	existence := make([]oracle.Existence, len(r.Results))
	r.MustConverge = r.defaultAuto()
	for k, result := range r.Results {
		if existence[k] = penalised; result.Lambda == 0 {
			existence[k] = r.truth.Existence(0)
		}
		r.MustConverge = r.MustConverge && existence[k] == oracle.Exists
		if result.Report.Status != solvers.Converged {
			r.Short = cmp.Or(r.Short, result.Report.Status)
		}
	}
	for k, result := range r.Results {
		if f := r.truth.judge(r, result, existence[k]); f != nil {
			return f.at(result.Lambda)
		}
	}
	return cmp.Or(r.judgeEnding(err, penalised), r.judgeThreads(), r.judgeStatuses(existence))
}

// judgeEnding checks the error, the number of results and λmax.
func (r *run) judgeEnding(err error, penalised oracle.Existence) *Fault {
	done := len(r.Results)
	switch {
	case errors.Is(err, solvers.ErrSeparable) && done < len(r.Ratios):
		if penalised == oracle.Exists && (!r.maybeUnpenalised(r.Ratios[done]) || r.truth.Existence(0) == oracle.Exists) {
			return fault(UnexpectedError, "the classes overlap, yet: %v", err)
		}
		r.Separable, r.MustConverge = true, false
	case err != nil:
		return fault(UnexpectedError, "%v", err)
	case done != max(len(r.Ratios), 1):
		return fault(WrongAnswer, "%d results for %d values of λ", done, len(r.Ratios))
	}
	if done == 0 || r.Constrained || penalised != oracle.Exists {
		return nil
	}
	// Only a cancellation may cut short the fit of the unpenalised columns.
	if status := r.Results[0].Report.Status; status == solvers.Interrupted || status == solvers.Timeout {
		return nil
	}
	return r.judgeLambdaMax()
}

// maybeUnpenalised reports whether λ may be zero. λmax is zero if no penalised column can
// help, and then so is every λ.
func (r *run) maybeUnpenalised(ratio float64) bool { return ratio == 0 || r.truth.AcceptsLambdaMax(0) }

// patience is dozens of times what the largest generated case needs.
const patience = time.Minute

// solveGuarded collects the results, and turns a panic or a hang into a Fault.
func solveGuarded(lanes int, problem solvers.Problem, lambdas solvers.Lambdas, settings solvers.Settings) ([]solvers.Result, error) {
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
		collect := func(r solvers.Result) { results = append(results, r) }
		if lanes > 0 {
			done <- solveInLanes(ctx, lanes, problem, lambdas, settings, collect)
		} else {
			done <- solvers.Solve(ctx, problem, lambdas, settings, collect)
		}
	}()
	select {
	case err := <-done:
		return results, err
	case <-time.After(patience):
		return nil, fault(Hang, "no answer in %v", patience)
	}
}
