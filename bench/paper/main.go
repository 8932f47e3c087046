// Command paper redraws the experiments of Tang, Bach, Golbabaee and Davies, and checks
// their claim. docs/paper.md describes the results.
//
//	go run ./bench/paper [-out DIR] [NAME ...]
//
// With no name it runs them all. Those on real data need LARIAT_DATA.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// An experiment prints its results, and may draw them to a file.
type experiment struct {
	name string
	run  func(file string) error
}

var experiments = []experiment{
	{"year", year.draw}, {"reged", reged.draw}, {"madelon", madelon.draw}, {"marti", marti.draw},
	{"recovery", drawRecovery}, {"rate", drawRate}, {"claim", checkClaim},
}

func main() {
	log.SetFlags(0)
	out := flag.String("out", filepath.Join("docs", "figures"), "the `directory` for the figures")
	flag.Parse()
	if err := run(*out, flag.Args()); err != nil {
		log.Fatal("paper: ", err)
	}
}

func run(out string, chosen []string) error {
	var names []string
	for _, e := range experiments {
		names = append(names, e.name)
	}
	for _, name := range chosen {
		if !slices.Contains(names, name) {
			return fmt.Errorf("%q is not one of %s", name, strings.Join(names, ", "))
		}
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	for _, e := range experiments {
		if len(chosen) > 0 && !slices.Contains(chosen, e.name) {
			continue
		}
		fmt.Printf("== %s\n", e.name)
		err := e.run(filepath.Join(out, "paper-"+e.name+".png"))
		if errors.Is(err, errNoData) && len(chosen) == 0 {
			fmt.Println("skipped:", err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", e.name, err)
		}
	}
	return nil
}

// inParallel runs count jobs, one to a core.
func inParallel(count int, job func(k int) error) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for k := range count {
		group.Go(func() error { return job(k) })
	}
	return group.Wait()
}
