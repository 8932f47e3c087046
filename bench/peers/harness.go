package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"runtime"
	"time"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/report"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

const (
	// The seconds over which a quick run is repeated, in a race and when tuning.
	raceBudget, tuneBudget = 0.75, 0.1
	// secondRunLimit is the longest run that a peer repeats. A first run also pays for fresh
	// memory, which matters little to one that is longer.
	secondRunLimit = 3.0
	// contention is how many times the fastest peer's time another may have taken in
	// calibration, and still be timed in a race. Noise could reverse a smaller difference.
	contention = 2.0
	// modeContention is the same among the modes of one peer, whose trials ran close together.
	modeContention = 1.3
	// disturbed is how many times its time in calibration earns a slow peer a second chance.
	disturbed = 1.15
)

var errOutOfTime = errors.New("the time given with -for is over")

// harness runs cases.
type harness struct {
	settings
	began   time.Time
	workers []*worker
	// versions has the version of each peer that has a column.
	versions map[string]string
	// failed counts the cases that could not be run.
	failed int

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
	dataDir := filepath.Join(h.dir, "data")
	if h.loaded != c.Set {
		h.loaded, h.table = nil, nil
		if h.table, err = c.Set.Load(dataDir); err != nil {
			return nil, err
		}
		h.loaded = c.Set
		runtime.GC() // the garbage of loading is no solver's
	}
	return newProblem(c, h.table, dataDir)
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
	kept, err := readRecord(filepath.Join(h.dir, "peers", p.cacheName()))
	if err == nil && !h.tune {
		err = h.runPeers(ctx, p, kept)
	}
	if err != nil {
		return r, err
	}
	r.peers = kept.Cells
	maps.Copy(h.versions, kept.Versions)
	if h.calibrate {
		return r, nil
	}
	limits := effort{h.timeCap.Seconds(), raceBudget}
	if h.tune {
		limits.budget = tuneBudget
	}
	if r.lariat, err = p.raceLariat(ctx, limits); err != nil {
		return r, err
	}
	return r, p.repeatLariat(ctx, h.repeat, limits)
}

// runPeers finishes the peers' calibration, and times the contenders. With -calibrate it
// leaves a case alone that has times already.
func (h *harness) runPeers(ctx context.Context, p *problem, kept *record) error {
	f := h.field(p, kept)
	err := f.calibrate(ctx, p, func(e *entrant) error {
		kept.Trials[kept.key(e)], kept.Cells = e.trials, nil
		h.trace(p, e)
		if h.duration > 0 && time.Since(h.began) > h.duration {
			return cmp.Or(kept.save(), errOutOfTime)
		}
		return kept.save()
	})
	if err != nil || h.calibrate && kept.Cells != nil {
		return err
	}
	kept.Cells = f.race(ctx, p)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	for _, w := range h.workers {
		if w.missing != nil && w.modesFor(p) != nil {
			kept.Cells[w.name] = cell{Note: "not installed"}
		}
	}
	return kept.save()
}

// field enters each installed peer in each of its modes, with the trials on record.
func (h *harness) field(p *problem, kept *record) field {
	f := field{timeCap: h.timeCap.Seconds()}
	for _, w := range h.workers {
		if kept.Versions[w.name] = w.version; w.missing != nil {
			continue
		}
		for _, m := range w.modesFor(p) {
			e := &entrant{solver: w.name, mode: m, hint: w.search,
				solve: func(ctx context.Context, tol float64, e effort) (result, error) { return w.solve(ctx, p, m, tol, e) }}
			e.trials = kept.Trials[kept.key(e)]
			f.entrants = append(f.entrants, e)
		}
	}
	return f
}

func (h *harness) trace(p *problem, e *entrant) {
	t := e.trials[len(e.trials)-1]
	if h.verbose || t.Failure != "" {
		verdict := fmt.Sprintf("error %.1e", t.Error*p.target())
		if t.CutOff {
			verdict = errCutOff.Error()
		}
		progress("%s: %s (%s) at %.0e: %s, %s", p, e.solver, e.mode, tolerance(t.Rung), report.Duration(t.Seconds), cmp.Or(t.Failure, verdict))
	}
}

// race returns the best result of each peer in a calibrated field. Only contenders run again.
func (f field) race(ctx context.Context, p *problem) map[string]cell {
	cells := map[string]cell{}
	for _, e := range f.entrants {
		b, _ := f.standing(e, f.timeCap)
		c := e.outcome(b)
		if c.timed() && c.Seconds <= min(contention*f.fastest(""), modeContention*f.fastest(e.solver)) {
			c = e.time(ctx, p, c, effort{2 * f.timeCap, max(raceBudget, min(1.5*c.Seconds, secondRunLimit))})
		}
		if other, found := cells[e.solver]; !found || c.before(other) {
			cells[e.solver] = c
		}
	}
	return cells
}

// time measures a calibrated entrant, and judges the answer of that very run.
func (e *entrant) time(ctx context.Context, p *problem, c cell, limits effort) cell {
	r, err := e.solve(ctx, c.Tol, limits)
	// A slow solver runs only once or twice, so one disturbance could decide its time.
	if err == nil && r.seconds > disturbed*c.Seconds && r.seconds > limits.budget/4 {
		first := r.seconds
		r, err = e.solve(ctx, c.Tol, limits)
		r.seconds = min(r.seconds, first)
	}
	if err == nil {
		err = p.accept(r.models)
	}
	if err != nil {
		if ctx.Err() == nil {
			progress("%s: %s (%s): %v", p, e.solver, e.mode, err)
		}
		return c // losing a contender would flatter Lariat
	}
	if r.seconds > contention*c.Seconds {
		return c // and so would a time that is mostly disturbance
	}
	c.Seconds, c.Calibrated = r.seconds, false
	return c
}
