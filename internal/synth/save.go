package synth

import (
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/atomicfile"
	"github.com/lariat-go/lariat/internal/libsvm"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// Save writes the problem to path in the format of its extension, or as LIBSVM for "-".
// Its memory grows with the rows and columns, but not with the non-zeros.
func Save(ctx context.Context, path string, spec Spec) error {
	return save(ctx, path, spec, rowblock.RunEntries)
}

func save(ctx context.Context, path string, spec Spec, runEntries int) error {
	if err := spec.Check(); err != nil {
		return err
	}
	extension := strings.ToLower(filepath.Ext(path))
	plainLIBSVM := extension == ".svm" || extension == ".libsvm" || extension == "" && atomicfile.IsStdout(path)
	if !plainLIBSVM && extension != ".csc" {
		return saveConverted(ctx, path, spec, runEntries)
	}
	out, err := atomicfile.Create(ctx, path)
	if err != nil {
		return err
	}
	defer out.Abort()
	if plainLIBSVM {
		err = WriteLIBSVM(ctx, out, spec)
	} else {
		err = writeCSC(ctx, out, atomicfile.ScratchDir(path), spec, runEntries)
	}
	if err != nil {
		return err
	}
	return out.Commit()
}

// saveConverted writes the formats that need the whole matrix. A large one is mapped from a scratch file.
func saveConverted(ctx context.Context, path string, spec Spec, runEntries int) error {
	if spec.NonZeros <= runEntries {
		x, y, err := Generate(spec)
		if err != nil {
			return err
		}
		return dataset.Save(ctx, path, &dataset.Data{X: x, Y: y, IndexBase: 1})
	}
	folder := atomicfile.ScratchDir(path)
	scratch, err := os.CreateTemp(folder, ".lariat-*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(scratch.Name())
	if err := cmp.Or(writeCSC(ctx, scratch, folder, spec, runEntries), scratch.Close()); err != nil {
		return err
	}
	limits := dataset.Limits{Rows: spec.Rows, Cols: spec.Cols}
	_, err = dataset.Convert(ctx, scratch.Name(), path, dataset.Options{Limits: limits})
	return err
}

// WriteLIBSVM writes the problem that Generate returns as one-based LIBSVM
// text, holding one row at a time and a byte for each column.
func WriteLIBSVM(ctx context.Context, w io.Writer, spec Spec) error {
	if err := spec.Check(); err != nil {
		return err
	}
	var text []byte
	for r := range spec.rows() {
		text = libsvm.AppendRow(text, r.response, r.columns, r.values, 1)
		if len(text) < 1<<20 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
		text = text[:0]
	}
	_, err := w.Write(text)
	return err
}
