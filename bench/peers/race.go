package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/bench/internal/report"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

// The seconds over which a quick run is repeated, in a race and when tuning.
const raceBudget, tuneBudget = 0.5, 0.1

// cell is one solver's result on one case.
type cell struct {
	// Seconds is the time to the target. If AtLeast is set it is only a lower bound.
	Seconds float64
	AtLeast bool   `json:",omitempty"`
	Note    string `json:",omitempty"` // why there is no time
	Mode    string
	Tol     float64
}

func (c cell) timed() bool { return c.Seconds > 0 && !c.AtLeast }

// row is the result of one case.
type row struct {
	name  string
	peers map[string]cell
	// lariat is Lariat's time to the target, and certified its default run.
	lariat, certified cell
}

// record is what is kept of a case's peers between runs.
type record struct {
	// Trials is keyed by peer, version and mode.
	Trials map[string][]trial
	// Cells is keyed by peer. It holds the latest times, from a race or else from calibration.
	Cells    map[string]cell
	Versions map[string]string
}

var errOutOfTime = errors.New("the time given with -for is over")

// harness runs cases.
type harness struct {
	settings
	began   time.Time
	workers []*worker
	// versions has the version of each peer that has a column.
	versions map[string]string

	loaded *races.Set
	table  *workload.Table
}

func (h *harness) hire(ctx context.Context) {
	for _, p := range peers {
		w := &worker{peer: p, dir: h.dir}
		if w.version, w.missing = p.install(ctx, h.dir); w.missing != nil {
			progress("%s is not installed: %v", p.name, w.missing)
		}
		h.workers = append(h.workers, w)
	}
}

func (h *harness) dismiss() {
	for _, w := range h.workers {
		w.stop()
	}
}

// problem keeps one table in memory at a time.
func (h *harness) problem(c races.Case) (_ *problem, err error) {
	if h.loaded != c.Set {
		h.loaded, h.table = nil, nil
		if h.table, err = c.Set.Load(filepath.Join(h.dir, "data")); err != nil {
			return nil, err
		}
		h.loaded = c.Set
		runtime.GC() // the garbage of loading is no solver's
	}
	return newProblem(c, h.table)
}

func (h *harness) runCase(ctx context.Context, c races.Case) (row, error) {
	r := row{name: c.String()}
	p, err := h.problem(c)
	if err != nil {
		return r, err
	}
	if err := p.findOptima(ctx, h.dir); err != nil {
		return r, err
	}
	cache := filepath.Join(h.dir, "peers", p.cacheName())
	kept := record{Trials: map[string][]trial{}, Versions: map[string]string{}}
	if err := readJSON(cache, &kept); err != nil {
		return r, err
	}
	if !h.tune {
		if err := h.runPeers(ctx, p, &kept, func() error { return writeJSON(cache, kept) }); err != nil {
			return r, err
		}
	}
	r.peers = kept.Cells
	maps.Copy(h.versions, kept.Versions)
	if !h.calibrate {
		r.lariat, r.certified = h.runLariat(ctx, p)
	}
	return r, ctx.Err()
}

