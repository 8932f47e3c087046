package synth

import (
	"context"
	"io"
	"path/filepath"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/atomicfile"
	"github.com/lariat-go/lariat/internal/libsvm"
)

// Save writes the problem to path in the format of its extension. Plain LIBSVM
// (.svm, .libsvm, or "-" for standard output) is written in bounded memory; for
// other formats the problem is generated whole.
func Save(ctx context.Context, path string, spec Spec) error {
	if extension := filepath.Ext(path); path != "-" && extension != ".svm" && extension != ".libsvm" {
		x, y, err := Generate(spec)
		if err != nil {
			return err
		}
		return dataset.Save(ctx, path, &dataset.Data{X: x, Y: y, IndexBase: 1})
	}
	out, err := atomicfile.Create(path)
	if err != nil {
		return err
	}
	defer out.Abort()
	if err := WriteLIBSVM(ctx, out, spec); err != nil {
		return err
	}
	return out.Commit()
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
