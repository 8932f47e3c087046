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

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

// findOptima takes F* from a published table or the cache. Failing those it asks Lariat for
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
func (p *problem) provenOptima(ctx context.Context, o judge) (optima []float64, err error) {
	for _, share := range []float64{0.5, 1e-2, 1e-4} {
		options := p.Options(share * p.referenceGap())
		options.MaxEpochs, options.Timeout = math.MaxInt32, 2*time.Minute
		var path []model
		if path, err = p.wholeGrid(ctx, o, options); len(path) < len(p.Lambdas) {
			return nil, err
		}
		if optima, err = p.prove(o, path); err == nil {
			break
		}
	}
	return optima, err
}

// wholeGrid solves at every λ, on the rows that a judge counts.
func (p *problem) wholeGrid(ctx context.Context, o judge, options lariat.Options) ([]model, error) {
	rows, plain := o.(objective)
	if !plain {
		return p.solveFamily(ctx, options)
	}
	options.Weights = rows.weights
	fits, err := lariat.Path(ctx, p.X, p.Y, lariat.PathOptions{Options: options, Grid: p.Lambdas})
	return p.fromLariat(fits), err
}

// prove returns F along a path, if the judge's gaps show that it can stand for F*.
func (p *problem) prove(o judge, path []model) (optima []float64, err error) {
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
	// A line begins with the problem, and has λ and then F* further on.
	file, start, lambdaField := "reference.tsv", []string{p.origin.Set.Name, p.lossName(), digit(p.Intercept)}, 4
	if f := p.origin.Family; p.family != nil {
		delta := "-"
		if f.Delta != 0 {
			delta = fmt.Sprint(f.Delta)
		}
		file, start, lambdaField = "families.tsv", append(start[:2], string(f.Penalty), delta, digit(f.Offsets)), 7
	}
	text, _ := os.ReadFile(filepath.Join(races.DataDir(), file)) // without it, optima are computed
	for line := range strings.Lines(string(text)) {
		fields := strings.Fields(line)
		if len(fields) <= lambdaField || !slices.Equal(fields[:len(start)], start) {
			continue
		}
		var lambda float64
		_, err := fmt.Sscan(strings.Join(fields[lambdaField:], " "), &lambda, &optimum)
		if err == nil && math.Abs(lambda/p.Lambdas[0]-1) < 1e-10 {
			return optimum, true
		}
	}
	return 0, false
}

func digit(set bool) string {
	if set {
		return "1"
	}
	return "0"
}
