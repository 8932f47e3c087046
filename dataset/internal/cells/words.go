package cells

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/lariat-go/lariat/internal/decimal"
	"github.com/lariat-go/lariat/internal/reading"
)

// Clean trims a cell, and reads it as Windows-1252 unless it is valid UTF-8.
func Clean(cell string) string {
	if utf8.ValidString(cell) {
		return strings.TrimSpace(cell)
	}
	var decoded strings.Builder
	for _, b := range []byte(cell) {
		decoded.WriteRune(charmap.Windows1252.DecodeByte(b))
	}
	return strings.TrimSpace(decoded.String())
}

// Fold removes differences of letter case, and of how accents are composed.
func Fold(name string) string { return strings.ToLower(norm.NFC.String(name)) }

// IsMissing reports whether a clean cell is a usual way to write "no value".
func IsMissing(cell string) bool {
	if len(cell) > len(reading.MissingLevel) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "-nan", "null", `\n`, "?", ".", "-", reading.MissingLevel:
		return true
	}
	return false
}

// Bool reads the indicators that pandas, R and spreadsheets write.
func Bool(cell string) (v float64, ok bool) { return either(cell, "true", "false") }

// YesNo reads those that people write.
func YesNo(cell string) (v float64, ok bool) { return either(cell, "yes", "no") }

func either(cell, one, zero string) (v float64, ok bool) {
	if strings.EqualFold(cell, one) {
		return 1, true
	}
	return 0, strings.EqualFold(cell, zero)
}

var numberLike = regexp.MustCompile(`^[-+−]?((?i:inf|infinity)|[.,]?\d[\d.,]*([eE][-+]?\d+)?)$`)

// LooksNumeric reports whether a clean cell is a number by any convention,
// whether or not it is one that can be read.
func LooksNumeric(cell string) bool {
	if _, plain := decimal.Parse(cell); plain {
		return true
	}
	bare, _ := Undress(cell)
	first, _ := utf8.DecodeRuneInString(bare)
	return strings.ContainsRune("-+−.,0123456789iI", first) && numberLike.MatchString(bare)
}

// IsWord reports whether a clean cell is neither a number, a gap, TRUE nor FALSE.
func IsWord(cell string) bool {
	_, isBool := Bool(cell)
	return !LooksNumeric(cell) && !IsMissing(cell) && !isBool
}

const (
	month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
	clock = `\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d:?(\d\d)?)?`
	day   = `\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d|\d{4})|(19|20)\d\d[-/](0\d|1[012])|\d{4}年\d\d?月\d\d?日|` +
		`\d\d?[-/ ]?` + month + `([-/, ]*\d{2,4})?|` + month + `[- ]\d\d?(st|nd|rd|th)?(,? ?\d{2,4})?`
)

var date = regexp.MustCompile(`(?i)^(([a-z]+, )?(` + day + `)([t, ]+` + clock + `)?|` + clock + `)$`)

// IsDate reports whether a clean cell is a date or a time of day.
func IsDate(cell string) bool { return date.MatchString(cell) }

// Formula matches text that a spreadsheet would evaluate, behind any apostrophes of its own.
var Formula = regexp.MustCompile(`^'*\s*[-+=@\t\r]`)

// Unguard removes the apostrophe that keeps a spreadsheet from evaluating a cell.
func Unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && Formula.MatchString(cell) {
		return cell[1:]
	}
	return cell
}
