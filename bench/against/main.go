// Command against times the working tree beside an earlier commit, on the cases of the races.
//
//	go run ./bench/against -base COMMIT [flags] [LIBSVM files]
//
// Run it from the root of the checkout. It builds one runner against each tree, and the two
// take turns at each case. A time is the least of several whole calls at Lariat's default
// tolerance. A case fails, and so does the command, unless both trees converge and their
// objectives agree within their gaps. The races that are set aside run only when named,
// and are never profiled.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/lariat-go/lariat/bench/internal/races"
)

var (
	buildDir = filepath.Join("build", "against")
	// tableDir is where bench/peers keeps the same parsed data.
	tableDir = filepath.Join("build", "peers", "data")
)

// settings is the command line.
type settings struct {
	base, profile string
	threads       int
	heats         []heat
}

// heat is the chosen cases of a race.
type heat struct {
	race  races.Race
	cases []races.Case
}

func parse(args []string) (s settings, err error) {
	flags := flag.NewFlagSet("against", flag.ExitOnError)
	flags.StringVar(&s.base, "base", "", "the `commit` to compare with")
	names := flags.String("race", races.Tuning, "the races to run; those set aside are "+races.SetAside)
	pattern := flags.String("case", "", "run only the cases that match this `regexp`, such as '^imdb 0.001$'")
	flags.IntVar(&s.threads, "threads", 1, "the threads of each call")
	flags.StringVar(&s.profile, "cpuprofile", "", "write a profile of this tree's runner to `file`")
	_ = flags.Parse(args) // it exits on an error
	if s.base == "" {
		return s, errors.New("name the commit to compare with, as in: make bench-against BASE=HEAD")
	}
	if s.threads < 1 {
		return s, errors.New("-threads must be at least 1")
	}
	named, err := races.Named(*names)
	if err != nil {
		return s, fmt.Errorf("-race: %w", err)
	}
	if s.profile != "" {
		if err := races.CheckTunable(named); err != nil {
			return s, fmt.Errorf("-cpuprofile: %w", err)
		}
	}
	filter, err := regexp.Compile(*pattern)
	if err != nil {
		return s, fmt.Errorf("-case: %w", err)
	}
	for _, r := range named {
		if cases := r.Matching(filter, flags.Args()); len(cases) > 0 {
			s.heats = append(s.heats, heat{r, cases})
		}
	}
	if s.heats == nil {
		return s, fmt.Errorf("no case matches %q", filter)
	}
	return s, nil
}

func main() {
	if races.DataDir() == "" {
		progress("LARIAT_DATA is not set, so the cases are generated data and named files")
	}
	s, err := parse(os.Args[1:])
	code := 2
	if err == nil {
		err, code = run(s), 1
	}
	if err != nil {
		progress("%v", err)
		os.Exit(code)
	}
}

func progress(format string, args ...any) { fmt.Fprintf(os.Stderr, "against: "+format+"\n", args...) }

func run(s settings) error {
	baseProgram, err := buildBase(s.base, buildDir)
	if err != nil {
		return err
	}
	thisProgram, err := buildRunner(".", buildDir)
	if err != nil {
		return err
	}
	baseWorker, err := startWorker(baseProgram)
	if err != nil {
		return err
	}
	defer baseWorker.stop()
	thisWorker, err := startWorker(thisProgram, "-cpuprofile", s.profile)
	if err != nil {
		return err
	}
	defer thisWorker.stop()
	c := comparison{sides: [2]timer{base: baseWorker.time, this: thisWorker.time}, threads: s.threads}
	return c.run(s.heats)
}
