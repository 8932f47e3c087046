package dataset

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/reading"
	"github.com/lariat-go/lariat/internal/survey"
	"github.com/lariat-go/lariat/internal/usage"
)

// Options says how to read a file. The zero value detects all that it can.
// Error messages name each option by the command's flag, given in brackets.
type Options struct {
	// Format overrides detection [--format libsvm|csv|mtx|npy|npz|csc|parquet|xlsx].
	Format Format
	// IndexBase is the number of a LIBSVM file's first column [--index-base 0|1].
	// If nil it is the Model's, or else 0 if an index 0 occurs, or else 1.
	IndexBase *int

	// Target is the response column of a table, by name or by position from 1
	// [--target]. The default is the column named y, target or label.
	Target string
	// Labels is a file that holds the response, one value a row [--labels].
	Labels string
	// Response says whether there must be a response.
	Response ResponseRule

	// Extra lists a table's columns of numbers that are neither features nor the response, by name
	// or position [--event, --targets]. With SkipResponse they need not be there, and are not read.
	Extra []string
	// These name the table's columns that give Data.Weights, Offsets and Folds
	// [--weights-column, --offsets-column, --fold-column].
	WeightsColumn  string
	OffsetsColumns []string
	FoldColumn     string

	// Categorical lists table columns that are categories whatever they hold [--categorical].
	Categorical []string
	// Missing says what becomes of a gap in a table's numbers [--missing]. The default is the Model's rule, or else an error.
	Missing MissingRule

	// Header says whether a table has a row of names [--header yes|no].
	Header *bool
	// Delimiter separates a table's cells [--delimiter].
	Delimiter rune
	// Decimal is a table's decimal mark, '.' or ',' [--decimal]. Once it is
	// given, the other mark may group thousands.
	Decimal rune
	// Encoding names the encoding of text with no byte-order mark, such as
	// "shift_jis" [--encoding]. UTF-8, UTF-16 and Windows-1252 are detected.
	Encoding string
	// Ignore lists table columns to leave out, by name or position [--ignore].
	Ignore []string

	// Sheet names the sheet to read from a workbook [--sheet]. The default is the first.
	Sheet string

	// Model, if not nil, arranges the data to match what a model was fitted on.
	Model *Schema

	Limits Limits
	// Threads bounds the goroutines that work at once; 0 means GOMAXPROCS.
	Threads int
	// Progress is told how many bytes of the file, as stored, have been read.
	// The total is -1 for a pipe. It is called on the caller's goroutine.
	Progress func(read, total int64)

	baseDeclared bool // IndexBase comes from a comment in the file
	survey       *survey.Table
}

// Format is a kind of file, whatever its compression.
type Format string

// The formats. CSV covers tables with any delimiter.
const (
	LIBSVM       Format = "libsvm"
	CSV          Format = "csv"
	MatrixMarket Format = "mtx"
	NPY          Format = "npy"
	NPZ          Format = "npz"
	CSC          Format = "csc"
	Parquet      Format = "parquet"
	XLSX         Format = "xlsx"
)

// ResponseRule says what to do about the response.
type ResponseRule int

const (
	// RequireResponse makes data with no response an error.
	RequireResponse ResponseRule = iota
	// OptionalResponse reads the response if there is one.
	OptionalResponse
	// SkipResponse leaves Data.Y nil, so a table's response may have gaps.
	SkipResponse
)

// MissingRule says what to do about gaps in a table's numbers. In a category they are a level.
type MissingRule string

const (
	// MissingError refuses the table.
	MissingError MissingRule = "error"
	// MissingMean fills in a feature's mean, or with a Model the mean of its training rows.
	MissingMean MissingRule = "mean"
	// MissingDrop leaves out the row. With a Model it is MissingMean, and leaves out only rows that lack a wanted response.
	MissingDrop MissingRule = "drop"
)

// Reading records how a table became a matrix: its layout, levels and means. Pass it on as it is, from
// Data to lariat.Model and from there to Schema. Only its JSON form, in the model file, is stable: its fields may change.
type Reading = reading.Table

// Schema is what a model remembers of its training data. Data read with one has
// exactly its columns, in its order, and its numbering of the classes.
type Schema struct {
	Features    int
	IndexBase   int
	ColumnNames []string // if any, named columns are matched to these
	ClassNames  []string
	Target      string // the response column's name, if known
	Reading     *Reading
}

