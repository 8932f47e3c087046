// Load times the reading of plain LIBSVM files against scikit-learn's loader,
// and checks that both read the same bits. Each read is a fresh process.
//
//	go run ./bench/load -python venv/bin/python [FILE.svm ...]
//
// With no files it reads news20 and imdb from LARIAT_DATA, or else a generated one.
// With -tables it reads generated tables instead, against pandas or against -base.
package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"flag"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"text/tabwriter"
	"time"

	"github.com/ulikunitz/xz"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/rawbytes"
	"github.com/lariat-go/lariat/internal/resident"
	"github.com/lariat-go/lariat/internal/synth"
)

//go:embed scikit.py
var scikitScript string

var (
	python  = flag.String("python", "python3", "an interpreter that has scikit-learn")
	repeats = flag.Int("repeats", 3, "reads of each file, of which the fastest counts")
	tables  = flag.Bool("tables", false, "read tables of categories, against pandas and OneHotEncoder")
	base    = flag.String("base", "", "with -tables, read tables of numbers against this `program`, which is bench/load built at another commit")
	worker  = flag.Int("worker", 0, "read one file on this many threads, and print the result")
)

type result struct {
	Seconds             float64
	Checksum            uint32
	PeakBytes, CSCBytes int64
}

func main() {
	flag.Parse()
	run := compareAll
	if *worker > 0 {
		run = readOnce
	} else if *tables {
		run = compareTables
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "load:", err)
		os.Exit(1)
	}
}

func readOnce() error {
	start := time.Now()
	data, err := dataset.OpenWith(context.Background(), flag.Arg(0), dataset.Options{Threads: *worker})
	if err != nil {
		return err
	}
	r := result{Seconds: time.Since(start).Seconds(), PeakBytes: resident.Peak()}
	offsets, indices, values := data.X.Columns().Raw()
	for _, part := range [][]byte{rawbytes.Of(offsets), rawbytes.Of(indices), rawbytes.Of(values)} {
		r.Checksum = crc32.Update(r.Checksum, crc32.IEEETable, part)
		r.CSCBytes += int64(len(part))
	}
	r.Checksum = crc32.Update(r.Checksum, crc32.IEEETable, rawbytes.Of(data.Y))
	return json.NewEncoder(os.Stdout).Encode(r)
}

func compareAll() error {
	paths := flag.Args()
	if len(paths) == 0 {
		scratch, err := os.MkdirTemp("", "lariat-load-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(scratch)
		if paths, err = defaultFiles(scratch); err != nil {
			return err
		}
	}

	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "file\tscikit-learn\tthreads\tLariat\tspeed-up\tCSC\tpeak memory\t2.5 × CSC + 100 MB")
	for _, path := range paths {
		if err := compare(table, path); err != nil {
			return err
		}
	}
	return table.Flush()
}

func compare(table io.Writer, path string) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	peer, err := fastest(*python, "-c", scikitScript, path)
	if err != nil {
		return err
	}
	for _, threads := range []int{runtime.GOMAXPROCS(0), 1} {
		own, err := fastest(self, "-worker", fmt.Sprint(threads), path)
		if err != nil {
			return err
		}
		if own.Checksum != peer.Checksum {
			return fmt.Errorf("%s: Lariat and scikit-learn read different data", path)
		}
		cscMB := float64(own.CSCBytes) / 1e6
		fmt.Fprintf(table, "%s\t%.2f s\t%d\t%.3f s\t%.1f×\t%.0f MB\t%d MB\t%.0f MB\n", filepath.Base(path),
			peer.Seconds, threads, own.Seconds, peer.Seconds/own.Seconds, cscMB, own.PeakBytes/1e6, 2.5*cscMB+100)
	}
	return nil
}

// fastest runs a reader repeatedly, and returns its least time and its most memory.
func fastest(program string, args ...string) (best result, err error) {
	for k := range max(*repeats, 1) {
		command := exec.Command(program, args...)
		command.Stderr = os.Stderr
		var r result
		output, err := command.Output()
		if err == nil {
			err = json.Unmarshal(output, &r)
		}
		if err != nil {
			return result{}, fmt.Errorf("%s: %w", program, err)
		}
		if k > 0 {
			r.Seconds, r.PeakBytes = min(r.Seconds, best.Seconds), max(r.PeakBytes, best.PeakBytes)
		}
		best = r
	}
	return best, nil
}

func defaultFiles(scratch string) (paths []string, err error) {
	root := os.Getenv("LARIAT_DATA")
	if root == "" {
		fmt.Println("LARIAT_DATA is not set, so the file is a generated one.")
		path := filepath.Join(scratch, "generated.svm")
		return []string{path}, synth.Save(context.Background(), path, synth.Spec{Rows: 50_000, Cols: 500_000, NonZeros: 7_000_000})
	}
	for _, name := range []string{"news20.svm", "imdb.svm"} {
		path := filepath.Join(scratch, name)
		if err := decompress(filepath.Join(root, name+".xz"), path); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

func decompress(from, to string) error {
	compressed, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	r, err := xz.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return err
	}
	text, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	return os.WriteFile(to, text, 0o600)
}
