// Package dataset reads and writes the files that hold regression problems:
// LIBSVM, CSV and TSV, Matrix Market, NumPy's .npy, SciPy's .npz, and Lariat's
// own memory-mapped .csc. It also reads Parquet, .xlsx workbooks, the arrays of
// numpy.savez and folders of part files. Formats, compression and text encodings are
// recognised by content. docs/formats.md describes each.
package dataset

import (
	"context"
	"errors"
	"fmt"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/survey"
)

// Data is a matrix and its response.
type Data struct {
	X *csc.Matrix
	// Y has one value a row. It is nil if there is no response.
	Y []float64
	// IndexBase is the number by which the first column goes: 0 for zero-based
	// LIBSVM, and otherwise 1.
	IndexBase int
	// ColumnNames has one name a column, or is nil. Names come from the file
	// and may hold any character.
	ColumnNames []string
	// ClassNames is nil unless the labels are words. Then row i's label is
	// ClassNames[int(Y[i])]. They are in alphabetical order.
	ClassNames []string
	// Target is the name of the response column, if it has one.
	Target string
	// Extra holds the columns that Options.Extra lists, in its order.
	Extra []Column
	// These hold the columns that the options name for them. Offsets has one column after another.
	// Folds has the column's numbers or, if it holds words, a number for each.
	Weights, Offsets, Folds []float64
	// Kept is nil unless MissingDrop left out rows. Then it has each row's position among the file's, from 0.
	Kept []int
	// Reading is nil if the names above are enough to read another table in the same way.
	Reading *Reading
	// Format is the format that was read.
	Format Format
	// Notes tells of what was left out or assumed. Show them to the user.
	Notes []string

	// indexed is set if the columns come from LIBSVM indices, so that the
	// width is only the last one that happened to occur.
	indexed bool
	unmap   func() error

	// Side files are matched to these.
	name    string
	dropped int
	keys    []rowKeys
}

// Column is one of a table's columns of numbers. Without a header it has no name.
type Column struct {
	Name   string
	Values []float64
}

// Close releases the mapping of a .csc file, after which X must not be used.
// For other formats it does nothing.
func (d *Data) Close() error {
	if d == nil || d.unmap == nil {
		return nil
	}
	unmap := d.unmap
	d.X, d.unmap = nil, nil
	return unmap()
}

func (d *Data) notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// Open reads the file at path, or standard input if path is "-".
func Open(path string) (*Data, error) {
	return OpenWith(context.Background(), path, Options{})
}

// OpenWith is [Open] with options. It stops early if ctx is cancelled.
func OpenWith(ctx context.Context, path string, options Options) (*Data, error) {
	o, err := options.resolved()
	if err != nil {
		return nil, err
	}
	o.survey = survey.From(ctx)
	in, err := openInput(ctx, path, o)
	if err != nil {
		return nil, err
	}
	defer in.close()
	return in.load()
}

// load reads the input, gives it its response and fits it to the model.
func (in *input) load() (*Data, error) {
	data, err := in.parse()
	if err != nil {
		return nil, in.explain(err)
	}
	if err = in.complete(data); err != nil {
		data.Close()
		return nil, err
	}
	return data, nil
}

func (in *input) complete(data *Data) error {
	rows, cols := data.X.Dims()
	if in.options.survey.Unusable() {
		return nil
	}
	if err := in.options.checkNotEmpty(rows, cols); err != nil {
		return in.explain(err)
	}
	if len(data.Extra) < len(in.options.Extra) && in.options.Response != SkipResponse {
		return in.explain(fmt.Errorf("%q cannot be a column, since the file is not a table; give its values in a file of their own, and keep them out of the matrix", in.options.Extra[0]))
	}
	if err := conform(data, in.options); err != nil {
		return in.explain(err)
	}
	return in.settleResponse(data, rows)
}

func (o *Options) checkNotEmpty(rows, cols int) error {
	if rows == 0 {
		return errors.New("the file has no rows of data")
	}
	if cols == 0 && o.Model == nil && o.survey == nil {
		return errors.New("the file has no feature columns")
	}
	return nil
}
