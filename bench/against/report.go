package main

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/bench/internal/report"
	"github.com/lariat-go/lariat/bench/internal/workload"
)

// row is the result of one case.
type row struct {
	race, name string
	best       [2]workload.Reply
	failed     bool
}

// ratio is below 1 where this tree is faster.
func (r row) ratio() float64 { return r.best[this].Seconds / r.best[base].Seconds }

func epochs(reply workload.Reply) string {
	total := 0.0
	for _, fit := range reply.Fits {
		total += fit.Epochs
	}
	return fmt.Sprintf("%.1f", total)
}

func raceTable(rows []row) string {
	lines := [][]string{{"case", "base", "this tree", "this ÷ base", "base's epochs", "this tree's"}}
	for _, r := range rows {
		line := []string{r.name, "–", "–", "failed", "–", "–"}
		if !r.failed {
			line = []string{
				r.name, report.Duration(r.best[base].Seconds), report.Duration(r.best[this].Seconds),
				report.Times(r.ratio()), epochs(r.best[base]), epochs(r.best[this]),
			}
		}
		lines = append(lines, line)
	}
	return report.Markdown(lines)
}

// summary has a line for each race, and one for them all.
func summary(byRace [][]row) string {
	lines := [][]string{{"race", "cases", "geometric mean", "worst", "worst case"}}
	for _, rows := range byRace {
		lines = append(lines, summaryLine(rows[0].race, rows))
	}
	return report.Markdown(append(lines, summaryLine("overall", slices.Concat(byRace...))))
}

func summaryLine(name string, rows []row) []string {
	timed := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return r.failed })
	count := fmt.Sprintf("%d of %d", len(timed), len(rows))
	if len(timed) == 0 {
		return []string{name, count, "–", "–", "–"}
	}
	ratios := make([]float64, len(timed))
	for k, r := range timed {
		ratios[k] = r.ratio()
	}
	worst := slices.MaxFunc(timed, func(a, b row) int { return cmp.Compare(a.ratio(), b.ratio()) })
	return []string{name, count, report.Times(stat.GeometricMean(ratios, nil)), report.Times(worst.ratio()), worst.race + ": " + worst.name}
}
