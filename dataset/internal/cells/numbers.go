package cells

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/lariat-go/lariat/internal/decimal"
)

// ErrMissing is the error for a cell with no value.
var ErrMissing = errors.New("the value is missing")

// Missing returns ErrMissing for a clean cell, with its spelling.
func Missing(cell string) error {
	if cell == "" {
		return ErrMissing
	}
	return fmt.Errorf("%w (%q)", ErrMissing, cell)
}

// MarkError is a cell that the right decimal mark might make a number.
type MarkError struct{ error }

// Numbers reads cells whose decimal mark may be a point or a comma, and
// makes sure that the whole file agrees on which.
type Numbers struct {
	// Given is the mark that the user or the model named, or 0.
	Given byte
	// Usual is the mark that goes with the file's delimiter. The other one
	// must prove itself, since in "1,234" it might separate thousands.
	Usual byte
	Place func(line int) string

	point, comma markUse
}

// markUse is the evidence for one decimal mark.
type markUse struct {
	line    int // where it first occurs, or 0
	example string
	proved  bool // it occurs where it cannot separate thousands
	implied bool // an amount of money had the other mark between thousands
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// Quick reads the cells that need no thought: whole numbers, and points that add no evidence.
func (n *Numbers) Quick(cell string) (float64, bool) {
	v, ok := decimal.Parse(cell)
	return v, ok && !math.IsInf(v, 0) &&
		(n.point.proved || strings.IndexByte(cell, '.') < 0 || n.point.line != 0 && groupedBy('.', cell))
}

// Read returns the finite number in a clean cell on the given line, and any percent or currency sign.
func (n *Numbers) Read(cell string, line int) (v float64, unit string, err error) {
	if IsMissing(cell) {
		return 0, "", Missing(cell)
	}
	plain := cell
	if _, ok := decimal.Parse(cell); !ok {
		plain, unit = Undress(cell)
		plain = strings.Replace(plain, "−", "-", 1)
	}
	mark := n.Given
	if mark == 0 && unit != "" && unit != Percent {
		mark = n.markOfMoney(plain)
	}
	if other := otherMark(mark); mark != 0 && strings.IndexByte(plain, other) >= 0 {
		if !groupedBy(other, plain) {
			return 0, "", MarkError{fmt.Errorf("%.40q is not a number with the decimal mark %q", cell, mark)}
		}
		plain = strings.ReplaceAll(plain, string(other), "")
	}
	text := strings.Replace(plain, ",", ".", 1)
	v, ok := decimal.Parse(text)
	switch {
	case !ok && mark == 0 && (groupedBy('.', plain) || groupedBy(',', plain)):
		return 0, "", MarkError{fmt.Errorf("%.40q seems to have a thousands separator: name the decimal mark with --decimal", cell)}
	case !ok || math.IsInf(v, 0):
		return 0, "", decimal.Explain(cell)
	case unit == Percent:
		v = hundredth(text, v)
	}
	if at := strings.IndexAny(plain, ".,"); at >= 0 {
		return v, unit, n.record(plain[at], cell, line, mark != 0 || !groupedBy(plain[at], plain))
	} else if mark != n.Given {
		err = n.record(mark, cell, line, false)
		n.use(mark).implied = err == nil
	}
	return v, unit, err
}

// hundredth rounds once, so that "7.3%" is the same number as "0.073".
func hundredth(text string, v float64) float64 {
	if exact, ok := decimal.Parse(text + "e-2"); ok {
		return exact
	}
	return v / 100
}

// markOfMoney returns the decimal mark that an amount's thousands imply, or 0. Prices seldom have three decimals.
func (n *Numbers) markOfMoney(amount string) byte {
	for _, separator := range []byte{'.', ','} {
		alone := strings.Count(amount, ".")+strings.Count(amount, ",") == 1
		if groupedBy(separator, amount) && (!alone || separator != n.Usual && !n.use(separator).proved) {
			return otherMark(separator)
		}
	}
	return 0
}

// groupedBy reports whether the separator sets apart the thousands of a number's whole part.
func groupedBy(separator byte, number string) bool {
	const group = 3
	whole := strings.TrimLeft(number, "+-")
	if end := strings.IndexByte(whole, otherMark(separator)); end >= 0 {
		whole = whole[:end]
	}
	lead := len(whole) % (group + 1)
	if lead == 0 || lead == len(whole) || whole[0] == '0' {
		return false
	}
	for k := range len(whole) {
		if between := k%(group+1) == lead; between && whole[k] != separator || !between && !isDigit(rune(whole[k])) {
			return false
		}
	}
	return true
}

// Proves reports whether a clean cell is a number in which the mark can only start the decimals.
func Proves(mark byte, cell string) bool {
	bare, _ := Undress(cell)
	_, ok := decimal.Parse(strings.Replace(bare, string(mark), ".", 1))
	return ok && strings.IndexByte(bare, mark) >= 0 && !groupedBy(mark, bare)
}

func (n *Numbers) use(mark byte) *markUse {
	if mark == ',' {
		return &n.comma
	}
	return &n.point
}

func (n *Numbers) record(mark byte, cell string, line int, proof bool) error {
	use, rival := n.use(mark), n.use(otherMark(mark))
	if rival.line != 0 {
		return MarkError{fmt.Errorf("%.40q and %.40q on %s use different marks: if one separates thousands, name the decimal mark with --decimal",
			cell, rival.example, n.Place(rival.line))}
	}
	if use.line == 0 {
		use.line, use.example = line, strings.Clone(cell)
	}
	use.proved = use.proved || proof
	return nil
}

// Mark returns the decimal mark if it was given, or if it was found and is not the usual one. Otherwise it returns "".
func (n *Numbers) Mark() string {
	switch unusual := otherMark(n.Usual); {
	case n.Given != 0:
		return string(n.Given)
	case n.use(unusual).line != 0:
		return string(unusual)
	}
	return ""
}

// Finish deals with a file in which every mark might have separated thousands. It returns a note
// if there was reason to read it one way, and otherwise an error.
func (n *Numbers) Finish() (note string, err error) {
	for _, mark := range []byte{'.', ','} {
		switch use, other := n.use(mark), otherMark(mark); {
		case use.line == 0 || use.proved:
		case use.implied:
			return fmt.Sprintf("%q is taken to separate thousands in amounts of money; if it starts decimals, pass --decimal %c", other, other), nil
		case mark == n.Usual:
			return fmt.Sprintf("every %q could separate thousands, as in %q on %s, but is taken to start decimals; if not, pass --decimal %c",
				mark, use.example, n.Place(use.line), other), nil
		default:
			return "", fmt.Errorf("%s: %q is ambiguous, since the mark could start decimals or separate thousands: name the decimal mark with --decimal",
				n.Place(use.line), use.example)
		}
	}
	return "", nil
}
