// Command runner times the calls that bench/against sends it. It is built once against
// each of the two trees.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"runtime/pprof"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

func main() {
	profile := flag.String("cpuprofile", "", "write a profile to `file`")
	flag.Parse()
	if err := run(*profile); err != nil {
		fmt.Fprintln(os.Stderr, "runner:", err)
		os.Exit(1)
	}
}

func run(profile string) error {
	if profile != "" {
		file, err := os.Create(profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	replies := os.Stdout
	os.Stdout = os.Stderr // a solver that is being tuned may print
	return workload.Serve(context.Background(), os.Stdin, replies)
}
