package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/synth"
)

const (
	growth = 10
	// A fit's time is the least of so many, since some find that the system has evicted part of the file.
	fits = 3
)

type result struct {
	convert, scan, fit cost
	fileBytes          int64
}

// measureGrowth compares two sizes that both fit in memory.
func measureGrowth(ctx context.Context) error {
	small, err := measureSize(ctx, *nonZeros)
	if err != nil {
		return err
	}
	large, err := measureSize(ctx, growth**nonZeros)
	if err != nil {
		return err
	}
	fmt.Printf("%d× the data takes %.1f× as long to fit, and %.1f× to scan a column at a time.\n", growth,
		large.fit.seconds/small.fit.seconds, large.scan.seconds/small.scan.seconds)
	if *convert {
		fmt.Printf("It takes %.1f× as long to convert.\n", large.convert.seconds/small.convert.seconds)
	}
	fmt.Printf("The fits' anonymous memory is %.0f%% and %.0f%% of their files.\n\n",
		100*float64(small.fit.anonymous)/float64(small.fileBytes), 100*float64(large.fit.anonymous)/float64(large.fileBytes))
	return nil
}

func measureSize(ctx context.Context, nonZeros int) (r result, err error) {
	t := newTrial(ctx, nonZeros)
	defer t.close()
	if *convert {
		text := t.path("data.svm")
		t.step("generate", func() error { return synth.Save(ctx, text, t.spec) })
		r.convert = t.step("convert", func() error {
			_, err := dataset.Convert(ctx, text, t.mapped(), dataset.Options{})
			return err
		})
	} else {
		t.generate()
	}
	t.open()
	var costs []cost
	for range fits {
		costs = append(costs, t.fit())
	}
	if t.err != nil {
		return r, t.err
	}
	r.fit = slices.MinFunc(costs, func(a, b cost) int { return cmp.Compare(a.seconds, b.seconds) })
	r.fileBytes, r.scan.seconds = t.fileBytes, fastestScan(t.data.X, t.data.Y)
	fmt.Printf("  %-9s %8.3f s\n", "one scan", r.scan.seconds)
	t.describe()
	return r, nil
}

// fastestScan times Xᵀy on one thread, with y allocated as the solver's residual is.
func fastestScan(x *csc.Matrix, response []float64) float64 {
	y := hugepage.Make[float64](len(response))
	copy(y, response)
	_, cols := x.Dims()
	products, best := make([]float64, cols), math.Inf(1)
	for range 5 {
		start, first := time.Now(), 0
		for block := range slices.Chunk(products, 4096) {
			x.Columns().Scan(first, y, block)
			first += len(block)
		}
		best = min(best, time.Since(start).Seconds())
	}
	return best
}
