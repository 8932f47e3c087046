package main

import (
	"cmp"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/bench/internal/report"
	"github.com/lariat-go/lariat/kernels"
)

func (c cell) String() string {
	switch {
	case c.Note != "":
		return c.Note
	case c.Seconds == 0:
		return "–"
	case c.AtLeast:
		return "> " + report.Duration(c.Seconds)
	}
	return report.Duration(c.Seconds)
}

// fastest returns the peer with the least time or bound, so that no speed-up is overstated.
func (r row) fastest() (name string, best cell) {
	for _, p := range peers {
		if c, found := r.peers[p.name]; found && c.Note == "" && (name == "" || c.Seconds < best.Seconds) {
			name, best = p.name, c
		}
	}
	return name, best
}

// speedup is the fastest peer's time over Lariat's. It is a lower bound if that time is one.
func (r row) speedup() (ratio float64, atLeast, known bool) {
	_, best := r.fastest()
	return best.Seconds / r.lariat.Seconds, best.AtLeast, best.Seconds > 0 && r.lariat.timed()
}

func bounded(ratio float64, atLeast bool) string {
	if atLeast {
		return "> " + report.Times(ratio)
	}
	return report.Times(ratio)
}

// racers returns the peers that took part in any row.
func racers(rows []row) (names []string) {
	for _, p := range peers {
		if slices.ContainsFunc(rows, func(r row) bool { _, found := r.peers[p.name]; return found }) {
			names = append(names, p.name)
		}
	}
	return names
}

func raceTable(rows []row) string {
	names := racers(rows)
	certified := slices.ContainsFunc(rows, func(r row) bool { return r.certified != cell{} })
	header := slices.Concat([]string{"case"}, names, []string{"fastest peer", lariatName, "tol", "speed-up"})
	if certified {
		header = append(header, "certified", "÷ to target")
	}
	lines := [][]string{header}
	for _, r := range rows {
		line := []string{r.name}
		for _, name := range names {
			line = append(line, r.peers[name].String())
		}
		winner, tol, speedup, cost := "–", "–", "–", "–"
		if name, best := r.fastest(); best.timed() {
			winner = fmt.Sprintf("%s (%s)", name, best.Mode)
		}
		if r.lariat.timed() {
			tol = fmt.Sprintf("%.0e", r.lariat.Tol)
		}
		if ratio, atLeast, known := r.speedup(); known {
			speedup = bounded(ratio, atLeast)
		}
		if r.certified.timed() {
			cost = report.Times(r.certified.Seconds / r.lariat.Seconds)
		}
		lines = append(lines, append(line, winner, r.lariat.String(), tol, speedup, r.certified.String(), cost)[:len(header)])
	}
	return report.Markdown(lines)
}

func summary(rows []row) string {
	var speedups, costs []float64
	var anyBound bool
	var worst string
	var left []string
	for _, r := range rows {
		ratio, atLeast, known := r.speedup()
		if r.certified.timed() {
			costs = append(costs, r.certified.Seconds/r.lariat.Seconds)
		}
		if !known {
			left = append(left, r.name)
			continue
		}
		if speedups = append(speedups, ratio); ratio == slices.Min(speedups) {
			worst = fmt.Sprintf("%s, on %s", bounded(ratio, atLeast), r.name)
		}
		anyBound = anyBound || atLeast
	}
	var text strings.Builder
	if speedups != nil {
		fmt.Fprintf(&text, "- Speed-up over the fastest peer, in geometric mean over %d of %d cases: **%s**.\n- Worst case: **%s**.\n",
			len(speedups), len(rows), bounded(stat.GeometricMean(speedups, nil), anyBound), worst)
		if left != nil {
			fmt.Fprintf(&text, "- **Left out**, for want of Lariat's time or any peer's: %s.\n", strings.Join(left, "; "))
		}
	}
	if costs != nil {
		fmt.Fprintf(&text, "- The default certified run takes **%s** the time to the target, in geometric mean over %d cases.\n",
			report.Times(stat.GeometricMean(costs, nil)), len(costs))
	}
	return text.String()
}

// machine names the processor, the kernels and the versions of Go and of the given peers.
func machine(versions map[string]string, names []string) string {
	active, _ := kernels.Active() // a bad LARIAT_KERNELS has already failed each fit
	parts := []string{fmt.Sprintf("%s. Lariat with the %s kernels, built with %s", kernels.Processor(), active, runtime.Version())}
	for _, name := range slices.Sorted(maps.Keys(versions)) {
		if slices.Contains(names, name) {
			parts = append(parts, name+" "+cmp.Or(versions[name], "not installed"))
		}
	}
	return strings.Join(parts, "; ") + ".\n"
}
