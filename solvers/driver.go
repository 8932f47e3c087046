package solvers

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/paper"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/summary"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/kernels"
)

// Solve minimises the problem at each λ in turn, and passes each result to each. With a
// Constraint, give no λ: there is one result.
//
// A fit that stops short is not an error; its Status says why. After a timeout or a
// cancellation the remaining λ are skipped, so each is always called at least once
// unless there is an error.
func Solve(ctx context.Context, problem Problem, lambdas Lambdas, settings Settings, each func(Result)) error {
	if ctx == nil || each == nil {
		return errors.New("the context, or the function for the results, is nil")
	}
	started := time.Now()
	if settings.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, settings.Timeout)
		defer cancel()
	}
	if err := lambdas.check(problem.Constraint != nil); err != nil {
		return err
	}
	d, err := newDriver(ctx, &problem, settings)
	if err != nil {
		return err
	}
	d.started = started
	return d.solvePath(lambdas, each)
}

// An algorithm moves the driver's point, and does nothing else.
type algorithm interface {
	// Begin readies it to go on from the point, at a new λ that so many others will follow.
	Begin(lambdas int) error
	// Advance steps until a certificate is worth its cost, or the budget is exhausted.
	// It may return effort.ErrNoProgress.
	Advance(*certify.Certificate) error
	// Mu returns the ratio μ/L in use, or 0.
	Mu() float64
}

// driver owns stopping, cancellation and progress.
type driver struct {
	settings   Settings
	constraint *Constraint
	solver     *solverSpec
	kernels    string
	tolerance  float64

	point      *iterate.Point
	certifier  *certify.Certifier
	algorithm  algorithm
	budget     effort.Budget
	random     random.Source
	projection projection
	plan       summary.Plan

	lambda, lambdaMax float64
	pinned            bool // a penalised column's bounds exclude zero
	started           time.Time
}

func newDriver(ctx context.Context, problem *Problem, settings Settings) (*driver, error) {
	d := &driver{settings: settings, constraint: problem.Constraint, random: random.New(settings.Seed)}
	var err error
	if d.kernels, err = kernels.Active(); err != nil {
		return nil, err
	}
	if err = problem.check(); err != nil {
		return nil, err
	}
	_, cols := problem.X.Dims()
	if err = settings.check(cols, problem.outputs()); err != nil {
		return nil, err
	}
	if d.solver, err = chooseSolver(problem, &settings); err != nil {
		return nil, err
	}
	if d.point, err = problem.origin(settings.Threads, lanes.From(ctx)); err != nil {
		return nil, err
	}
	d.budget = effort.Budget{Context: ctx, Limit: float64(cmp.Or(settings.MaxEpochs, effort.DefaultEpochs))}
	d.tolerance = cmp.Or(settings.Tol, certify.DefaultTolerance)
	d.certifier = certify.New(d.point, d.tolerance, &d.budget, d.random)
	return d, nil
}

// solve runs the algorithm until its certificate is good enough. So many λ are still to come.
func (d *driver) solve(remaining int) (*certify.Certificate, Status, error) {
	var trend effort.Trend
	finisher := paper.Finisher{Run: d.run()}
	for {
		c, err := d.certify()
		if err != nil {
			return nil, "", err
		}
		trend.Note(c.Objective, c.Gap, c.Assessment.Stationarity)
		status := d.status(c, &trend)
		if d.solver.averages && d.budget.Epochs > 0 && status != "" {
			if status != Converged {
				finisher.Rewind(c.Objective)
			}
			finisher.FinalSweep()
			if c, err = d.certify(); err != nil {
				return nil, "", err
			}
			// The sweep mends a point that has diverged, but not the algorithm.
			if after := d.status(c, &trend); after != "" || status != Stalled {
				status = after
			}
		}
		if d.certifier.Summary != nil && (status == Stalled || c.Coarse && status == "") {
			if err := cmp.Or(d.leaveSummary(d.lambda), d.setLambda(d.lambda)); err != nil {
				return nil, "", err
			}
			return d.solve(remaining)
		}
		if status == Stalled {
			if c, err = d.certifier.Sharpen(c); err != nil {
				return nil, "", err
			}
			if d.certifier.Converged(c) {
				status = Converged
			}
		}
		d.report(c)
		if status != "" {
			return c, status, nil
		}
		if d.solver.averages {
			finisher.Note(c.Objective)
		}
		if trend.Checks() == 1 {
			if d.algorithm == nil {
				d.algorithm = d.solver.build(d)
			}
			if err := d.algorithm.Begin(remaining); err != nil {
				return nil, "", err
			}
		}
		if err := d.algorithm.Advance(c); errors.Is(err, effort.ErrNoProgress) {
			trend.End()
		} else if err != nil {
			return nil, "", err
		}
	}
}

func (d *driver) certify() (*certify.Certificate, error) {
	c, err := d.certifier.Certify()
	return c, cmp.Or(err, d.projection.err)
}

// status returns why the fit ends at this certificate, or "" if it goes on.
func (d *driver) status(c *certify.Certificate, trend *effort.Trend) Status {
	switch err := d.budget.Context.Err(); {
	case d.certifier.Converged(c):
		return Converged
	case errors.Is(err, context.DeadlineExceeded):
		return Timeout
	case err != nil:
		return Interrupted
	case d.budget.Epochs >= d.budget.Limit:
		return MaxEpochs
	case !vec.Finite(c.Objective) || trend.Stuck(d.solver.patience) || d.lambda > 0 && d.nullAt(d.lambda):
		return Stalled
	}
	return ""
}
