package dataset

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/lariat-go/lariat/internal/decimal"
)

// cleanCell trims a cell and makes it UTF-8.
func cleanCell(cell string) string { return strings.TrimSpace(toUTF8(cell)) }

// isMissing reports whether a clean cell is a usual way to write "no value".
func isMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", "?", ".", "-":
		return true
	}
	return false
}

// looksNumeric reports whether a clean cell is a number by any convention,
// whether or not it is one that can be read.
func looksNumeric(cell string) bool {
	_, plain := decimal.Parse(cell)
	return plain || numberLike.MatchString(cell)
}

var (
	numberLike = regexp.MustCompile(`^[-+−]?((?i:inf|infinity)|[.,]?\d[\d.,]*([eE][-+]?\d+)?)$`)
	// groupedBy matches the whole part of a number whose thousands the key separates.
	groupedBy = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,|$)`),
		',': regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.|$)`),
	}
	errMissing = errors.New("the value is missing")
)

// numberReader reads cells whose decimal mark may be a point or a comma, and
// makes sure that the whole file agrees on which.
type numberReader struct {
	// given is the mark that the user named, or 0.
	given byte
	// usual is the mark that goes with the file's delimiter. The other one
	// must prove itself, since in "1,234" it might separate thousands.
	usual        byte
	point, comma markUse
}

// markUse is the evidence for one decimal mark.
type markUse struct {
	line    int // where it first occurs, or 0
	example string
	certain bool // it occurs where it cannot separate thousands
}

// read returns the finite number in a cell on the given line.
func (n *numberReader) read(cell string, line int) (float64, error) {
	v, ok := decimal.Parse(cell)
	// Whole numbers, and points once they are settled, need no more thought.
	if ok && !math.IsInf(v, 0) && (n.point.certain || strings.IndexByte(cell, '.') < 0) {
		return v, nil
	}

	cell = strings.Replace(cleanCell(cell), "−", "-", 1)
	if isMissing(cell) {
		if cell == "" {
			return 0, errMissing
		}
		return 0, fmt.Errorf("%w (%q)", errMissing, cell)
	}
	plain := cell
	if other := '.' + ',' - n.given; n.given != 0 && strings.IndexByte(cell, other) >= 0 {
		if !groupedBy[other].MatchString(cell) {
			return 0, fmt.Errorf("%.40q is not a number with the decimal mark %q", cell, n.given)
		}
		plain = strings.ReplaceAll(cell, string(other), "")
	}
	v, ok = decimal.Parse(strings.Replace(plain, ",", ".", 1))
	switch {
	case !ok && n.given == 0 && (groupedBy['.'].MatchString(cell) || groupedBy[','].MatchString(cell)):
		return 0, fmt.Errorf("%.40q seems to have a thousands separator: name the decimal mark with --decimal", cell)
	case !ok || math.IsInf(v, 0):
		return 0, decimal.Explain(cell)
	}
	return v, n.record(plain, line)
}

func (n *numberReader) record(number string, line int) error {
	at := strings.IndexAny(number, ".,")
	if at < 0 {
		return nil
	}
	mark, use, rival := number[at], &n.point, &n.comma
	if mark == ',' {
		use, rival = rival, use
	}
	if rival.line != 0 {
		return fmt.Errorf("%.40q and %.40q on line %d use different marks: if one separates thousands, name the decimal mark with --decimal",
			number, rival.example, rival.line)
	}
	if use.line == 0 {
		use.line, use.example = line, strings.Clone(number)
	}
	use.certain = use.certain || mark == n.usual || mark == n.given || !groupedBy[mark].MatchString(number)
	return nil
}

// finish refuses a file in which every mark might have separated thousands.
func (n *numberReader) finish() error {
	for _, use := range []markUse{n.point, n.comma} {
		if use.line != 0 && !use.certain {
			return fmt.Errorf("line %d: %q is ambiguous, since the mark could start decimals or separate thousands: name the decimal mark with --decimal",
				use.line, use.example)
		}
	}
	return nil
}
