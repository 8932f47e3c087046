package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/plots"
	"github.com/lariat-go/lariat/internal/usage"
)

// job is what fit, path and cv share: flags, reading the data, and writing the outcome.
type job struct {
	*console
	input   dataFlags
	options optionFlags

	outputPath, tracePath, plotPath string
	json                            bool

	trace []lariat.Progress
}

// outcome is the result of a job, in each form that the user may ask for.
type outcome struct {
	saved, printed any // as JSON, by -o and by --json
	summary        func(io.Writer)
	figure         func(dataName string) *plots.Figure
	manyLambdas    bool // whether the trace spans several
}

func (j *job) outputGroup(saved, traced, plotted string) flagGroup {
	g := newFlagGroup("Output")
	defineShort(g, "output", "o", &j.outputPath, nonEmpty, "write "+saved+" to `FILE`")
	g.BoolVar(&j.json, "json", false, "print JSON in place of the summary")
	g.BoolVarP(&j.quiet, "quiet", "q", false, "print no summary, progress or notes")
	define(g, "trace", &j.tracePath, nonEmpty, "write each certificate of "+traced+" to `FILE.csv`")
	define(g, "plot", &j.plotPath, func(path string) (string, error) {
		_, err := plots.FormatOf(path)
		return path, err
	}, "draw "+plotted+" in `FILE.svg|png`")
	return g
}

// run reads the data, solves, and writes the outcome. That comes even from a solve
// that stopped short or failed partway, whose error is then returned.
func (j *job) run(ctx context.Context, path string, solve func(context.Context, *source, *progressBar) (*outcome, error)) error {
	if j.json && isStdout(j.tracePath) {
		return usage.Errorf("--json and --trace cannot both go to standard output")
	}
	inputs := slices.Concat(j.options.files(), j.input.files(), []string{path})
	if err := cmp.Or(checkStdin(inputs), j.options.checkBounds(), j.options.checkLoss(&j.input)); err != nil {
		return err
	}
	if err := checkOutputs([]string{j.outputPath, j.tracePath, j.plotPath}, inputs); err != nil {
		return err
	}
	data, err := j.input.open(ctx, j.console, path)
	if err != nil {
		return err
	}
	defer data.Close()
	if err := data.checkClasses(j.options.Loss, j.input.WeightsColumn != "" || j.options.weights != ""); err != nil {
		return err
	}
	if err := j.options.load(ctx, &j.input, data); err != nil {
		return err
	}

	bar := j.newProgressBar()
	bar.followPasses(data.X)
	result, solveErr := solve(ctx, data, bar)
	bar.clear()
	if solveErr != nil {
		solveErr = data.restate(solveErr)
	}
	if result == nil {
		return solveErr
	}
	return cmp.Or(j.write(result, filepath.Base(data.name)), solveErr)
}

// describe readies models to be written, and notes any that could not be relaxed.
func (j *job) describe(data *source, bar *progressBar, models ...*lariat.Model) {
	penalised := 0
	for _, m := range models {
		if data.describe(m); j.options.Relax && !m.Relaxed && m.Fit.Status == lariat.Converged {
			penalised++
		}
	}
	bar.clear()
	if penalised > 0 {
		j.note("--relax left the penalty on " + plural(penalised, "model") + ", whose columns have no minimiser without it")
	}
}

// watch returns the library's progress callback, or nil if nobody would see it.
func (j *job) watch(bar *progressBar, traced bool, show func(lariat.Progress)) func(lariat.Progress) {
	if bar == nil && !traced {
		return nil
	}
	return func(p lariat.Progress) {
		if traced {
			j.trace = append(j.trace, p)
		}
		show(p)
	}
}

// write tries every output, so that one that fails does not lose the others.
func (j *job) write(o *outcome, dataName string) error {
	err := errors.Join(
		j.save(j.outputPath, func(w io.Writer) error { return writeJSON(w, o.saved) }),
		j.save(j.tracePath, func(w io.Writer) error { return writeTrace(w, j.trace, o.manyLambdas) }),
		j.save(j.plotPath, func(w io.Writer) error {
			format, _ := plots.FormatOf(j.plotPath) // the flag has checked it
			return o.figure(dataName).Write(w, format)
		}),
	)
	switch {
	case isStdout(j.outputPath) || isStdout(j.tracePath):
	case j.json:
		err = errors.Join(err, writeJSON(j.stdout, o.printed))
	case !j.quiet:
		o.summary(j.stdout)
	}
	return err
}
