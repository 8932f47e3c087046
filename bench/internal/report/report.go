// Package report formats the benchmarks' numbers and tables.
package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

// ThreeDigits writes a positive number to about three significant digits, with no exponent.
func ThreeDigits(v float64) string {
	return fmt.Sprintf("%.*f", int(min(max(2-math.Floor(math.Log10(v)), 0), 4)), v)
}

// Duration writes a time with its unit.
func Duration(seconds float64) string {
	if seconds < 0.9995 {
		return ThreeDigits(1000*seconds) + " ms"
	}
	return ThreeDigits(seconds) + " s"
}

// Times writes a ratio.
func Times(ratio float64) string { return ThreeDigits(ratio) + "×" }

// Markdown lays out a table whose first line is its header, aligned to be read as it is.
func Markdown(lines [][]string) string {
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
