package main

import (
	"errors"
	"go/build"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

func fit(lambda, objective, gap float64) workload.Fit {
	return workload.Fit{Lambda: lambda, Objective: objective, Gap: gap}
}

func TestObjectivesMustAgreeWithinTheirGaps(t *testing.T) {
	type fits = []workload.Fit
	for name, c := range map[string]struct {
		kind   workload.Kind
		a, b   fits
		agreed bool
	}{
		"within the higher's gap": {workload.Single, fits{fit(1, 5, 0)}, fits{fit(1, 5.1, 0.2)}, true},
		"within the lower's only": {workload.Single, fits{fit(1, 5, 0.2)}, fits{fit(1, 5.1, 0)}, false},
		"not a number":            {workload.Single, fits{fit(1, 5, 0)}, fits{fit(1, math.NaN(), 0)}, false},
		"a model short":           {workload.Path, fits{fit(2, 6, 0), fit(1, 5, 0)}, fits{fit(2, 6, 0)}, false},
		"late on a path":          {workload.Path, fits{fit(2, 6, 0), fit(1, 5, 0)}, fits{fit(2, 6, 0), fit(1, 4, 0)}, false},
		"folds in another order, and another refit": {
			workload.CrossValidation, fits{fit(1, 5, 0), fit(1, 6, 0), fit(1, 7, 0)}, fits{fit(1, 6, 0), fit(1, 5, 0), fit(2, 8, 0)}, true,
		},
		"a wrong refit": {workload.CrossValidation, fits{fit(1, 5, 0), fit(1, 7, 0)}, fits{fit(1, 5, 0), fit(1, 8, 0)}, false},
	} {
		for _, err := range []error{agree(c.kind, c.a, c.b), agree(c.kind, c.b, c.a)} {
			if (err == nil) != c.agreed {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestSidesTakeTurnsAndKeepTheirLeastTimes(t *testing.T) {
	var order []int
	pretend := func(side int, seconds ...float64) timer {
		return func(workload.Request) (reply workload.Reply, _ error) {
			order, reply.Seconds, seconds = append(order, side), seconds[0], seconds[1:]
			return reply, nil
		}
	}
	best, err := takeTurns([2]timer{pretend(base, 3, 2, 4), pretend(this, 7, 6, 5)}, workload.Request{})
	if err != nil || best[base].Seconds != 2 || best[this].Seconds != 5 || !slices.Equal(order, []int{base, this, this, base, base, this}) {
		t.Errorf("got %v, %v, in the order %v", best, err, order)
	}
}

func TestAFailedSideFailsTheCase(t *testing.T) {
	answer := func(reply workload.Reply, err error) timer {
		return func(workload.Request) (workload.Reply, error) { return reply, err }
	}
	right := answer(workload.Reply{Fits: []workload.Fit{fit(1, 5, 0)}}, nil)
	for want, wrong := range map[string]timer{
		"this tree: stalled": answer(workload.Reply{Failure: "stalled"}, nil),
		"this tree: crashed": answer(workload.Reply{}, errors.New("crashed")),
		"this tree 6 with 0": answer(workload.Reply{Fits: []workload.Fit{fit(1, 6, 0)}}, nil),
	} {
		if _, err := takeTurns([2]timer{right, wrong}, workload.Request{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSummaryLeavesOutFailedCases(t *testing.T) {
	timed := func(name string, seconds float64) row {
		return row{race: "path", name: name, best: [2]workload.Reply{base: {Seconds: 1}, this: {Seconds: seconds}}}
	}
	got := summaryLine("overall", []row{timed("quick", 0.125), timed("slow", 2), {failed: true}})
	if want := []string{"overall", "2 of 3", "0.500×", "2.00×", "path: slow"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheRunnerNeedsOnlyReleasedPackagesOfTheBase(t *testing.T) {
	const module = "github.com/lariat-go/lariat"
	allowed := append([]string{"", "csc"}, lent...)
	for _, folder := range lent {
		pkg, err := build.ImportDir(filepath.Join("..", "..", folder), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			first, _, _ := strings.Cut(path, "/")
			within := strings.TrimPrefix(strings.TrimPrefix(path, module), "/")
			if standard := !strings.Contains(first, "."); !standard && !slices.Contains(allowed, within) {
				t.Errorf("%s imports %s, which a base may lack", folder, path)
			}
		}
	}
}

func TestRacesSetAsideRunOnlyWhenNamedAndAreNotProfiled(t *testing.T) {
	s, err := parse([]string{"-base", "HEAD", "-cpuprofile", "cpu.prof"})
	if err != nil || slices.ContainsFunc(s.heats, func(h heat) bool { return h.race.Aside }) {
		t.Errorf("the default races are %v, %v", s.heats, err)
	}
	named := []string{"-base", "HEAD", "-race", "lasso-aside"}
	if s, err := parse(named); err != nil || !s.heats[0].race.Aside {
		t.Errorf("naming one gave %v, %v", s.heats, err)
	}
	if _, err := parse(append(named, "-cpuprofile", "cpu.prof")); err == nil || !strings.Contains(err.Error(), "set aside") {
		t.Errorf("profiling one gave %v", err)
	}
}