// Limits keep a damaged or hostile file from using up memory. A zero field
// takes its default.
type Limits struct {
	// Rows defaults to 2²⁸, about 268 million [--max-rows].
	Rows int
	// Cols defaults to 2²⁶, about 67 million [--max-cols].
	Cols int
	// LineBytes defaults to 256 MiB [--max-line-bytes].
	LineBytes int
	// DecompressedBytes defaults to 1 GiB plus 500 times the compressed size
	// [--max-decompressed-bytes].
	DecompressedBytes int64
	// MemoryBytes bounds an estimate of the memory that reading takes, apart from 8 bytes a column.
	// It defaults to 512 MiB plus 500 times the file's size, or to 16 times DecompressedBytes if
	// that is set and gives more [--max-memory-bytes].
	MemoryBytes int64
}

// resolved checks the options and fills in their defaults.
func (o Options) resolved() (*Options, error) {
	limits := &o.Limits
	switch {
	case !slices.Contains([]Format{"", LIBSVM, CSV, MatrixMarket, NPY, NPZ, CSC, Parquet, XLSX}, o.Format):
		return nil, usage.Errorf("unknown format %q: use libsvm, csv, mtx, npy, npz, csc, parquet or xlsx", o.Format)
	case o.IndexBase != nil && *o.IndexBase != 0 && *o.IndexBase != 1:
		return nil, usage.Errorf("the index base must be 0 or 1, not %d", *o.IndexBase)
	case o.Decimal != 0 && o.Decimal != '.' && o.Decimal != ',':
		return nil, usage.Errorf("the decimal mark must be '.' or ',', not %q", o.Decimal)
	case o.Delimiter < 0 || o.Delimiter > '~' || strings.ContainsRune("\"\r\n", o.Delimiter):
		return nil, usage.Errorf("%q cannot be a delimiter", o.Delimiter)
	case o.Target != "" && o.Labels != "":
		return nil, usage.Errorf("--target and --labels both give the response: use one")
	case limits.Rows < 0 || limits.Cols < 0 || limits.LineBytes < 0 || limits.DecompressedBytes < 0 || limits.MemoryBytes < 0:
		return nil, usage.Errorf("limits cannot be negative: %+v", *limits)
	case !slices.Contains([]MissingRule{"", MissingError, MissingMean, MissingDrop}, o.Missing):
		return nil, usage.Errorf("unknown rule for missing values %q: use error, mean or drop", o.Missing)
	case o.Threads < 0:
		return nil, usage.Errorf("the number of threads cannot be negative: %d", o.Threads)
	}
	if o.Encoding != "" && encodingNamed(o.Encoding) == nil {
		return nil, usage.Errorf("unknown encoding %q: use a name such as utf-8, latin1, shift_jis or gbk", o.Encoding)
	}
	limits.Rows = min(cmp.Or(limits.Rows, 1<<28), csc.MaxDim)
	limits.Cols = min(cmp.Or(limits.Cols, 1<<26), csc.MaxDim-1)
	limits.LineBytes = cmp.Or(limits.LineBytes, 256<<20)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))

	if m := o.Model; m != nil {
		if m.Features < 0 || m.Features >= csc.MaxDim || m.IndexBase < 0 || m.IndexBase > 1 ||
			len(m.ColumnNames) != 0 && len(m.ColumnNames) != m.Features {
			return nil, fmt.Errorf("the model is inconsistent: %d features, %d column names, index base %d",
				m.Features, len(m.ColumnNames), m.IndexBase)
		}
		if err := cmp.Or(limits.checkShape(0, int64(m.Features)), m.Reading.Check(m.Features)); err != nil {
			return nil, fmt.Errorf("the model: %w", err)
		}
	}
	return &o, nil
}

func (l Limits) checkShape(rows, cols int64) error {
	if rows > int64(l.Rows) {
		return fmt.Errorf("%d rows are over the limit of %d; raise it with --max-rows", rows, l.Rows)
	}
	if cols > int64(l.Cols) {
		return fmt.Errorf("%d columns are over the limit of %d; raise it with --max-cols", cols, l.Cols)
	}
	return nil
}

func (l Limits) lineTooLong() error {
	return fmt.Errorf("the line is over the limit of %d bytes; raise it with --max-line-bytes", l.LineBytes)
}

// maxDecompressed is the most that the given compressed bytes may expand to.
func (l Limits) maxDecompressed(compressed int64) int64 {
	return cmp.Or(l.DecompressedBytes, 1<<30+500*compressed)
}

func (l Limits) expandsTooFar(archive string, compressed int64) error {
	return fmt.Errorf("the %s data expands past the limit of %d bytes; raise it with --max-decompressed-bytes",
		archive, l.maxDecompressed(compressed))
}
