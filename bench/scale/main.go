// Scale generates a problem at two sizes, converts each to .csc and fits it from
// the mapped file. It reports how time grows, and the memory that is not the
// file's. The default sizes need about 9 GB of disk, which is freed afterwards.
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"time"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/resident"
	"github.com/lariat-go/lariat/internal/synth"
)

const growth = 10

var (
	nonZeros  = flag.Int("nnz", 20_000_000, "non-zeros of the smaller problem; the larger has ten times the rows")
	rowLength = flag.Int("row-length", 200, "non-zeros in a row")
	columns   = flag.Int("cols", 1_000_000, "columns of both problems")
	ratio     = flag.Float64("lambda-ratio", 0.01, "λ/λmax")
	directory = flag.String("dir", "", "where to put the files (default: the system's temporary directory)")
)

// cost is what one step took.
type cost struct {
	seconds   float64
	anonymous int64
}

type result struct {
	convert, scan, fit cost
	fileBytes          int64
}

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "scale:", err)
		os.Exit(1)
	}
}

func run() error {
	// An interrupt must return through here, to remove the files.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	small, err := measureSize(ctx, *nonZeros)
	if err != nil {
		return err
	}
	large, err := measureSize(ctx, growth**nonZeros)
	if err != nil {
		return err
	}
	fmt.Printf("%d× the data takes %.1f× as long to convert, %.1f× to scan (goals: 12×) and %.1f× to fit.\n", growth,
		large.convert.seconds/small.convert.seconds, large.scan.seconds/small.scan.seconds, large.fit.seconds/small.fit.seconds)
	fmt.Printf("The fits' anonymous memory is %.0f%% and %.0f%% of their files (goal: 25%%).\n",
		100*float64(small.fit.anonymous)/float64(small.fileBytes), 100*float64(large.fit.anonymous)/float64(large.fileBytes))
	return nil
}

func measureSize(ctx context.Context, nonZeros int) (r result, err error) {
	scratch, err := os.MkdirTemp(*directory, "lariat-scale-")
	if err != nil {
		return r, err
	}
	defer os.RemoveAll(scratch)
	text, mapped := filepath.Join(scratch, "data.svm"), filepath.Join(scratch, "data.csc")
	spec := synth.Spec{Rows: nonZeros / max(*rowLength, 1), Cols: *columns, NonZeros: nonZeros, Seed: 1}
	fmt.Printf("%d × %d with %d non-zeros\n", spec.Rows, spec.Cols, spec.NonZeros)

	// Once a step has failed, the rest do nothing.
	step := func(name string, work func() error) (c cost) {
		if err != nil {
			return c
		}
		c.anonymous = resident.PeakAnonymous(func() {
			start := time.Now()
			err = work()
			c.seconds = time.Since(start).Seconds()
		})
		fmt.Printf("  %-9s %8.3f s %6d MB anonymous\n", name, c.seconds, c.anonymous/1e6)
		return c
	}
	var data *dataset.Data
	var model *lariat.Model
	defer func() { data.Close() }()

	step("generate", func() error { return synth.Save(ctx, text, spec) })
	r.convert = step("convert", func() error {
		_, err := dataset.Convert(ctx, text, mapped, dataset.Options{})
		return err
	})
	step("open", func() (err error) {
		data, err = dataset.OpenWith(ctx, mapped, dataset.Options{})
		return err
	})
	r.fit = step("fit", func() (err error) {
		model, err = lariat.Fit(ctx, data.X, data.Y, lariat.Options{LambdaRatio: *ratio})
		return err
	})
	if err != nil {
		return r, err
	}
	info, err := os.Stat(mapped)
	if err != nil {
		return r, err
	}
	r.fileBytes, r.scan.seconds = info.Size(), fastestScan(data.X, data.Y)
	fmt.Printf("  %-9s %8.3f s\n", "one scan", r.scan.seconds)
	fmt.Printf("  the .csc file has %d MB; the fit's status is %s\n\n", r.fileBytes/1e6, model.Fit.Status)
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
