package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/survey"
	"github.com/lariat-go/lariat/internal/usage"
)

// dataFlags says how to read a data file.
type dataFlags struct {
	dataset.Options
	responseFlags
}

func (f *dataFlags) group() flagGroup {
	g := newFlagGroup("Data")
	define(g, "target", &f.Target, nonEmpty, "a table's response `COLUMN`, by name or by position from 1 (default: y, target or label)")
	define(g, "labels", &f.Labels, nonEmpty, "a `FILE` with the response, for a bare matrix")
	g.StringSliceVar(&f.Ignore, "ignore", nil, "table `COLUMNS` to leave out, by name or position, with commas between")
	g.StringSliceVar(&f.Categorical, "categorical", nil, "table `COLUMNS` that are categories whatever they hold; columns of words are found without it")
	define(g, "missing", &f.Missing, oneOf(dataset.MissingError, dataset.MissingMean, dataset.MissingDrop),
		"the `RULE` for gaps in a table's numbers: error (default), mean to fill them, or drop to leave out their training rows")
	define(g, "index-base", &f.IndexBase, optional(named([]string{"0", "1"}, 0, 1)), "the number `N` of a LIBSVM file's first column: 0 or 1")
	formats := []dataset.Format{dataset.LIBSVM, dataset.CSV, dataset.MatrixMarket, dataset.NPY, dataset.NPZ, dataset.CSC, dataset.Parquet, dataset.XLSX}
	define(g, "format", &f.Format, oneOf(formats...), "the format's `NAME`, in place of detection: "+join(formats))
	define(g, "sheet", &f.Sheet, nonEmpty, "the `NAME` of a workbook's sheet (default: the first)")
	define(g, "header", &f.Header, optional(named([]string{"yes", "no"}, true, false)), "whether a table has a row of names: `yes|no`")
	define(g, "delimiter", &f.Delimiter, delimiter, "the `CHARACTER` between a table's cells, or the word tab")
	define(g, "decimal", &f.Decimal, named([]string{".", ","}, '.', ','), "a table's decimal `MARK`: a point or a comma")
	define(g, "encoding", &f.Encoding, nonEmpty, "the text encoding's `NAME`, if not UTF-8, UTF-16 or Windows-1252")
	limits := &f.Limits
	define(g, "max-rows", &limits.Rows, positiveCount, "read up to `N` rows (default 268 million)")
	define(g, "max-cols", &limits.Cols, positiveCount, "read up to `N` columns (default 67 million)")
	define(g, "max-line-bytes", &limits.LineBytes, positiveCount, "read lines of up to `N` bytes (default 256 MiB)")
	define(g, "max-decompressed-bytes", &limits.DecompressedBytes, wholeNumber[int64](1),
		"decompress up to `N` bytes (default 1 GiB plus 500 times the file)")
	define(g, "max-memory-bytes", &limits.MemoryBytes, wholeNumber[int64](1),
		"let reading take about `N` bytes of memory (default 512 MiB plus 500 times the file)")
	define(g, "threads", &f.Threads, positiveCount, "read and fit on `N` threads; no result changes (default: all)")
	return g
}

func delimiter(text string) (rune, error) {
	switch {
	case text == "tab" || text == `\t`:
		return '\t', nil
	case len(text) != 1 || text[0] > '~' || strings.Contains("\"\r\n", text):
		return 0, errors.New("it must be one ASCII character other than a quote, or the word tab")
	}
	return rune(text[0]), nil
}

func (f *dataFlags) check(path string) error {
	if path == "-" && f.Labels == "-" {
		return usage.Errorf("the data and --labels cannot both be standard input")
	}
	return f.checkResponses()
}

// checkStdin refuses two readers of standard input.
func checkStdin(inputs []string) error {
	if k := slices.Index(inputs, "-"); k >= 0 && slices.Contains(inputs[k+1:], "-") {
		return usage.Errorf("only one input can be standard input")
	}
	return nil
}

func displayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return inert(path)
}

// reading returns the options with a progress bar, which the caller must clear.
func (f *dataFlags) reading(c *console) (dataset.Options, *progressBar) {
	options, bar := f.Options, c.newProgressBar()
	options.Progress = bar.showRead
	return options, bar
}

func (f *dataFlags) open(ctx context.Context, c *console, path string) (*source, error) {
	if err := f.check(path); err != nil {
		return nil, err
	}
	options, bar := f.reading(c)
	f.askForResponses(&options)
	c.watchMapped(path, c.abandon)
	data, err := dataset.OpenWith(ctx, path, options)
	bar.clear()
	if err != nil {
		return nil, err
	}
	c.note(data.Notes...)
	s := &source{Data: data, console: c, name: displayName(path), responseFile: cmp.Or(f.Labels, f.outputs), origins: map[string]string{
		"response": cmp.Or(f.Labels, f.outputs), "offsets": f.offsets, "cox loss needs an event": f.events,
	}}
	if f.Response != dataset.SkipResponse && !survey.From(ctx).Unusable() {
		if err := f.readResponses(ctx, s); err != nil {
			data.Close()
			return nil, err
		}
	}
	return s, nil
}
