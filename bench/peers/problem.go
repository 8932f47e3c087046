package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat"
)

const (
	gridSize = 100
	folds    = 5
	// referenceGap is the relative duality gap that a solution needs, to stand for the optimum.
	referenceGap = target / 50
)

// problem is a case with its data, grid, folds and optima.
type problem struct {
	raceCase
	*table
	lambdaMax float64
	lambdas   []float64
	foldOf    []int
	// objectives has the training rows of each fold, and last of all every row.
	objectives []objective
	// optima holds F* for each objective and λ.
	optima [][]float64
}

func newProblem(c raceCase, t *table) (*problem, error) {
	rows, cols := t.x.Dims()
	whole := objective{t, c.logistic, c.intercept, slices.Repeat([]float64{1}, rows)}
	p := &problem{raceCase: c, table: t, lambdaMax: whole.lambdaMax()}
	if !(p.lambdaMax > 0) {
		return nil, errors.New("no column is related to the response, so there is nothing to fit")
	}
	p.lambdas = []float64{c.ratio * p.lambdaMax}
	if c.kind != single {
		minRatio := 1e-4
		if rows < cols {
			minRatio = 0.01
		}
		p.lambdas = floats.LogSpan(make([]float64, gridSize), p.lambdaMax, minRatio*p.lambdaMax)
	}
	if c.kind == crossValidation {
		p.foldOf = rand.New(rand.NewPCG(1, 2)).Perm(rows)
		for range folds {
			p.objectives = append(p.objectives, objective{t, c.logistic, c.intercept, slices.Clone(whole.weights)})
		}
		for i := range p.foldOf {
			p.foldOf[i] %= folds
			p.objectives[p.foldOf[i]].weights[i] = 0
		}
	}
	p.objectives = append(p.objectives, whole)
	return p, nil
}

func (c raceCase) loss() lariat.Loss {
	if c.logistic {
		return lariat.Logistic
	}
	return lariat.Squared
}

// approach returns four values a decade, from just below λmax down to a single fit's λ.
func (p *problem) approach() []float64 {
	steps := int(math.Ceil(-4 * math.Log10(p.ratio)))
	return floats.LogSpan(make([]float64, steps+1), p.lambdaMax, p.lambdas[0])[1:]
}

// cacheName changes with anything that changes the problem.
func (p *problem) cacheName() string {
	kind := [...]string{"fit", "path", "cv"}[p.kind]
	return fmt.Sprintf("%s-%s-%08x.json", kind, strings.ReplaceAll(p.String(), " ", "-"), p.checksum)
}

// worstError returns the largest (F − F*)/F* in a solver's answer, which is a path for
// each fold and then a refit, or else one path.
func (p *problem) worstError(models []model) (worst float64, err error) {
	steps, want := len(p.lambdas), len(p.lambdas)
	if p.kind == crossValidation {
		want = folds*steps + 1
	}
	if len(models) != want {
		return 0, fmt.Errorf("it gave %d models, not %d", len(models), want)
	}
	for k, m := range models {
		refit := k == folds*steps && m.step >= 0 && m.step < steps
		if m.step != k%steps && !refit {
			return 0, fmt.Errorf("model %d is for step %d of the grid", k, m.step)
		}
		optimum := p.optima[k/steps][m.step]
		excess := (p.objectives[k/steps].primal(m, p.lambdas[m.step]) - optimum) / optimum
		if !(excess > -2*referenceGap) || math.IsInf(excess, 0) {
			return 0, fmt.Errorf("model %d has an impossible relative error of %g", k, excess)
		}
		worst = max(worst, excess)
	}
	return worst, nil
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
		options := lariat.PathOptions{Options: p.options(1e-11), Grid: p.lambdas}
		options.Weights, options.MaxEpochs, options.Timeout = o.weights, math.MaxInt32, 2*time.Minute
		fits, err := lariat.Path(ctx, p.x, p.y, options)
		if len(fits) < len(p.lambdas) {
			return fmt.Errorf("no reference solution: %w", err)
		}
		optima := make([]float64, len(fits))
		for k, m := range p.fromLariat(fits) {
			optima[k] = o.primal(m, p.lambdas[k])
			if gap := 1 - o.dual(m, p.lambdas[k])/optima[k]; !(gap <= referenceGap) {
				return fmt.Errorf("no reference solution: at λ = %g the relative gap is %.2g", p.lambdas[k], gap)
			}
		}
		p.optima = append(p.optima, optima)
	}
	return writeJSON(cache, p.optima)
}

func (p *problem) publishedOptimum() (optimum float64, found bool) {
	if !p.set.real || p.kind != single {
		return 0, false
	}
	text, _ := os.ReadFile(filepath.Join(dataDir(), "reference.tsv")) // without it, optima are computed
	for line := range strings.Lines(string(text)) {
		var name string
		var loss lariat.Loss
		var intercept bool
		var ratio, lambda float64
		_, err := fmt.Sscan(line, &name, &loss, &intercept, &ratio, &lambda, &optimum)
		if err == nil && name == p.set.name && loss == p.loss() && intercept == p.intercept && math.Abs(lambda/p.lambdas[0]-1) < 1e-10 {
			return optimum, true
		}
	}
	return 0, false
}
