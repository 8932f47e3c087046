package cells

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Percent is the unit of "12%".
const Percent = "%"

// currencyCodes are the usual ones. Any three capitals would take in codes such as "ABC 12".
var currencyCodes = []string{"USD", "EUR", "GBP", "JPY", "CHF", "CAD", "AUD", "CNY", "INR", "kr", "kr.", "zł", "Kč"}

// spacedThousands matches thousands set apart by a space or an apostrophe, which no decimal mark can be.
var (
	spacedThousands = regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}([ \x{a0}\x{202f}'’]\d{3})+([.,]\d+)?$`)
	withoutSpaces   = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "")
)

// Undress takes from a clean cell a percent or currency sign, an accountant's brackets, and
// spaces between thousands. It returns any other cell as it is.
func Undress(cell string) (bare, unit string) {
	inner, sign := cell, ""
	if strings.HasPrefix(cell, "(") && strings.HasSuffix(cell, ")") {
		inner, sign = cell[1:len(cell)-1], "-"
	}
	first, last := strings.IndexFunc(inner, isDigit), strings.LastIndexFunc(inner, isDigit)
	if first < 0 {
		return cell, ""
	}
	if first > 0 && (inner[first-1] == '.' || inner[first-1] == ',') {
		first--
	}
	before, digits, after := inner[:first], inner[first:last+1], strings.TrimSpace(inner[last+1:])
	if strings.ContainsAny(digits, " \u00a0\u202f'’") && spacedThousands.MatchString(digits) {
		digits = withoutSpaces.Replace(digits)
	}
	bracketed := sign != ""
	for _, mark := range []string{"-", "−", "+"} {
		if head, tail, found := strings.Cut(before, mark); found && sign == "" {
			before, sign = head+tail, mark
		}
	}
	before = strings.TrimSpace(before)
	switch unit = before + after; {
	case unit == "" && !bracketed:
	case before == "" && after == Percent:
	case (before == "" || after == "") && isCurrency(unit):
	default:
		return cell, ""
	}
	return sign + digits, unit
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// isCurrency accepts a symbol, after up to two letters as in "US$", or a code.
func isCurrency(unit string) bool {
	symbol, size := utf8.DecodeLastRuneInString(unit)
	country := unit[:len(unit)-size]
	return unicode.Is(unicode.Sc, symbol) && len(country) <= 2 && strings.TrimFunc(country, unicode.IsUpper) == "" ||
		slices.Contains(currencyCodes, unit)
}
