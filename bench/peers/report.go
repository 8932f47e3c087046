package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/kernels"
)

// threeDigits writes a positive number to about three significant digits, with no exponent.
func threeDigits(v float64) string {
	return fmt.Sprintf("%.*f", int(min(max(2-math.Floor(math.Log10(v)), 0), 4)), v)
}

func duration(seconds float64) string {
	if seconds < 0.9995 {
		return threeDigits(1000*seconds) + " ms"
	}
	return threeDigits(seconds) + " s"
}

func times(ratio float64) string { return threeDigits(ratio) + "×" }

func (c cell) String() string {
	switch {
	case c.Note != "":
		return c.Note
	case c.Seconds == 0:
		return "–"
	case c.AtLeast:
		return "> " + duration(c.Seconds)
	}
	return duration(c.Seconds)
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
		return "> " + times(ratio)
	}
	return times(ratio)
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
			cost = times(r.certified.Seconds / r.lariat.Seconds)
		}
		lines = append(lines, append(line, winner, r.lariat.String(), tol, speedup, r.certified.String(), cost)[:len(header)])
	}
	return markdown(lines)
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
			times(stat.GeometricMean(costs, nil)), len(costs))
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

// markdown lays out a table whose first line is its header, aligned to be read as it is.
func markdown(lines [][]string) string {
	widths := make([]int, len(lines[0]))
	for _, line := range lines {
		for k, text := range line {
			widths[k] = max(widths[k], utf8.RuneCountInString(text), 3)
		}
	}
	rule := []string{strings.Repeat("-", widths[0])}
	for _, width := range widths[1:] {
		rule = append(rule, strings.Repeat("-", width-1)+":")
	}
	var table strings.Builder
	for _, line := range slices.Insert(lines, 1, rule) {
		fmt.Fprintf(&table, "| %-*s |", widths[0], line[0])
		for k, text := range line[1:] {
			fmt.Fprintf(&table, " %*s |", widths[k+1], text)
		}
		table.WriteByte('\n')
	}
	return table.String()
}
