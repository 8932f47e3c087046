// Command peers races Lariat against glmnet, skglm, adelie, glum, celer, LIBLINEAR, and
// scikit-learn's descent solvers and LARS.
//
//	go run ./bench/peers [flags] [LIBSVM files]
//
// It installs the peers, and writes a page of Markdown tables, and a plot for each race,
// under build/peers. Real data comes from the directory in LARIAT_DATA. Without it the races
// run on generated data. Named files are raced as well.
//
// # The measure
//
// The target is F − F* ≤ 1e-6·F* for a single fit. It is 1e-4·F* at every λ of a path, or at
// every λ of every fold and in the refit. F is recomputed from the returned coefficients by
// judge*.go, which share no code with any solver. F* comes from reference.tsv or families.tsv, or else
// from a tight solution for which the judge finds a duality gap below a fiftieth of the target.
// All solvers get the same λ, folds and objective, without standardising, and one thread.
//
// Lariat's time is one whole call of Fit, Path or CrossValidate at its default tolerance,
// certificates included, with GOMAXPROCS at 1. The peers need not prove anything. They are
// warmed up, have their input checks off where there is a switch, cannot leave a path early,
// and run in each of the modes in peers.go, of which the best counts.
//
// In the races of the other families, Lariat's call is solvers.Solve at the same tolerances,
// and the peers' modes are in family.go. Named files do not join those races.
//
// Loading and changes of layout are not timed. Lariat starts from a dense matrix if most
// entries are non-zero and from a sparse one otherwise, and a peer from the layout of its mode.
// Centring, norms and Gram matrices are timed, and so are the splitting and scoring of folds.
//
// # Calibration
//
// Each peer, in each mode, gets the loosest tolerance that reaches the target, on a ladder
// of three steps a decade. The search ends when neighbouring steps miss and reach it. LARS
// has no tolerance, and gets one trial. Trials are cached by case, data and version, so
// that they may run in several sittings.
//
// A run is cut off at the time cap, or once it has taken more than 0.1 s and more than
// 2.5 times the fastest peer's time t (or 1.5·t + 0.25 s, if that is less). The search also
// leaves a slow peer once a run longer than 1.3·t has missed the target. Such a peer is
// shown as "> s", where s is the time that it is known to need; or it keeps a tolerance
// that reached the target, if no looser one could save a fifth. The fastest peer's search is
// always finished. If no peer reaches the target within the cap, the speed-up is a lower bound.
//
// # Timing
//
// A race times Lariat, and the best modes of each peer that reached the target within 2·t in
// calibration. The other peers keep their times from calibration, in brackets. A time is the
// least of up to twenty repeats within 0.75 s, and a peer that takes under three seconds runs
// at least twice. A slow peer that takes 15% longer than it did in calibration gets a second
// chance, and one that still takes twice as long keeps its time from calibration. The answer
// of the timed run is judged again. Peers are charged only processor time, so that a busy
// machine cannot favour Lariat, which is charged the time on the clock.
//
// With -tune only Lariat runs, against the peers' latest times. Neither that flag nor
// -cpuprofile takes a race that is set aside. To profile Lariat without the judge:
//
//	go run ./bench/peers -tune -race families -case cox -repeat 2s -cpuprofile cpu.prof
//	go tool pprof -top -focus callLariat -relative_percentages cpu.prof
//
// The race "alone" has no peers: it shows what a second thread and SIMD give a default fit,
// and the fit's memory.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime/pprof"
	"syscall"
	"time"

	"github.com/lariat-go/lariat/bench/internal/races"
)

// settings is the command line.
type settings struct {
	races                     []races.Race
	filter                    *regexp.Regexp
	files                     []string
	dir, profile              string
	calibrate, tune, verbose  bool
	timeCap, duration, repeat time.Duration
}

func parse(args []string) (s settings, err error) {
	flags := flag.NewFlagSet("peers", flag.ExitOnError)
	names := flags.String("race", "", "the races to run, of "+everyRace+" and "+races.Alone+"; by default all that have peers and may be run")
	filter := flags.String("case", "", "run only the cases that match this `regexp`, such as '^imdb 0.001$'")
	flags.BoolVar(&s.calibrate, "calibrate", false, "only calibrate and time the peers")
	flags.DurationVar(&s.duration, "for", 0, "stop calibrating after this long, with exit code 3; the next run resumes")
	flags.BoolVar(&s.tune, "tune", false, "time only Lariat, against the peers' recorded times, on the cases not set aside")
	flags.DurationVar(&s.timeCap, "cap", 10*time.Second, "cut off a run after this long")
	flags.BoolVar(&s.verbose, "v", false, "show each calibration trial")
	flags.StringVar(&s.dir, "dir", filepath.Join("build", "peers"), "the `directory` for the peers, caches and results")
	flags.StringVar(&s.profile, "cpuprofile", "", "write a profile of this process to `file`")
	flags.DurationVar(&s.repeat, "repeat", 0, "go on calling Lariat for this long on each case, to fill a profile")
	_ = flags.Parse(args) // it exits on an error
	s.files = flags.Args()

	if s.races, err = chooseRaces(*names, s.tune || s.profile != ""); err != nil {
		return s, fmt.Errorf("-race: %w", err)
	}
	for _, file := range s.files {
		if _, err := os.Stat(file); err != nil {
			return s, err
		}
	}
	if s.tune && s.calibrate {
		return s, errors.New("give -tune or -calibrate, not both")
	}
	if s.timeCap <= 0 {
		return s, errors.New("-cap must be positive")
	}
	if s.filter, err = regexp.Compile(*filter); err != nil {
		return s, fmt.Errorf("-case: %w", err)
	}
	s.dir, err = filepath.Abs(s.dir)
	return s, err
}

const (
	tunable   = races.Tuning + "," + races.Shapes + "," + races.FamilyTuning
	everyRace = tunable + "," + races.SetAside + "," + races.FamilyAside
)

// chooseRaces keeps tuning and profiling away from the races that are set aside.
func chooseRaces(names string, tuning bool) ([]races.Race, error) {
	if !tuning {
		return races.Named(cmp.Or(names, everyRace), races.Families()...)
	}
	named, err := races.Named(cmp.Or(names, tunable), races.Families()...)
	return named, cmp.Or(err, races.CheckTunable(named))
}

func main() {
	s, err := parse(os.Args[1:])
	code := 2
	if err == nil {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
		err, code = run(ctx, s), 1
		stop()
	}
	if errors.Is(err, errOutOfTime) {
		code = 3
	}
	if err != nil {
		progress("%v", err)
		os.Exit(code)
	}
}

func progress(format string, args ...any) { fmt.Fprintf(os.Stderr, "peers: "+format+"\n", args...) }

func run(ctx context.Context, s settings) error {
	h := &harness{settings: s, began: time.Now(), versions: map[string]string{}}
	defer h.dismiss()
	if name := os.Getenv(childVariable); name != "" {
		return h.answerParent(ctx, name)
	}
	if s.profile != "" {
		file, err := os.Create(s.profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	if races.DataDir() == "" {
		progress("LARIAT_DATA is not set, so the races run on generated data and on named files")
	}
	return h.runRaces(ctx)
}
