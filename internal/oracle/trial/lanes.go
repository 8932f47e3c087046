package trial

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// lanePeriod makes one in so many of Auto's cases a fold, which costs dozens of times as much.
const lanePeriod = 24

// drawLanes may turn a case into one fold of a cross-validation: a long path, with rows held
// out, and other folds beside it. It reports whether it did.
func drawLanes(c *oracle.Case, seed uint64) bool {
	r := rand.New(rand.NewPCG(seed, 0x6c616e6573))
	if r.IntN(lanePeriod) > 0 || c.Constrained {
		return false
	}
	c.Lanes = 1 + r.IntN(lanes.Width)
	ratio, step := math.Pow(10, -3*r.Float64()*r.Float64()), 1-0.2*r.Float64()
	c.Ratios = nil
	for range 9 + r.IntN(6) {
		c.Ratios, ratio = append(c.Ratios, ratio), ratio*step
	}
	// The held-out rows have no weight, so they change no answer.
	rows := len(c.Y)
	for range 1 + rows/4 {
		c.Y, c.Weights = append(c.Y, c.Y[r.IntN(rows)]), append(c.Weights, 0)
		for j, column := range c.Columns {
			c.Columns[j] = append(slices.Clip(column), column[r.IntN(rows)])
		}
	}
	return true
}

// solveInLanes solves the problem as one of so many folds. The others train on its held-out
// rows, and each holds out some more.
func solveInLanes(ctx context.Context, count int, problem solvers.Problem, lambdas solvers.Lambdas, settings solvers.Settings, each func(solvers.Result)) (err error) {
	all := slices.Clone(problem.Weights)
	for i, w := range all {
		if w == 0 {
			all[i] = slices.Max(problem.Weights) * float64(1+i%3) / 2
		}
	}
	data := lanes.Data{Columns: problem.X.Columns(), Weights: all, Threads: max(settings.Threads, 1), Eager: true}
	data.Run(ctx, count, func(ctx context.Context, k, threads int) {
		other, settings := problem, settings
		if settings.Threads = threads; k == int(settings.Seed%uint64(count)) {
			err = solvers.Solve(ctx, problem, lambdas, settings, each)
			return
		}
		other.Weights = slices.Clone(all)
		for i := k; i < len(all); i += lanes.Width {
			other.Weights[i] = 0
		}
		settings.MaxEpochs = fewEpochs
		_ = solvers.Solve(ctx, other, lambdas, settings, func(solvers.Result) {}) // it may have lost a class
	})
	return err
}
