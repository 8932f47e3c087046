package solvers_test

import (
	"context"
	"testing"
	"time"

	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

func TestAnEarlyStopKeepsTheBestModelWithItsRealGap(t *testing.T) {
	c := gaussianCase(9, 60, 150, 0.3, 2)
	problem, lambdas := converted(t, c), ratiosOf(0.02, 0.01)
	const tol = 1e-13
	optimum := trial.Point(mustConverge(t, problem, ratiosOf(0.02), solvers.Settings{Tol: 1e-11})[0], len(c.Columns))
	// Each of these stops a fit after it has made some progress.
	stops := map[solvers.Status]func(*solvers.Settings, context.CancelFunc){
		solvers.MaxEpochs: func(s *solvers.Settings, _ context.CancelFunc) { s.MaxEpochs = 9 },
		solvers.Interrupted: func(s *solvers.Settings, cancel context.CancelFunc) {
			s.Progress = func(p solvers.Progress) {
				if p.Epochs > 8 {
					cancel()
				}
			}
		},
	}
	for _, solver := range trial.Solvers {
		for status, arrange := range stops {
			t.Run(string(solver)+"/"+string(status), func(t *testing.T) {
				ctx, cancel := context.WithCancel(t.Context())
				defer cancel()
				_, drawn := trial.Draw(1, solver)
				settings := solvers.Settings{Solver: solver, Tol: 1e-18, Tuning: drawn.Tuning}
				arrange(&settings, cancel)
				results, err := collectResults(ctx, problem, lambdas, settings)
				if err != nil {
					t.Fatal(err)
				}
				r := results[0]
				if r.Report.Status != status || (len(results) == 1) != (status == solvers.Interrupted) {
					t.Errorf("%d results, the first %s", len(results), r.Report.Status)
				}
				if status == solvers.MaxEpochs && r.Report.Epochs > 12 {
					t.Errorf("ran %g epochs", r.Report.Epochs)
				}
				if fault := trial.Judge(c, r, tol, optimum); fault != nil {
					t.Error(fault)
				}
				if null := c.NullLoss(); r.Report.Objective > 0.9*null {
					t.Errorf("the objective is %g, and was %g at the start", r.Report.Objective, null)
				}
				if kept := len(r.Coefficients.Index); kept > 120 {
					t.Errorf("%d of 150 coefficients are not zero", kept)
				}
			})
		}
	}
}

func TestAStopBeforeTheFirstStepStillAnswers(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, cancel := context.WithDeadline(t.Context(), time.Time{})
	defer cancel()
	for _, logistic := range []bool{false, true} {
		c := smallCase(logistic)
		c.Factors[4] = 0
		for _, test := range []struct {
			ctx     context.Context
			timeout time.Duration
			want    solvers.Status
		}{{cancelled, 0, solvers.Interrupted}, {expired, 0, solvers.Timeout}, {t.Context(), time.Nanosecond, solvers.Timeout}} {
			results, err := collectResults(test.ctx, converted(t, c), ratiosOf(0.1, 0.01), solvers.Settings{Timeout: test.timeout})
			if err != nil || len(results) != 1 || results[0].Report.Status != test.want {
				t.Fatalf("want one result with %s, got %+v, %v", test.want, results, err)
			}
			if fault := trial.Judge(c, results[0], 1e-6, c.Solve(results[0].Lambda)); fault != nil {
				t.Error(fault)
			}
		}
	}
}

func TestAToleranceBeyondRoundingStalls(t *testing.T) {
	for _, solver := range []solvers.Solver{solvers.Auto, solvers.APCGAdaptive, solvers.CD} {
		o := trial.Run(smallCase(false), solvers.Settings{Solver: solver, Tol: 1e-20})
		if o.Fault != nil || o.Short != solvers.Stalled {
			t.Fatalf("%s: fault %v, status %q", solver, o.Fault, o.Short)
		}
		if report := o.Results[0].Report; *report.Gap > 1e-13*report.Objective {
			t.Errorf("%s stalled early, at a gap of %g", solver, *report.Gap)
		}
	}
}

func TestEveryProgressReportIsTruthful(t *testing.T) {
	for _, logistic := range []bool{false, true} {
		c := gaussianCase(10, 50, 80, 0.3, 1)
		if logistic {
			classify(&c)
		}
		var reports []solvers.Progress
		settings := solvers.Settings{Progress: func(p solvers.Progress) { reports = append(reports, p) }}
		r := mustConverge(t, converted(t, c), ratiosOf(0.02), settings)[0]
		best := c.Objective(r.Lambda, c.Solve(r.Lambda))
		for _, p := range reports {
			if p.Objective-best > *p.Gap+1e-14*best {
				t.Errorf("epoch %g: error %g, gap %g", p.Epochs, p.Objective-best, *p.Gap)
			}
		}
		if last := reports[len(reports)-1]; last.Objective != r.Report.Objective || last.NonZeros != len(r.Coefficients.Index) {
			t.Errorf("the last report %+v is not the result %+v", last, r.Report)
		}
	}
}
