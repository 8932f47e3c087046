package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/lariat-go/lariat/internal/phrase"
)

// inert spells out the characters that a terminal would obey or XML would refuse,
// since names come from files and may hold anything.
func inert(text string) string {
	return escapeUnprintable(text, func(r rune) string { return strings.Trim(strconv.QuoteRune(r), "'") })
}

// inertMessage is inert for an error's message, but keeps the line ends of a list.
func inertMessage(message string, err error) string {
	list, _ := errors.AsType[phrase.Lines](err)
	lines := []string{message}
	if before, after, found := strings.Cut(message, list.Error()); found && len(list) > 1 {
		lines = slices.Clone(list)
		lines[0] = before + lines[0]
		lines[len(lines)-1] += after
	}
	for k := range lines {
		lines[k] = inert(lines[k])
	}
	return strings.Join(lines, "\n")
}

func escapeUnprintable(text string, escape func(rune) string) string {
	var escaped strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			escaped.WriteRune(r)
		} else {
			escaped.WriteString(escape(r))
		}
	}
	return escaped.String()
}

// writeJSON writes one line. It escapes more than JSON demands, for a terminal's sake.
func writeJSON(w io.Writer, value any) error {
	document, err := json.Marshal(value)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(w, escapeUnprintable(string(document), func(r rune) (escape string) {
		for _, unit := range utf16.AppendRune(nil, r) {
			escape += fmt.Sprintf(`\u%04x`, unit)
		}
		return escape
	}))
	return err
}

func grouped(n int) string { return phrase.Grouped(n) }

func plural(n int, noun string) string { return phrase.Plural(n, noun) }

// elapsed writes a time to about three figures.
func elapsed(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 && unit < time.Second {
		unit *= 10
	}
	return d.Round(unit).String()
}

// field writes one line of a summary.
func field(w io.Writer, name, format string, args ...any) {
	fmt.Fprintf(w, "%-12s%s\n", name, fmt.Sprintf(format, args...))
}
