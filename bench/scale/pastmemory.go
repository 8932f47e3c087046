package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/paging"
	"github.com/lariat-go/lariat/internal/resident"
)

const (
	bytesPerEntry = 12
	// roomPerByte allows for the scratch file, which shrinks as the output grows.
	roomPerByte = 1.5
)

// measurePastMemory fits a file of some multiple of the machine's memory, starting with none of it cached.
func measurePastMemory(ctx context.Context, multiple float64) error {
	memory := resident.Machine()
	size := multiple * float64(memory)
	if reason := lacksRoom(size, freeDisk(*directory)); reason != "" {
		fmt.Println("Skipped the size past memory:", reason)
		return nil
	}
	t := newTrial(ctx, int(size/bytesPerEntry))
	defer t.close()
	t.generate()
	t.evict()
	read := t.step("read", t.readPlainly)
	t.evict()
	open := t.open()
	if t.err != nil {
		return t.err
	}
	shares := []float64{1} // of the entries, in each pass; the first opened the file
	(*layout.Matrix)(t.data.X).Pager().Observe(func(p paging.Progress) {
		shares = append(shares[:p.Pass-1], float64(p.Total)/float64(t.spec.NonZeros))
	})
	fit := t.fit()
	if t.err != nil {
		return t.err
	}
	t.describe()
	fmt.Printf("The file is %.2f× the memory. Opening and fitting it made %d passes, over these shares of its entries: %.2f.\n",
		float64(t.fileBytes)/float64(memory), len(shares), shares)
	fmt.Printf("They read it %.1f× from disk, and took %.1f× as long as one plain read.\n",
		float64(open.fromDisk+fit.fromDisk)/float64(t.fileBytes), (open.seconds+fit.seconds)/read.seconds)
	return nil
}

// lacksRoom returns why a file of that size cannot be made, or "". A size of 0 is not known.
func lacksRoom(size, free float64) string {
	switch {
	case size == 0:
		return "this system does not say how much memory it has"
	case roomPerByte*size > free:
		return fmt.Sprintf("it needs %.0f GB of disk, and %s has %.0f GB", roomPerByte*size/1e9, *directory, free/1e9)
	}
	return ""
}

func (t *trial) evict() {
	if t.err == nil {
		t.err = evict(t.mapped())
	}
}

func (t *trial) readPlainly() error {
	file, err := os.Open(t.mapped())
	if err != nil {
		return err
	}
	defer file.Close()
	for buffer := make([]byte, 1<<20); err == nil; {
		_, err = file.Read(buffer)
		err = cmp.Or(err, t.ctx.Err())
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
