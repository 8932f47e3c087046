package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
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

// source is data that has been read, with the name by which the user knows it.
type source struct {
	*dataset.Data
	console      *console
	name         string
	responseFile string // if the response is not in the data's

	names []string // of the features, once columnName has found them

	responses int      // how many Y holds, one after another
	targets   []string // their names, if there are several
	events    []float64
	event     string // the name of their column
	folds     []int  // each row's, if they were given
	// origins gives the file to blame, if not the data, for the library's errors that begin so.
	origins map[string]string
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
	if f.Response != dataset.SkipResponse && !s.unusable() {
		if err := f.readResponses(ctx, s); err != nil {
			data.Close()
			return nil, err
		}
	}
	return s, nil
}

func (s *source) String() string {
	rows, cols := s.X.Dims()
	return s.name + ": " + shape(rows, cols, s.X.NonZeros())
}

func shape(rows, cols, nonZeros int) string {
	return fmt.Sprintf("%s × %s, %s", plural(rows, "row"), plural(cols, "column"), plural(nonZeros, "non-zero"))
}

// columnName returns the file's own name or number for the column at position j.
func (s *source) columnName(j int) string {
	if s.names == nil {
		s.names = featureNames(s.ColumnNames, s.Reading)
	}
	if s.names != nil {
		return inert(s.names[j])
	}
	return strconv.Itoa(j + s.IndexBase)
}

// featureNames returns nil if the features go by their own positions.
func featureNames(names []string, r *dataset.Reading) []string {
	if len(names) == 0 && r != nil {
		return r.FeatureNames()
	}
	return names
}

// fileRow returns the number by which a person knows the row at position i.
func (s *source) fileRow(i int) int {
	if i < len(s.Kept) {
		i = s.Kept[i]
	}
	return i + 1
}

// label returns a value of the response as the file wrote it.
func (s *source) label(y float64) string {
	if s.ClassNames != nil {
		return inert(s.ClassNames[int(y)])
	}
	return fmt.Sprint(y)
}

// outputName returns the class or the response that is m's k-th output.
func (s *source) outputName(m *lariat.Model, k int) string {
	switch {
	case m.Classes != nil:
		return s.label(m.Classes[k])
	case s.targets != nil:
		return inert(s.targets[k])
	}
	return fmt.Sprint("response ", k+1)
}

// describe records in m what predict needs in order to read other files alike.
func (s *source) describe(m *lariat.Model) {
	m.IndexBase, m.ColumnNames, m.Target, m.Targets, m.Event = new(s.IndexBase), s.ColumnNames, s.Target, s.targets, s.event
	if m.Reading = s.Reading; s.ClassNames != nil {
		m.ClassNames = make([]string, len(m.Classes)) // a class with no weight is not the model's
		for k, class := range m.Classes {
			m.ClassNames[k] = s.ClassNames[int(class)]
		}
	}
}

// restate puts an error of the library in the file's terms, and keeps its exit code.
func (s *source) restate(err error) error {
	switch exitCode(err) {
	case exitBadUsage:
		return usage.Errorf("%s", s.reword(err.Error()))
	case exitBadInput:
		name := s.name
		for start, path := range s.origins {
			if path != "" && strings.HasPrefix(err.Error(), start) {
				name = displayName(path)
			}
		}
		return fmt.Errorf("%s: %s", name, s.reword(err.Error()))
	}
	return err
}

var libraryTerm = regexp.MustCompile(`\b(row|output|column|label|fold) \d+\b`)

// reword is needed because the library counts from 0 and knows no names, while a
// person counts rows from 1 and sees the file's own columns and labels.
func (s *source) reword(message string) string {
	return libraryTerm.ReplaceAllStringFunc(message, func(term string) string {
		noun, digits, _ := strings.Cut(term, " ")
		switch n, _ := strconv.Atoi(digits); {
		case noun == "row":
			return fmt.Sprint("row ", s.fileRow(n))
		case noun == "fold" && slices.Contains(s.folds, n): // a word's number would mean nothing
			return fmt.Sprint("the fold of row ", s.fileRow(slices.Index(s.folds, n)))
		case noun == "output":
			return fmt.Sprint(noun, " ", n+1)
		case noun == "label" && n < len(s.ClassNames):
			return fmt.Sprintf("label %q", s.ClassNames[n])
		case noun == "column" && n < len(s.ColumnNames):
			return fmt.Sprintf("column %q", s.ColumnNames[n])
		case noun == "column" && s.Reading != nil && n < len(s.Reading.Columns):
			return "column " + s.columnName(n)
		case noun == "column":
			return fmt.Sprint("column ", n+s.IndexBase)
		}
		return term
	})
}
