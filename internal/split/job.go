// Package split fits a matrix whose parts are held by other processes. It serves the C library, for
// Python's Dask estimators.
//
// [Fit] runs on the client, and knows the parts only by asking them all one question at a time.
// Workers call [Answer] and [Merge]. Messages are opaque, so the transport does no arithmetic.
package split

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/solvers"
)

// Job is a problem whose columns all have one penalty. Its fields mean what those of package
// solvers do, and the caller has checked their ranges.
type Job struct {
	Loss                  solvers.Loss
	L1Ratio               float64
	NoIntercept, Positive bool
	Lambdas               []float64 // they must not rise
	Relative              bool
	Tol                   float64
	MaxEpochs, Threads    int
}

// Cluster is the way to the parts.
type Cluster struct {
	// Ask returns the merged answer of every part.
	Ask func(question []byte) ([]byte, error)
	// Y and Weights are given if the parts are runs of columns.
	Y, Weights []float64
	// Tell, if not nil, is called after each round that gives a certificate.
	Tell func(Progress)
}

// Progress is the state of the λ that is next to finish.
type Progress struct {
	Round                  int
	Lambda, Objective, Gap float64
	Columns, Entries       int // the working set, and what has been fetched of it
}

// Fit returns a result for each λ. Rounds counts the times that the parts were read: all the
// questions to rows, and the scans of columns.
func Fit(ctx context.Context, job Job, cluster Cluster) (results []solvers.Result, rounds int, err error) {
	return (&task{Job: job, cluster: cluster, ctx: ctx, gramLimit: gram.Limit}).run()
}

// task is what the driver shares with the way that the matrix is split.
type task struct {
	Job
	cluster   Cluster
	ctx       context.Context
	gramLimit int

	rounds int
	null   float64 // the null model's loss
}

func (t *task) run() (results []solvers.Result, rounds int, err error) {
	family := slices.IndexFunc(loss.Families, func(f *loss.Family) bool { return f.Name == string(cmp.Or(t.Loss, solvers.Squared)) })
	if family < 0 || loss.Families[family].Total == nil {
		return nil, 0, fmt.Errorf("%s loss cannot be fitted in parts", t.Loss)
	}
	if len(t.Lambdas) == 0 || !(slices.Min(t.Lambdas) > 0) {
		return nil, 0, errors.New("a fit in parts needs every λ to be above 0, since otherwise it has no gap")
	}
	sums := rows{ask: t.ask, family: loss.Families[family], intercept: !t.NoIntercept}
	d := driver{task: t, split: &byRows{task: t, rows: sums}}
	if t.cluster.Y != nil {
		d.split = &byColumns{task: t, held: sums, part: Part{Y: t.cluster.Y, Weights: t.cluster.Weights}}
	}
	err = d.walk()
	return d.results, t.rounds, err
}

func (t *task) ask(q *question) (*answer, error) {
	if err := t.ctx.Err(); err != nil {
		return nil, err
	}
	if q.kind != askFetch {
		t.rounds++
	}
	data, err := t.cluster.Ask(encode(q))
	if err != nil {
		return nil, err
	}
	a := new(answer)
	return a, decode(data, a)
}

func (t *task) tolerance() float64 { return cmp.Or(t.Tol, certify.DefaultTolerance) }

func (t *task) goal(objective float64) float64 { return certify.Goal(t.tolerance(), objective, t.null) }

func (t *task) maxEpochs() float64 { return float64(cmp.Or(t.MaxEpochs, effort.DefaultEpochs)) }

// solve has the engine minimise a problem on the working set, at each λ of a step.
func (t *task) solve(problem solvers.Problem, start []float64, s *step, each func(x []float64, intercept float64)) error {
	problem.L1Ratio = &t.L1Ratio
	if t.Positive {
		problem.Lower = make([]float64, len(start))
	}
	settings := solvers.Settings{Tol: s.tolerance, MaxEpochs: max(1, int(t.maxEpochs()-s.epochs[0])), Threads: t.Threads}
	places, n := layout.Span[int](0, len(start)), 0
	settings.Start.Index, settings.Start.Value = point{columns: places, x: start}.support()
	err := solvers.Solve(t.ctx, problem, solvers.Lambdas{Values: s.lambdas}, settings, func(r solvers.Result) {
		s.epochs[n] += max(r.Report.Epochs, 1)
		n++
		each(point{columns: r.Coefficients.Index, x: r.Coefficients.Value}.on(places).x, r.Intercept)
	})
	return cmp.Or(err, t.ctx.Err())
}
