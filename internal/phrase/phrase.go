// Package phrase words counts and lists for messages.
package phrase

import (
	"fmt"
	"strconv"
	"strings"
)

// Grouped writes a count with commas between its thousands.
func Grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", Grouped(n/1000), n%1000)
}

// Plural writes a count and its noun.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Grouped(n) + " " + noun
}

// Names quotes names, which keeps control characters off the terminal.
func Names(names []string) string {
	const most = 30
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more, ending with %.60q", strings.Join(quoted, ", "), len(names)-most, names[len(names)-1])
	}
	return strings.Join(quoted, ", ")
}

// Lines is an error whose line ends are meant, as it quotes all the text that comes from a file.
type Lines []string

func (l Lines) Error() string { return strings.Join(l, "\n") }
