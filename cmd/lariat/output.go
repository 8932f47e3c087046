package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/atomicfile"
	"github.com/lariat-go/lariat/internal/await"
	"github.com/lariat-go/lariat/internal/usage"
)

// checkOutputs finds, before any work is done, an output that cannot be written or
// that would replace an input or another output. Empty paths are skipped.
func checkOutputs(outputs, inputs []string) error {
	for k, path := range outputs {
		if path == "" {
			continue
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			continue // to try a pipe would be to close it
		}
		if slices.ContainsFunc(outputs[:k], func(other string) bool { return sameFile(path, other) }) {
			return usage.Errorf("two outputs would both go to %s", path)
		}
		if path != "-" && slices.ContainsFunc(inputs, func(input string) bool { return isReadFrom(path, input) }) {
			return usage.Errorf("%s is an input, and cannot also be an output", path)
		}
		file, err := atomicfile.Create(context.Background(), path) // no FIFO gets this far
		if err != nil {
			return err
		}
		file.Abort()
	}
	return nil
}

// isReadFrom reports whether reading input, which may be "-" or a folder of parts, reads the file at path.
func isReadFrom(path, input string) bool {
	file, err := os.Stat(path)
	if input != "-" {
		return sameFile(path, input) || err == nil && isWithin(path, input)
	}
	stdin, stdinErr := os.Stdin.Stat()
	return err == nil && stdinErr == nil && os.SameFile(file, stdin)
}

func isWithin(path, folder string) bool {
	path, err := filepath.Abs(path)
	for err == nil && folder != "" && path != filepath.Dir(path) {
		if path = filepath.Dir(path); sameFile(path, folder) {
			return true
		}
	}
	return false
}

// loadModel is [lariat.Load], except that a signal ends its wait on a FIFO.
func loadModel(ctx context.Context, path string) (*lariat.Model, error) {
	return await.Call(ctx, func() (*lariat.Model, error) { return lariat.Load(path) }, func(*lariat.Model) {})
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	absA, errA := filepath.Abs(a)
	absB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && absA == absB
}

// save replaces the file at path with what write writes, all at once. With no path
// it does nothing.
func (c *console) save(path string, write func(io.Writer) error) error {
	switch changed := c.mapped.check(); {
	case path == "":
		return nil
	case changed != nil:
		return changed
	case isStdout(path):
		return write(c.stdout)
	}
	file, err := atomicfile.Create(c.interrupted, path)
	if err != nil {
		return err
	}
	defer file.Abort()
	buffer := bufio.NewWriter(file)
	if err := write(buffer); err != nil {
		return err
	}
	if err := buffer.Flush(); err != nil {
		return err
	}
	return file.Commit()
}

// wrote sums up a data file, unless that would run into the file itself.
func (c *console) wrote(path string, rows, cols, nonZeros int) {
	if !c.quiet && !isStdout(path) {
		field(c.stdout, "Wrote", "%s: %s", inert(path), shape(rows, cols, nonZeros))
	}
}

func isStdout(path string) bool { return atomicfile.IsStdout(path) }

// writeTrace writes one CSV row for each certificate. What a fit lacks is left empty.
func writeTrace(w io.Writer, trace []lariat.Progress, withLambda bool) error {
	header := "epoch,seconds,objective,gap,nonzeros,mu"
	if withLambda {
		header += ",lambda"
	}
	_, err := fmt.Fprintln(w, header)
	for _, p := range trace {
		var gap, mu, lambda string
		if p.Gap != nil {
			gap = fmt.Sprint(*p.Gap)
		}
		if p.Mu != 0 {
			mu = fmt.Sprint(p.Mu)
		}
		if withLambda {
			lambda = fmt.Sprint(",", p.Lambda)
		}
		if _, err := fmt.Fprintf(w, "%v,%v,%v,%s,%d,%s%s\n", p.Epochs, p.Seconds, p.Objective, gap, p.NonZeros, mu, lambda); err != nil {
			return err
		}
	}
	return err
}
