// Soak puts seeded random problems to every solver and kernel set, and checks each
// answer with independent code. It exits with status 1 if any promise is broken, or if
// auto stops short on a well-posed problem at the default settings.
//
//	go run ./bench/soak [-count 100000] [-first 0] [-solver NAME] [-show 8]
//	go run ./bench/soak -seed SEED [-solver NAME]              explain one run
//	go run ./bench/soak -seed SEED [-solver NAME] -write FILE  save it
//	go run ./bench/soak -replay FILE                           explain a saved run
//
// One seed in 16 also draws a problem of any loss and penalty, for auto. With
// -solver families, every seed draws that alone.
//
// The seeds are shared out among the kernel sets that the processor has, each in a
// process of its own. LARIAT_KERNELS gives them all to one set.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"sync"

	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers"
)

// job is a range of seeds, and the solver for them or "" for all.
type job struct {
	first, count uint64
	solver       string
}

const (
	// families stands in place of a solver for the runs of trial.DrawFamily.
	families = "families"
	// familyPeriod keeps those, which are slower to judge, to a fraction of the time.
	familyPeriod = 16
)

// lacksKernels is the exit status of a worker whose kernel set cannot run here.
const lacksKernels = 3

func main() {
	var j job
	flag.Uint64Var(&j.count, "count", 100_000, "the number of problems")
	flag.Uint64Var(&j.first, "first", 0, "the first seed")
	flag.StringVar(&j.solver, "solver", "", "the only solver to run (default: auto on half the seeds, the others on the rest)")
	shown := flag.Uint("show", 8, "the number of findings to list of each kind, the smallest first")
	single := false
	flag.Func("seed", "run this `seed` alone, and print each answer beside the oracle's", func(text string) (err error) {
		single = true
		j.first, err = strconv.ParseUint(text, 10, 64)
		return err
	})
	writeTo := flag.String("write", "", "save the seed's case and settings in this `file`, and run nothing")
	replayFrom := flag.String("replay", "", "run the case in this `file`, as -seed does")
	worker := flag.Bool("worker", false, "run in this process, and print the tally as JSON")
	flag.Parse()
	var err error
	switch {
	case j.solver == families && *writeTo != "":
		err = errors.New("a family's case cannot be saved")
	case j.solver == families && single:
		c, settings := trial.DrawFamily(j.first)
		err = explainFamily(os.Stdout, c, settings)
	case j.solver != "" && j.solver != families && !slices.Contains(trial.Solvers, solvers.Solver(j.solver)):
		err = fmt.Errorf("solver %q is not %s or one of %v", j.solver, families, trial.Solvers)
	case *writeTo != "":
		err = j.write(*writeTo)
	case *replayFrom != "":
		err = replay(os.Stdout, *replayFrom)
	case single:
		c, settings := j.drawFirst()
		err = explain(os.Stdout, c, settings)
	case *worker:
		if _, err := kernels.Active(); err != nil {
			os.Exit(lacksKernels)
		}
		err = json.NewEncoder(os.Stdout).Encode(j.run())
	default:
		err = j.supervise(int(*shown))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "soak:", err)
		os.Exit(1)
	}
}

func (j job) supervise(shown int) error {
	sets, err := kernelSets()
	if err != nil {
		return err
	}
	tallies, errs := make([]tally, len(sets)), make([]error, len(sets))
	var group sync.WaitGroup
	for k, set := range sets {
		from, to := j.count*uint64(k)/uint64(len(sets)), j.count*uint64(k+1)/uint64(len(sets))
		group.Go(func() { tallies[k], errs[k] = job{j.first + from, to - from, j.solver}.spawn(set) })
	}
	group.Wait()
	total := newTally()
	for _, t := range tallies {
		total.merge(t)
	}
	fmt.Printf("%d problems from seed %d, on %v\n\n", j.count, j.first, sets)
	total.print(os.Stdout, shown)
	if len(total.Findings) > 0 {
		errs = append(errs, fmt.Errorf("%d runs failed", len(total.Findings)))
	}
	return errors.Join(errs...)
}

// kernelSets returns the forced set, or else those on which a worker starts.
func kernelSets() (sets []string, err error) {
	if os.Getenv("LARIAT_KERNELS") != "" {
		set, err := kernels.Active()
		return []string{set}, err
	}
	for _, set := range []string{"generic", "avx2", "avx512", "neon"} {
		if _, err := (job{}).spawn(set); err == nil {
			sets = append(sets, set)
		} else if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != lacksKernels {
			return nil, err
		}
	}
	return sets, nil
}

// spawn runs the job in a child process, since a process keeps one kernel set for life.
func (j job) spawn(set string) (t tally, err error) {
	self, err := os.Executable()
	if err != nil {
		return t, err
	}
	child := exec.Command(self, "-worker", "-solver", j.solver,
		"-first", strconv.FormatUint(j.first, 10), "-count", strconv.FormatUint(j.count, 10))
	child.Env = append(os.Environ(), "LARIAT_KERNELS="+set, "GOMAXPROCS=1")
	child.Stderr = os.Stderr
	output, err := child.Output()
	if err != nil {
		return t, fmt.Errorf("%d seeds from %d on %s: %w", j.count, j.first, set, err)
	}
	return t, json.Unmarshal(output, &t)
}
