package synth

import (
	"cmp"
	"context"
	"io"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/lariat-go/lariat/internal/cscfile"
	"github.com/lariat-go/lariat/internal/rowblock"
)

// blockEntries is how many entries go to the spill at once: few beside one of its runs.
const blockEntries = 1 << 16

// writeCSC writes the problem as a .csc file by way of a scratch file. It holds about
// twice runEntries entries at a time, and a few numbers for each row and column.
func writeCSC(ctx context.Context, to io.WriterAt, scratchDir string, spec Spec, runEntries int) error {
	spill, err := rowblock.NewSpill(scratchDir, runEntries, runtime.GOMAXPROCS(0))
	if err != nil {
		return err
	}
	defer spill.Close()

	y, err := spillRows(ctx, spill, spec, runEntries)
	if err != nil {
		return err
	}
	offsets, err := spill.Finish()
	if err != nil {
		return err
	}
	w, err := cscfile.NewWriter(ctx, to, cscfile.Layout{Rows: spec.Rows, Offsets: offsets, Response: y, IndexBase: 1})
	if err != nil {
		return err
	}
	if err := spill.Gather(w.Append); err != nil {
		return err
	}
	return w.Finish()
}

// spillRows draws the next run of rows while the spill transposes the last, and returns the response.
func spillRows(ctx context.Context, spill *rowblock.Spill, spec Spec, runEntries int) ([]float64, error) {
	group, ctx := errgroup.WithContext(ctx)
	blocks := make(chan rowblock.Block, runEntries/blockEntries)
	group.Go(func() error {
		for block := range blocks {
			if err := spill.Add(block, spec.Cols); err != nil {
				return err
			}
		}
		return nil
	})

	y := make([]float64, 0, spec.Rows)
	var block rowblock.Block
	for r := range spec.rows() {
		block.Columns, block.Values = append(block.Columns, r.columns...), append(block.Values, r.values...)
		block.Ends, y = append(block.Ends, len(block.Values)), append(y, r.response)
		if len(block.Values) < min(blockEntries, runEntries) && len(y) < spec.Rows {
			continue
		}
		select {
		case blocks <- block:
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			break
		}
		block = rowblock.Block{}
	}
	close(blocks)
	stopped := ctx.Err() // before Wait, which cancels it
	return y, cmp.Or(group.Wait(), stopped)
}
