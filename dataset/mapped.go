package dataset

import (
	"fmt"
	"slices"

	"github.com/edsrzf/mmap-go"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/atomicfile"
	"github.com/lariat-go/lariat/internal/cscfile"
	"github.com/lariat-go/lariat/internal/libsvm"
	"github.com/lariat-go/lariat/internal/paging"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// readCSC maps the file if it can, and otherwise reads it into memory.
func (in *input) readCSC() (*Data, error) {
	if in.file == nil {
		content, err := in.readAll()
		if err != nil {
			return nil, err
		}
		return in.viewCSC(content, nil, func(int) error { return in.ctx.Err() })
	}

	mapping, err := mmap.Map(in.file, mmap.RDONLY, 0)
	if err != nil {
		return nil, fmt.Errorf("cannot map the file: %w", err)
	}
	pages := paging.NewMapping(in.file, mapping)
	unmap := func() error {
		pages.Close()
		return mapping.Unmap()
	}
	checked := int64(0)
	data, err := in.viewCSC(mapping, pages, func(bytes int) error {
		checked += int64(bytes)
		in.advance(max(checked-in.stored, 0))
		return in.ctx.Err()
	})
	if err != nil {
		_ = unmap() // err says more
		return nil, err
	}
	data.unmap = unmap
	return data, nil
}

// viewCSC checks a file's content. system is nil unless that is mapped.
func (in *input) viewCSC(content []byte, system paging.System, progress func(int) error) (*Data, error) {
	f, err := cscfile.View(content, progress)
	if err != nil {
		return nil, err
	}
	o, cols := in.options, len(f.Offsets)-1
	if err := o.Limits.checkShape(int64(f.Rows), int64(cols)); err != nil {
		return nil, err
	}
	// Rows cost the file nothing if there is no response, and cost every use of it something.
	if err := in.affordMatrix(f.Rows, 0); err != nil {
		return nil, err
	}
	if o.Target != "" && fold(o.Target) != fold(f.Names.Target) {
		return nil, fmt.Errorf("the response of a .csc file is fixed when it is converted, so --target %.60q cannot apply", o.Target)
	}
	data := &Data{
		// A copy, since callers may write to it and the mapping is read-only.
		Y:         slices.Clone(f.Response),
		IndexBase: f.IndexBase, indexed: f.Indexed,
		ColumnNames: f.Names.Columns, ClassNames: f.Names.Classes, Target: f.Names.Target, Reading: f.Names.Reading,
	}
	x, err := f.Verify(system, o.Threads, progress)
	if err != nil {
		return nil, err
	}
	data.X = (*csc.Matrix)(x)
	if err := data.check(); err != nil {
		return nil, cscfile.Damaged(err)
	}
	return data, nil
}

// newCSCWriter starts the file for data, whose matrix has the given shape.
func (out *output) newCSCWriter(data *Data, rows int, offsets []int64) (*cscfile.Writer, error) {
	return cscfile.NewWriter(out.ctx, out.file, cscfile.Layout{
		Rows: rows, Offsets: offsets, Response: data.Y, Indexed: data.indexed, IndexBase: data.IndexBase,
		Names: cscfile.Names{Columns: data.ColumnNames, Classes: data.ClassNames, Target: data.Target, Reading: data.Reading},
	})
}

func (out *output) writeCSC(data *Data) error {
	rows, _ := data.X.Dims()
	offsets, indices, values := data.X.Columns().Raw()
	w, err := out.newCSCWriter(data, rows, offsets)
	if err != nil {
		return err
	}
	if err := w.Append(indices, values); err != nil {
		return err
	}
	return w.Finish()
}

// convertBounded turns LIBSVM into .csc by way of a scratch file, about runEntries entries at a time.
func convertBounded(in *input, out *output, runEntries int) (Summary, error) {
	if err := in.checkOptionsApply(); err != nil {
		return Summary{}, in.explain(err)
	}
	spill, err := rowblock.NewSpill(atomicfile.ScratchDir(out.path), runEntries, in.options.Threads)
	if err != nil {
		return Summary{}, out.explain(err)
	}
	defer spill.Close()

	var spillErr error
	data := &Data{indexed: true}
	cols, err := in.scanLIBSVM(data, func(b libsvm.Batch) error {
		// Column 0 is there even if unused, since the base is not yet known.
		spillErr = spill.Add(b.Block, max(b.MaxIndex+1, 1))
		return spillErr
	})
	if spillErr != nil {
		return Summary{}, out.explain(spillErr)
	}
	rows := len(data.Y)
	if err == nil {
		err = in.options.checkNotEmpty(rows, cols)
	}
	if err != nil {
		return Summary{}, in.explain(err)
	}
	in.folder.note(data)
	if err := in.settleResponse(data, rows); err != nil {
		return Summary{}, err
	}

	offsets, err := spill.Finish()
	if err != nil {
		return Summary{}, out.explain(err)
	}
	w, err := out.newCSCWriter(data, rows, offsets[data.IndexBase:])
	if err != nil {
		return Summary{}, err
	}
	if err := spill.Gather(w.Append); err != nil {
		return Summary{}, err
	}
	if err := w.Finish(); err != nil {
		return Summary{}, err
	}
	return Summary{rows, cols, int(offsets[len(offsets)-1]), data.Notes}, out.file.Commit()
}
