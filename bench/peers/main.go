// Command peers races Lariat against scikit-learn, celer, skglm, adelie, glmnet and LIBLINEAR.
//
//	go run ./bench/peers [flags] [LIBSVM files]
//
// It installs the peers, and writes a Markdown table and a plot for each race under
// build/peers. Real data comes from the directory in LARIAT_DATA. Without it the races
// run on generated data. Named files are raced as well.
//
// # The measure
//
// Each solver is timed to F − F* ≤ 1e-6·F*: at one λ, at every λ of a path, or at every λ
// of every fold and in the refit. F is recomputed from the returned coefficients by
// judge.go, which shares no code with any solver. F* comes from reference.tsv, or else
// from a tight solution for which the judge finds a relative duality gap below 2e-8.
// All solvers get the same λ, folds and objective, without standardising, and one thread.
//
// Loading and changes of layout are not timed: each solver starts from a dense matrix if
// most entries are non-zero and from a sparse one otherwise. Centring, norms and Gram
// matrices are timed, and so are the splitting and scoring of folds. Lariat's time is one
// whole call of Fit, Path or CrossValidate, with GOMAXPROCS at 1. The peers are warmed up,
// have their input checks off where there is a switch, cannot leave a path early, and run
// in each of the modes in peers.go, of which the best counts.
//
// # Calibration
//
// Each solver, in each mode, gets the loosest tolerance that reaches the target, on a
// ladder of three steps a decade. The search ends when neighbouring steps miss and reach
// it. The peers' trials are cached by case, data and version, and count processor time, so
// that they may run in several sittings and on a busy machine. Lariat's are never cached.
//
// A run is cut off at the time cap, or once it has taken more than 0.2 s and more than
// three times the fastest peer's time t (or 1.5·t + 1 s, if that is less). The search also
// leaves a slow peer once a run longer than 1.3·t has missed the target. Such a peer is
// shown as "> s", where s is the time that it is known to need, and is not timed again;
// or it is timed at a tolerance that reached the target, if no looser one could save a
// fifth. The fastest peer's search is always finished. If no peer reaches the target
// within the cap, the speed-up is a lower bound.
//
// # Timing
//
// All other times come from one run, and each is the least of up to twenty repeats within
// half a second, or up to three seconds for the fastest peers. A slow run that takes 15%
// longer than it did in calibration gets two more chances. The answer of the timed run is
// judged again. "Certified" is Lariat at its default tolerance, where it must also prove
// that it has reached the target.
//
// The race "fresh" holds problems to keep away from while tuning. The race "alone" has no
// peers: it shows what a second thread and SIMD give a default fit, and the fit's memory.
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
	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/bench/internal/report"
)

// settings is the command line.
type settings struct {
	races                    []races.Race
	filter                   *regexp.Regexp
	files                    []string
	dir, profile             string
	calibrate, tune, verbose bool
	timeCap, duration        time.Duration
}

func parse(args []string) (s settings, err error) {
	flags := flag.NewFlagSet("peers", flag.ExitOnError)
	names := flags.String("race", "lasso,logistic,path,cv", "the races to run, of lasso, logistic, path, cv and alone")
	filter := flags.String("case", "", "run only the cases that match this `regexp`, such as '^imdb 0.01$'")
	flags.BoolVar(&s.calibrate, "calibrate", false, "only calibrate the peers")
	flags.DurationVar(&s.duration, "for", 0, "stop calibrating after this long, with exit code 3; the next run resumes")
	flags.BoolVar(&s.tune, "tune", false, "time only Lariat, against the peers' recorded times")
	flags.DurationVar(&s.timeCap, "cap", 18*time.Second, "cut off a run after this long")
	flags.BoolVar(&s.verbose, "v", false, "show each calibration trial")
	flags.StringVar(&s.dir, "dir", filepath.Join("build", "peers"), "the `directory` for the peers, caches and results")
	flags.StringVar(&s.profile, "cpuprofile", "", "write a profile of this process to `file`")
	_ = flags.Parse(args) // it exits on an error
	s.files = flags.Args()

	if s.races, err = races.Named(*names); err != nil {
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
	var chosen, failed int
	for _, r := range s.races {
		cases := r.Matching(s.filter, s.files)
		if len(cases) == 0 {
			continue
		}
		done, err := h.runRace(ctx, r, cases)
		if err != nil {
			return err
		}
		chosen, failed = chosen+len(cases), failed+len(cases)-done
	}
	if chosen == 0 {
		return fmt.Errorf("no case matches %q", s.filter)
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d cases could not be run", failed, chosen)
	}
	return nil
}

// runRace reports a race, and returns how many of its cases could be run.
func (h *harness) runRace(ctx context.Context, r races.Race, cases []races.Case) (done int, err error) {
	if !h.tune && r.Name != races.Alone && h.workers == nil {
		h.hire(ctx)
	}
	var rows []row
	lines := [][]string{aloneHeader}
	for _, c := range cases {
		if !h.tune {
			progress("%s: %s", r.Name, c)
		}
		var result row
		var line []string
		if r.Name != races.Alone {
			result, err = h.runCase(ctx, c)
		} else if line, err = h.aloneLine(ctx, c); err == nil {
			lines = append(lines, line)
		}
		switch {
		case errors.Is(err, errOutOfTime) || ctx.Err() != nil:
			return done, cmp.Or(ctx.Err(), err)
		case err != nil:
			progress("%s: %v", c, err)
			result.lariat.Note = "not run"
		default:
			done++
		}
		rows = append(rows, result)
	}

	name, body := r.Name, raceTable(rows)+"\n"+summary(rows)
	switch {
	case r.Name == races.Alone:
		body = report.Markdown(lines)
	case h.tune:
		name, body = name+"-tune", body+"- **Not from one run**: the peers' times were recorded earlier.\n"
	case h.calibrate:
		name, body = name+"-calibration", body+"- **Not from one run**: these are the latest recorded times, from calibration or a race.\n"
	}
	if len(cases) < len(r.Entries(h.files)) {
		name += "-part"
	}
	page := fmt.Sprintf("## %s\n\n%s\n%s\n", r.Title, body, machine(h.versions, racers(rows)))
	fmt.Print(page)
	stem := filepath.Join(h.dir, name)
	if err := rawfile.Write(stem+".md", []byte(page)); err != nil || r.Name == races.Alone || h.tune || h.calibrate {
		return done, err
	}
	return done, savePlot(r.Title, rows, stem+".svg", stem+".png")
}
