package main

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/lariat-go/lariat"
)

const lariatName = "Lariat"

func (p *problem) fromLariat(fits []*lariat.Model) (models []model) {
	for _, m := range fits {
		models = append(models, model{step: slices.Index(p.Lambdas, m.Lambda), intercept: m.Intercept, index: m.Coefficients.Index, value: m.Coefficients.Value})
	}
	return models
}

func (p *problem) callLariat(ctx context.Context, options lariat.Options) ([]model, error) {
	if p.family != nil {
		return p.solveFamily(ctx, options)
	}
	fits, err := p.Make(ctx, p.Table, options)
	if err != nil {
		return nil, err
	}
	return p.fromLariat(fits), nil
}

// repeatLariat makes the raced call for a while longer, to give a profile its samples.
func (p *problem) repeatLariat(ctx context.Context, duration time.Duration, e effort) (err error) {
	for begin := time.Now(); err == nil && time.Since(begin) < duration; {
		_, err = p.timeLariat(ctx, p.Options(0), e)
	}
	return err
}

// timeLariat repeats a call by the peers' rule. The Go runtime gets no more processors
// than the call has threads, so that garbage collection has no core of its own.
func (p *problem) timeLariat(ctx context.Context, options lariat.Options, e effort) (result, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(options.Threads))
	options.Timeout = time.Duration(e.limit * float64(time.Second))
	r := result{seconds: math.Inf(1)}
	for runs, spent := 0, 0.0; runs == 0 || runs < maxRepeats && spent < e.budget; runs++ {
		begin := time.Now()
		models, err := p.callLariat(ctx, options)
		seconds := time.Since(begin).Seconds()
		if err != nil {
			return r, err
		}
		r.seconds, r.models, spent = min(r.seconds, seconds), models, spent+seconds
	}
	return r, nil
}

// raceLariat times the call that a user would make, at the default tolerance and with its
// certificate, and judges the answer as any peer's.
func (p *problem) raceLariat(ctx context.Context, e effort) (cell, error) {
	r, err := p.timeLariat(ctx, p.Options(0), e)
	if err == nil {
		err = p.accept(r.models)
	}
	if err != nil {
		return cell{}, fmt.Errorf("%s: %w", lariatName, err)
	}
	return cell{Seconds: r.seconds}, nil
}
