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
		models = append(models, model{slices.Index(p.Lambdas, m.Lambda), m.Intercept, m.Coefficients.Index, m.Coefficients.Value})
	}
	return models
}

// timeLariat repeats a call by the peers' rule. The Go runtime gets no more processors
// than the call has threads, so that garbage collection has no core of its own.
func (p *problem) timeLariat(ctx context.Context, options lariat.Options, e effort) (result, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(options.Threads))
	options.Timeout = time.Duration(e.limit * float64(time.Second))
	r := result{seconds: math.Inf(1)}
	for runs, spent := 0, 0.0; runs == 0 || runs < maxRepeats && spent < e.budget; runs++ {
		begin := time.Now()
		fits, err := p.Make(ctx, p.Table, options)
		seconds := time.Since(begin).Seconds()
		if err != nil {
			return r, err
		}
		r.seconds, r.models, spent = min(r.seconds, seconds), p.fromLariat(fits), spent+seconds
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
