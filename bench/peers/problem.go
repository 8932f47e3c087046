package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

const (
	// The targets are the relative errors (F − F*)/F* that every solver must reach. They are
	// what Lariat certifies by default, for one model and along a grid.
	fitTarget, gridTarget = 1e-6, 1e-4
	// referenceShare is the share of the target that a solution's duality gap may be, for it
	// to stand for the optimum.
	referenceShare = 0.02
)

// problem is a case with its data, grid, folds and optima.
type problem struct {
	workload.Call
	*workload.Table
	origin    races.Case
	lambdaMax float64
	// objectives has the training rows of each fold, and last of all every row.
	objectives []objective
	// optima holds F* for each objective and λ.
	optima [][]float64
}

func newProblem(c races.Case, t *workload.Table) (*problem, error) {
	whole := objective{t, c.Logistic, c.Intercept, slices.Repeat([]float64{1}, len(t.Y))}
	lambdaMax := whole.lambdaMax()
	call, err := c.Call(t, lambdaMax)
	if err != nil {
		return nil, err
	}
	p := &problem{Call: call, Table: t, origin: c, lambdaMax: lambdaMax}
	if c.Kind == workload.CrossValidation {
		for range races.Folds {
			p.objectives = append(p.objectives, objective{t, c.Logistic, c.Intercept, slices.Clone(whole.weights)})
		}
		for i, fold := range p.FoldOf {
			p.objectives[fold].weights[i] = 0
		}
	}
	p.objectives = append(p.objectives, whole)
	return p, nil
}

func (p *problem) String() string { return p.origin.String() }

func (p *problem) target() float64 {
	if p.Kind == workload.Single {
		return fitTarget
	}
	return gridTarget
}

func (p *problem) referenceGap() float64 { return referenceShare * p.target() }

// approach returns four values a decade, from just below λmax down to a single fit's λ.
func (p *problem) approach() []float64 {
	steps := int(math.Ceil(-4 * math.Log10(p.origin.Ratio)))
	return floats.LogSpan(make([]float64, steps+1), p.lambdaMax, p.Lambdas[0])[1:]
}

// cacheName changes with anything that changes the problem.
func (p *problem) cacheName() string {
	kind := [...]string{"fit", "path", "cv"}[p.Kind]
	return fmt.Sprintf("%s-%s-%08x.json", kind, strings.ReplaceAll(p.String(), " ", "-"), p.Checksum)
}

// worstError returns the largest (F − F*)/F* in a solver's answer, which is a path for
// each fold and then a refit, or else one path.
func (p *problem) worstError(models []model) (worst float64, err error) {
	steps, want := len(p.Lambdas), len(p.Lambdas)
	if p.Kind == workload.CrossValidation {
		want = races.Folds*steps + 1
	}
	if len(models) != want {
		return 0, fmt.Errorf("it gave %d models, not %d", len(models), want)
	}
	for k, m := range models {
		refit := k == races.Folds*steps && m.step >= 0 && m.step < steps
		if m.step != k%steps && !refit {
			return 0, fmt.Errorf("model %d is for step %d of the grid", k, m.step)
		}
		optimum := p.optima[k/steps][m.step]
		excess := (p.objectives[k/steps].primal(m, p.Lambdas[m.step]) - optimum) / optimum
		if !(excess > -2*p.referenceGap()) || math.IsInf(excess, 0) {
			return 0, fmt.Errorf("model %d has an impossible relative error of %g", k, excess)
		}
		worst = max(worst, excess)
	}
	return worst, nil
}

// accept refuses an answer that misses the target.
func (p *problem) accept(models []model) error {
	worst, err := p.worstError(models)
	if err == nil && worst > p.target() {
		return fmt.Errorf("the timed run has a relative error of %.2g", worst)
	}
	return err
}

// findOptima takes F* from reference.tsv or the cache. Failing those it asks Lariat for
// a tight solution, and believes it only if the judge's own duality gap is small.
func (p *problem) findOptima(ctx context.Context, dir string) error {
	if optimum, found := p.publishedOptimum(); found {
		p.optima = [][]float64{{optimum}}
		return nil
	}
	cache := filepath.Join(dir, "optima", p.cacheName())
	if err := readJSON(cache, &p.optima); err != nil || p.optima != nil {
		return err
	}
	for _, o := range p.objectives {
		optima, err := p.provenOptima(ctx, o)
		if err != nil {
			return fmt.Errorf("no reference solution: %w", err)
		}
		p.optima = append(p.optima, optima)
	}
	return writeJSON(cache, p.optima)
}

// provenOptima asks for ever tighter solutions, since the judge's plain dual point can give
// a far wider gap than Lariat's own.
func (p *problem) provenOptima(ctx context.Context, o objective) (optima []float64, err error) {
	for _, share := range []float64{0.5, 1e-2, 1e-4} {
		options := lariat.PathOptions{Options: p.Options(share * p.referenceGap()), Grid: p.Lambdas}
		options.Weights, options.MaxEpochs, options.Timeout = o.weights, math.MaxInt32, 2*time.Minute
		var fits []*lariat.Model
		if fits, err = lariat.Path(ctx, p.X, p.Y, options); len(fits) < len(p.Lambdas) {
			return nil, err
		}
		if optima, err = p.prove(o, p.fromLariat(fits)); err == nil {
			break
		}
	}
	return optima, err
}

// prove returns F along a path, if the judge's gaps show that it can stand for F*.
func (p *problem) prove(o objective, path []model) (optima []float64, err error) {
	for k, m := range path {
		f := o.primal(m, p.Lambdas[k])
		if gap := 1 - o.dual(m, p.Lambdas[k])/f; !(gap <= p.referenceGap()) {
			return nil, fmt.Errorf("at λ = %g the relative gap is %.2g", p.Lambdas[k], gap)
		}
		optima = append(optima, f)
	}
	return optima, nil
}

func (p *problem) publishedOptimum() (optimum float64, found bool) {
	if !p.origin.Set.Real || p.Kind != workload.Single {
		return 0, false
	}
	text, _ := os.ReadFile(filepath.Join(races.DataDir(), "reference.tsv")) // without it, optima are computed
	for line := range strings.Lines(string(text)) {
		var name string
		var loss lariat.Loss
		var intercept bool
		var ratio, lambda float64
		_, err := fmt.Sscan(line, &name, &loss, &intercept, &ratio, &lambda, &optimum)
		if err == nil && name == p.origin.Set.Name && loss == p.Loss() && intercept == p.Intercept && math.Abs(lambda/p.Lambdas[0]-1) < 1e-10 {
			return optimum, true
		}
	}
	return 0, false
}
