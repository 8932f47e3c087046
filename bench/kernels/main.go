// Command kernels measures the kernels against james-bowman/sparse and gonum,
// against a streaming read, and against their own generic twins.
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/lariat-go/lariat/kernels"
)

func main() {
	only := flag.String("only", "", "print one table: baselines or twins")
	child := flag.Bool(childFlag, false, "serve timings to the process that prints the twins table")
	flag.Parse()
	if err := run(*only, *child); err != nil {
		fmt.Fprintln(os.Stderr, "kernels:", err)
		os.Exit(1)
	}
}

func run(only string, child bool) error {
	active, err := kernels.Active()
	switch {
	case err != nil:
		return err
	case child:
		return serveTimings()
	case only != "" && only != "baselines" && only != "twins":
		return fmt.Errorf("-only %q: use baselines or twins", only)
	}
	fmt.Printf("%s\nkernels: %s\n", kernels.Processor(), active)
	if only != "twins" {
		printBaselines()
	}
	if only != "baselines" {
		return printTwins(active)
	}
	return nil
}