// runPeers finishes the peers' calibration and then, in a race, times them.
func (h *harness) runPeers(ctx context.Context, p *problem, kept *record, save func() error) error {
	f, cells, keys := field{timeCap: h.timeCap.Seconds()}, map[string]cell{}, map[*entrant]string{}
	for _, w := range h.workers {
		for _, m := range w.modes(p) {
			if kept.Versions[w.name] = w.version; w.missing != nil {
				cells[w.name] = cell{Note: "not installed"}
				continue
			}
			e := &entrant{solver: w.name, mode: m, hint: w.search,
				solve: func(ctx context.Context, tol float64, e effort) (result, error) { return w.solve(ctx, p, m, tol, e) }}
			keys[e] = fmt.Sprintf("%s %s %s", w.name, w.version, m)
			e.trials = kept.Trials[keys[e]]
			f.entrants = append(f.entrants, e)
		}
	}
	err := f.calibrate(ctx, p, func(e *entrant) error {
		kept.Trials[keys[e]], kept.Cells = e.trials, nil
		h.trace(p, e)
		if h.duration > 0 && time.Since(h.began) > h.duration {
			return cmp.Or(save(), errOutOfTime)
		}
		return save()
	})
	if err != nil || h.calibrate && kept.Cells != nil {
		return err
	}
	for _, e := range f.entrants {
		b, _ := f.standing(e, f.timeCap)
		c := e.outcome(b)
		if best := f.fastest(e.solver); c.timed() && c.Seconds > max(1.2*best, best+0.01) {
			continue // another mode of this peer is clearly better
		}
		if !h.calibrate {
			limits := effort{2 * f.timeCap, raceBudget}
			if c.Seconds < 1.5*f.fastest("") {
				// A first run also pays for fresh memory, so a contender gets time for a second.
				limits.budget = max(raceBudget, min(1.5*c.Seconds, 3))
			}
			c = e.time(ctx, p, c, limits)
		}
		if other, found := cells[e.solver]; !found || c.before(other) {
			cells[e.solver] = c
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	kept.Cells = cells
	return save()
}

// runLariat calibrates Lariat afresh, by the peers' rule, and times it.
func (h *harness) runLariat(ctx context.Context, p *problem) (toTarget, certified cell) {
	e, limits := p.lariatEntrant(), effort{h.timeCap.Seconds(), raceBudget}
	if h.tune {
		limits.budget = tuneBudget
	}
	for {
		b := newBracket(e.trials, limits.limit)
		rung, more := b.next(e.hint, limits.limit/2)
		if !more || e.try(ctx, p, rung, limits.limit) != nil {
			toTarget = e.time(ctx, p, e.outcome(b), limits)
			break
		}
		h.trace(p, e)
	}
	if p.Kind == workload.Single && toTarget.timed() {
		certified = e.time(ctx, p, cell{Seconds: limits.limit}, limits)
	}
	return toTarget, certified
}

func (h *harness) trace(p *problem, e *entrant) {
	t := e.trials[len(e.trials)-1]
	if h.verbose || t.Failure != "" {
		verdict := fmt.Sprintf("error %.1e", t.Error)
		if t.CutOff {
			verdict = errCutOff.Error()
		}
		progress("%s: %s (%s) at %.0e: %s, %s", p, e.solver, e.mode, tolerance(t.Rung), report.Duration(t.Seconds), cmp.Or(t.Failure, verdict))
	}
}

// outcome is what calibration found.
func (e *entrant) outcome(b bracket) cell {
	from, to := b.open()
	switch {
	case b.settled():
		return cell{Seconds: b.upper.Seconds, Mode: e.mode.String(), Tol: tolerance(b.upper.Rung)}
	case from > to && b.upper == nil:
		return cell{Note: "inexact"}
	case from > to && b.upper.Failure != "":
		return cell{Note: "failed"}
	}
	return cell{Seconds: b.atLeast(), AtLeast: true}
}

// time measures a calibrated entrant, and judges the answer of that very run.
func (e *entrant) time(ctx context.Context, p *problem, c cell, limits effort) cell {
	if !c.timed() {
		return c
	}
	r, err := e.solve(ctx, c.Tol, limits)
	// A slow solver runs only once, so one disturbance would decide its time.
	for retry := 0; retry < 2 && err == nil && r.wall > 1.15*c.Seconds && r.wall > limits.budget/4; retry++ {
		first := r.wall
		r, err = e.solve(ctx, c.Tol, limits)
		r.wall = min(r.wall, first)
	}
	if errors.Is(err, errCutOff) {
		return cell{Seconds: limits.limit, AtLeast: true}
	}
	var worst float64
	if err == nil {
		worst, err = p.worstError(r.models)
	}
	if err == nil && worst > target {
		err = fmt.Errorf("the timed run has a relative error of %.2g", worst)
	}
	if err != nil {
		if ctx.Err() == nil {
			progress("%s: %s (%s): %v", p, e.solver, e.mode, err)
		}
		return cell{Note: "failed"}
	}
	c.Seconds = r.wall
	return c
}

// before ranks times first, then lower bounds, then the rest, each from the least.
func (c cell) before(other cell) bool {
	if c.timed() != other.timed() {
		return c.timed()
	}
	seconds := func(c cell) float64 {
		if c.Note != "" {
			return math.Inf(1)
		}
		return c.Seconds
	}
	return seconds(c) < seconds(other)
}

// readJSON leaves value as it is if there is no file.
func readJSON(path string, value any) error {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		if err = json.Unmarshal(text, value); err != nil {
			return fmt.Errorf("%s is damaged, so delete it: %w", path, err)
		}
	}
	return err
}

func writeJSON(path string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return rawfile.Write(path, text)
}
