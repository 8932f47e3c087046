package main

import (
	"cmp"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/bench/internal/report"
	"github.com/lariat-go/lariat/kernels"
)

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

// standings are the results of one race.
type standings struct {
	title string
	rows  []row
}

// table has a column for each of the named peers, and then the fastest against Lariat.
func (s standings) table(names []string) string {
	lines := [][]string{slices.Concat([]string{"case"}, names, []string{"fastest peer", "its time", lariatName, "speed-up"})}
	for _, r := range s.rows {
		line := []string{r.name}
		for _, name := range names {
			line = append(line, r.peers[name].String())
		}
		winner, speedup := "–", "–"
		name, best := r.fastest()
		if best.timed() {
			winner = fmt.Sprintf("%s (%s)", name, best.Mode)
		}
		if ratio, atLeast, known := r.speedup(); known {
			speedup = bounded(ratio, atLeast)
		}
		lines = append(lines, append(line, winner, best.String(), r.lariat.String(), speedup))
	}
	return report.Markdown(lines)
}

// summary has a line for each race.
func summary(all []standings) string {
	lines := [][]string{{"race", "cases", "speed-up over each case's fastest peer, geometric mean", "worst", "worst case"}}
	for _, s := range all {
		lines = append(lines, s.summaryLine())
	}
	return report.Markdown(lines)
}

// summaryLine counts only the cases that have a time from Lariat, and a time or bound from a peer.
func (s standings) summaryLine() []string {
	var speedups []float64
	var anyBound bool
	mean, worst, worstCase := "–", "–", "–"
	for _, r := range s.rows {
		ratio, atLeast, known := r.speedup()
		if !known {
			continue
		}
		speedups, anyBound = append(speedups, ratio), anyBound || atLeast
		if ratio == slices.Min(speedups) {
			worst, worstCase = bounded(ratio, atLeast), r.name
		}
	}
	if speedups != nil {
		mean = bounded(stat.GeometricMean(speedups, nil), anyBound)
	}
	count := strconv.Itoa(len(s.rows))
	if len(speedups) < len(s.rows) {
		count = fmt.Sprintf("%d of %d", len(speedups), len(s.rows))
	}
	return []string{s.title, count, mean, worst, worstCase}
}

const legend = `A time in brackets is from calibration, and so is "> t", a peer that was cut off. Both were behind the fastest, and
did not run again. "inexact" is a peer that missed the target at every tolerance, and "–" one that does not suit the case.
`

// page lays out the summary and every race in Markdown.
func (h *harness) page(all []standings) string {
	var parts []string
	if !h.calibrate {
		parts = append(parts, summary(all))
	}
	if h.tune || h.calibrate {
		parts = append(parts, "**Not from one run**: the peers' times are the latest on record.\n")
	}
	if !h.tune {
		parts = append(parts, legend)
	}
	parts = append(parts, machine(h.versions))
	for _, s := range all {
		var columns []string
		if !h.tune {
			columns = racers(s.rows)
		}
		parts = append(parts, section(s.title, s.table(columns)))
	}
	return strings.Join(parts, "\n")
}

func section(title, body string) string { return fmt.Sprintf("## %s\n\n%s", title, body) }

// machine names the processor, the kernels and the versions of Go and of the peers.
func machine(versions map[string]string) string {
	active, _ := kernels.Active() // a bad LARIAT_KERNELS has already failed each fit
	parts := []string{fmt.Sprintf("%s. Lariat with the %s kernels, built with %s", kernels.Processor(), active, runtime.Version())}
	for _, name := range slices.Sorted(maps.Keys(versions)) {
		parts = append(parts, name+" "+cmp.Or(versions[name], "not installed"))
	}
	return strings.Join(parts, "; ") + ".\n"
}
