package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/internal/resident"
	"github.com/lariat-go/lariat/internal/synth"
)

// cost is what one step took.
type cost struct {
	seconds             float64
	anonymous, fromDisk int64
}

// trial is the steps on one problem, with a folder of their own. Once one has failed, the rest do nothing.
type trial struct {
	ctx    context.Context
	spec   synth.Spec
	folder string
	err    error

	fileBytes int64
	data      *dataset.Data
	model     *lariat.Model
}

func newTrial(ctx context.Context, nonZeros int) *trial {
	t := &trial{ctx: ctx, spec: synth.Spec{Rows: nonZeros / max(*rowLength, 1), Cols: *columns, NonZeros: nonZeros, Seed: 1}}
	fmt.Printf("%d × %d with %d non-zeros\n", t.spec.Rows, t.spec.Cols, t.spec.NonZeros)
	t.folder, t.err = os.MkdirTemp(*directory, "lariat-scale-")
	return t
}

func (t *trial) close() {
	t.data.Close()
	os.RemoveAll(t.folder)
}

func (t *trial) path(name string) string { return filepath.Join(t.folder, name) }

func (t *trial) mapped() string { return t.path("data.csc") }

func (t *trial) step(name string, work func() error) (c cost) {
	if t.err = cmp.Or(t.err, t.ctx.Err()); t.err != nil {
		return c
	}
	c.anonymous = resident.PeakAnonymous(func() {
		start, fromDisk := time.Now(), resident.FromDisk()
		// On this goroutine a panic would leave the files behind.
		if cause := parallel.Catch(func() { t.err = work() }); cause != nil {
			t.err = fmt.Errorf("%s panicked: %v", name, cause)
		}
		c.seconds, c.fromDisk = time.Since(start).Seconds(), resident.FromDisk()-fromDisk
	})
	fmt.Printf("  %-9s %8.3f s %6d MB anonymous %7d MB from disk\n", name, c.seconds, c.anonymous/1e6, c.fromDisk/1e6)
	return c
}

func (t *trial) generate() {
	t.step("generate", func() error { return synth.Save(t.ctx, t.mapped(), t.spec) })
}

func (t *trial) open() cost {
	return t.step("open", func() (err error) {
		t.data, err = dataset.OpenWith(t.ctx, t.mapped(), dataset.Options{Progress: func(_, size int64) { t.fileBytes = size }})
		return err
	})
}

func (t *trial) fit() cost {
	return t.step("fit", func() (err error) {
		t.model, err = lariat.Fit(t.ctx, t.data.X, t.data.Y, lariat.Options{LambdaRatio: *ratio})
		return cmp.Or(err, t.ctx.Err())
	})
}

func (t *trial) describe() {
	fmt.Printf("  the .csc file has %d MB; the fit's status is %s\n\n", t.fileBytes/1e6, t.model.Fit.Status)
}
