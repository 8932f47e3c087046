package solvers

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/lariat-go/lariat/kernels"
)

const (
	defaultTol       = 1e-6
	defaultMaxEpochs = 100_000
	// A fit whose objective is under exactFit of the null model's also converges when its
	// gap is under roundingFloor of the null model's, since its F* may be zero.
	exactFit      = 1e-6
	roundingFloor = 1e-14
)

// Solve minimises the problem at each λ in turn, and passes each result to each. With a
// Constraint, give no λ: there is one result.
//
// A fit that stops short is not an error; its Status says why. After a timeout or a
// cancellation the remaining λ are skipped, so each is always called at least once
// unless there is an error.
func Solve(ctx context.Context, problem Problem, lambdas Lambdas, settings Settings, each func(Result)) error {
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
	values, err := d.prepare(lambdas)
	if err != nil {
		return err
	}
	d.started = started
	for k, lambda := range values {
		d.remaining = len(values) - k - 1
		result, err := d.solve(lambda)
		if err != nil {
			return err
		}
		each(result)
		if status := result.Report.Status; status == Timeout || status == Interrupted {
			break
		}
		d.started = time.Now()
	}
	return nil
}

// An algorithm moves the driver's point, and does nothing else.
type algorithm interface {
	// begin readies it to go on from the point, which c certifies, at a new λ.
	begin(c *certificate) error
	// advance steps until a certificate is worth its cost, or the budget is exhausted.
	advance(c *certificate) error
	// mu returns the ratio μ/L in use, or 0.
	mu() float64
}

// driver owns stopping, cancellation, progress and the certificate.
type driver struct {
	settings  Settings
	solver    *solverSpec
	algorithm algorithm
	kernels   string
	point     *point
	scanner   *scanner
	dual      dualSum
	budget    budget
	random    random
	settler   *inner // minimises over the free members
	polisher  *surrogate
	set       *feasibleSet // nil unless the constraint needs a projection

	lambda, lambdaMax float64
	remaining         int // values of λ after this one
	gapless           bool
	pinned            bool // a penalised column's bounds exclude zero
	// undecided marks a logistic problem that may yet have no minimiser.
	undecided bool
	started   time.Time
}

func newDriver(ctx context.Context, problem *Problem, settings Settings) (*driver, error) {
	d := &driver{settings: settings, random: newRandom(settings.Seed)}
	var err error
	if d.kernels, err = kernels.Active(); err != nil {
		return nil, err
	}
	if err = problem.check(); err != nil {
		return nil, err
	}
	_, cols := problem.X.Dims()
	if err = settings.check(cols); err != nil {
		return nil, err
	}
	if d.solver, err = chooseSolver(problem, &settings); err != nil {
		return nil, err
	}
	t, err := newTask(problem, settings.Threads)
	if err != nil {
		return nil, err
	}
	d.settings.Tol = cmp.Or(settings.Tol, defaultTol)
	d.budget = budget{ctx: ctx, limit: float64(cmp.Or(settings.MaxEpochs, defaultMaxEpochs))}
	d.point = newPoint(t)
	d.scanner = newScanner(d.point)
	return d, nil
}

// solve runs the algorithm at one λ until its certificate is good enough.
func (d *driver) solve(lambda float64) (Result, error) {
	p := d.point
	d.setLambda(lambda)
	if lambda == 0 {
		decided, err := d.checkSeparation(0, d.budget.limit)
		if err != nil {
			return Result{}, err
		}
		d.undecided = !decided
	}
	var progress record
	var best snapshot
	for {
		c, err := d.certify()
		if err != nil {
			return Result{}, err
		}
		progress.note([3]float64{c.objective, c.gap, c.stationarity})
		status := d.status(c, &progress)
		if d.solver.averages && d.budget.epochs > 0 && status != "" {
			if c, err = d.polish(c, &best); err != nil {
				return Result{}, err
			}
			// Polishing mends a point that has diverged, but not the algorithm.
			if after := d.status(c, &progress); after != "" || status != Stalled {
				status = after
			}
		}
		if status == Stalled {
			if c = d.refine(c); d.converged(c) {
				status = Converged
			}
		}
		d.report(c)
		if status != "" {
			return d.result(c, status), nil
		}
		if d.solver.averages {
			best.keep(p, c.objective)
		}
		if progress.checks == 1 {
			if err := d.begin(c); err != nil {
				return Result{}, err
			}
		}
		if err := d.algorithm.advance(c); err != nil {
			return Result{}, err
		}
	}
}

func (d *driver) begin(c *certificate) error {
	if d.algorithm == nil {
		d.algorithm = d.solver.build(d)
	}
	return d.algorithm.begin(c)
}

func (d *driver) setLambda(lambda float64) {
	p := d.point
	d.lambda, d.budget.epochs = lambda, 0
	p.setLambda(lambda)
	if d.nullAt(lambda) && peak(p.x[p.free:]) > 0 {
		clear(p.x[p.free:])
		p.moved()
	}
	d.gapless = lambda == 0 && !p.penalty.bounded(p.cols)
}

// status returns why the fit ends at this certificate, or "" if it goes on.
func (d *driver) status(c *certificate, progress *record) Status {
	if d.converged(c) {
		return Converged
	}
	if status := d.budget.status(); status != "" {
		return status
	}
	if !finite(c.objective) || progress.stuck(d.solver.patience) {
		return Stalled
	}
	return ""
}

func (d *driver) converged(c *certificate) bool {
	null := d.point.nullValue
	if c.gapless {
		return finite(c.objective) && c.stationarity <= d.stationarityGoal() && !d.undecided
	}
	return finite(c.objective) && c.gap <= d.settings.Tol*c.objective ||
		c.gap <= roundingFloor*null && c.objective <= exactFit*null
}

// stationarityGoal is where a problem with no duality gap stops.
func (d *driver) stationarityGoal() float64 {
	return d.settings.Tol * math.Sqrt(2*d.point.nullValue)
}

func (d *driver) report(c *certificate) {
	if d.settings.Progress == nil {
		return
	}
	progress := Progress{
		Lambda: d.lambda, Epochs: d.budget.epochs, Seconds: time.Since(d.started).Seconds(),
		Objective: c.objective / d.point.totalWeight, Gap: d.publicGap(c), NonZeros: d.point.nonZeros(),
	}
	if d.algorithm != nil {
		progress.Mu = d.algorithm.mu()
	}
	d.settings.Progress(progress)
}

func (d *driver) publicGap(c *certificate) *float64 {
	if c.gapless {
		return nil
	}
	return new(c.gap / d.point.totalWeight)
}

func (d *driver) result(c *certificate, status Status) Result {
	r := Result{Lambda: d.lambda}
	r.Intercept, r.Coefficients = d.point.export()
	r.Report = Report{
		Solver: d.solver.name, Status: status,
		Objective: c.objective / d.point.totalWeight, Gap: d.publicGap(c), LambdaMax: d.lambdaMax,
		Epochs: d.budget.epochs, Seconds: time.Since(d.started).Seconds(), Kernels: d.kernels,
	}
	return r
}
