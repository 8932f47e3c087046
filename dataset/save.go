package dataset

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/lariat-go/lariat/internal/atomicfile"
	"github.com/lariat-go/lariat/internal/numeric"
	"github.com/lariat-go/lariat/internal/rowblock"
	"github.com/lariat-go/lariat/internal/usage"
)

// Save writes data in the format of path's extension: .svm, .csv, .tsv, .mtx,
// .npy, .npz or .csc. The first five may be followed by .gz, .xz or .zst. The
// path "-" writes LIBSVM to standard output. A format that holds only a matrix
// puts the response in a second file, path + ".labels".
//
// An earlier file at path is replaced only once the new one is complete.
func Save(ctx context.Context, path string, data *Data) error {
	out, err := createOutput(ctx, path)
	if err != nil {
		return err
	}
	defer out.file.Abort()
	_, err = out.save(data)
	return err
}

// Summary describes what [Convert] wrote.
type Summary struct {
	Rows, Cols, NonZeros int
	// Notes tells of what was left out, assumed or written elsewhere.
	Notes []string
}

// Convert reads the file at from as [OpenWith] does, and writes it as [Save]
// does. It needs a response only if the new format does. From LIBSVM to .csc,
// its memory grows with the rows and columns but not with the non-zeros.
func Convert(ctx context.Context, from, to string, options Options) (Summary, error) {
	o, err := options.resolved()
	if err != nil {
		return Summary{}, err
	}
	out, err := createOutput(ctx, to)
	if err != nil {
		return Summary{}, err
	}
	defer out.file.Abort()
	if o.Response == RequireResponse && out.format != LIBSVM {
		o.Response = OptionalResponse
	}
	in, err := openInput(ctx, from, o)
	if err != nil {
		return Summary{}, err
	}
	defer in.close()

	if in.format == LIBSVM && out.format == CSC && o.Model == nil {
		return convertBounded(in, out, rowblock.RunEntries)
	}
	data, err := in.load()
	if err != nil {
		return Summary{}, err
	}
	defer data.Close()
	notes, err := out.save(data)
	if err != nil {
		return Summary{}, err
	}
	rows, cols := data.X.Dims()
	return Summary{rows, cols, data.X.NonZeros(), append(data.Notes, notes...)}, nil
}

// output is a file being written.
type output struct {
	ctx         context.Context
	path        string
	extension   string
	format      Format
	compression *compression
	file        *atomicfile.File
}

func createOutput(ctx context.Context, path string) (out *output, err error) {
	if ctx == nil {
		return nil, errNilContext
	}
	out = &output{ctx: ctx, path: path}
	out.extension, out.compression = splitExtensions(path)
	out.format = formatsByExtension[out.extension]
	switch c := out.compression; {
	case out.format == "" && out.compression == nil && atomicfile.IsStdout(path):
		out.format = LIBSVM
	case out.format == "":
		return nil, usage.Errorf("cannot write %s: end the name in .svm, .csv, .tsv, .mtx, .npy, .npz or .csc to choose a format", path)
	case c != nil && c.writer == nil:
		return nil, usage.Errorf("cannot write %s: %s is only read; use .gz, .xz or .zst", path, c.name)
	case c != nil && (out.format == CSC || out.format == NPZ):
		return nil, usage.Errorf("cannot write %s: %s files take no further compression", path, out.extension)
	}
	out.file, err = atomicfile.Create(ctx, path)
	return out, err
}

// save writes and commits data, and says what the format could not hold.
func (out *output) save(data *Data) (notes []string, err error) {
	if err := data.check(); err != nil {
		return nil, out.explain(err)
	}
	switch out.format {
	case LIBSVM:
		if data.Y == nil {
			return nil, fmt.Errorf("cannot write %s: LIBSVM needs a response", out.path)
		}
		if data.ClassNames != nil {
			notes = append(notes, "LIBSVM labels are numbers, so the classes "+listNames(data.ClassNames)+" are numbered from 0")
		}
		err = out.stream(writeLIBSVM, data)
	case CSV:
		err = out.stream(tableWriter(out.extension), data)
	case MatrixMarket:
		err = out.stream(writeMatrixMarket, data)
	case NPY:
		err = out.stream(writeNPY, data)
	case NPZ:
		err = out.stream(writeNPZ, data)
	case CSC:
		err = out.writeCSC(data)
	}
	if err != nil {
		return nil, err
	}

	if out.format != CSV && out.format != CSC {
		if data.ColumnNames != nil {
			notes = append(notes, fmt.Sprintf("the %s format has no place for column names, so they are left out", out.format))
		}
		if out.format != LIBSVM && data.Y != nil {
			path := out.path + ".labels"
			if err := saveLabels(out.ctx, path, data); err != nil {
				return nil, err
			}
			notes = append(notes, fmt.Sprintf("the response is in %s: pass it with --labels", path))
		}
	}
	return notes, out.file.Commit()
}

func saveLabels(ctx context.Context, path string, data *Data) error {
	file, err := atomicfile.Create(ctx, path)
	if err != nil {
		return err
	}
	defer file.Abort()
	if err := (&output{ctx: ctx, file: file}).stream(writeLabels, data); err != nil {
		return err
	}
	return file.Commit()
}

// stream runs a writer, which need not flush, through the compression.
func (out *output) stream(write func(*bufio.Writer, *Data) error, data *Data) error {
	var w io.Writer = out.file
	finish := func() error { return nil }
	if out.compression != nil {
		compressor, err := out.compression.writer(w)
		if err != nil {
			return err
		}
		w, finish = compressor, compressor.Close
	}
	buffered := bufio.NewWriterSize(cancellable{out.ctx, w}, 256<<10)
	if err := write(buffered, data); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return finish()
}

// cancellable is a writer that fails once its context is done.
type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

// check makes sure that the parts of d agree.
func (d *Data) check() error {
	if d == nil {
		return errors.New("there is no data")
	}
	rows, cols := d.X.Dims()
	switch {
	case rows == 0 || cols == 0:
		return fmt.Errorf("the matrix is empty (%d × %d)", rows, cols)
	case d.Y != nil && len(d.Y) != rows:
		return fmt.Errorf("there are %d rows but %d responses", rows, len(d.Y))
	case d.ColumnNames != nil && len(d.ColumnNames) != cols:
		return fmt.Errorf("there are %d columns but %d names", cols, len(d.ColumnNames))
	case d.IndexBase != 0 && d.IndexBase != 1:
		return fmt.Errorf("the index base is %d, not 0 or 1", d.IndexBase)
	case d.ClassNames != nil && (d.Y == nil || len(d.ClassNames) == 0):
		return errors.New("there are class names but no classes")
	}
	for i, y := range d.Y {
		if !numeric.Finite(y) {
			return fmt.Errorf("the response of row %d is %v", i+1, y)
		}
		if d.ClassNames != nil && (y != math.Trunc(y) || y < 0 || y >= float64(len(d.ClassNames))) {
			return fmt.Errorf("the response of row %d, %v, is not the number of a class name", i+1, y)
		}
	}
	return d.Reading.Check(cols)
}

func (out *output) explain(err error) error { return fmt.Errorf("cannot write %s: %w", out.path, err) }
