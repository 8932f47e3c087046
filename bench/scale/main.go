// Scale generates a problem at two sizes, converts each to .csc and fits it from
// the mapped file. It reports how time grows, and the memory that is not the
// file's. The default sizes need about 7 GB of disk, which is freed afterwards.
// It can then fit a file that is larger than the machine's memory.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

var (
	nonZeros   = flag.Int("nnz", 20_000_000, "non-zeros of the smaller problem; the larger has ten times the rows")
	rowLength  = flag.Int("row-length", 200, "non-zeros in a row")
	columns    = flag.Int("cols", 1_000_000, "columns of every problem")
	ratio      = flag.Float64("lambda-ratio", 0.01, "λ/λmax")
	convert    = flag.Bool("convert", true, "make the two .csc files from LIBSVM text, and not directly")
	pastMemory = flag.Float64("past-memory", 0, "also fit a file of this many times the machine's memory, if the disk has room")
	directory  = flag.String("dir", os.TempDir(), "where to put the files")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "scale:", err)
		os.Exit(1)
	}
}

func run() error {
	// A signal must return through here, to remove the files.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()
	if *pastMemory != 0 && !(*pastMemory > 1) {
		return fmt.Errorf("-past-memory is a multiple of the memory, and must be above 1, not %v", *pastMemory)
	}
	if err := measureGrowth(ctx); err != nil || *pastMemory == 0 {
		return err
	}
	return measurePastMemory(ctx, *pastMemory)
}
