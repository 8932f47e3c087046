// Package decimal reads decimal numbers from the middle of a text buffer, with
// the results of strconv and several times its speed on short ones.
package decimal

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"unsafe"

	"github.com/lariat-go/lariat/internal/numeric"
)

// MaxDigits is the longest run of digits that always fits in a uint64.
const MaxDigits = 19

// powers holds the powers of ten that a float64 represents exactly.
var powers = [...]float64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

var shifts = [...]uint64{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// Digits appends the run of digits at text[pos:] to value, and returns where
// the run ends. Beyond MaxDigits the value wraps round.
func Digits(text []byte, pos int, value uint64) (_ uint64, end int) {
	// Eight bytes at a time, so that the length of a run costs no branch.
	for pos+8 <= len(text) {
		word := binary.LittleEndian.Uint64(text[pos:]) ^ 0x3030303030303030
		n := bits.TrailingZeros64(((word+0x7676767676767676)|word)&0x8080808080808080) / 8
		word <<= uint(64 - 8*n)
		word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
		word = (word*100 + word>>16) & 0x0000ffff0000ffff
		word = (word*10000 + word>>32) & 0xffffffff
		value = value*shifts[n] + word
		pos += n
		if n < 8 {
			return value, pos
		}
	}
	for ; pos < len(text) && text[pos]-'0' < 10; pos++ {
		value = value*10 + uint64(text[pos]-'0')
	}
	return value, pos
}

// Scan reads the longest number at text[pos:], of the form -12.5e+3, and
// returns where it ends: at pos if there is none. The value is correctly
// rounded, and infinite if it is beyond the range of float64.
func Scan(text []byte, pos int) (value float64, end int) {
	negative, first := sign(text, pos)

	// The whole part is usually one digit, which is quickest read singly.
	var mantissa uint64
	for end = first; end < len(text) && text[end]-'0' < 10; end++ {
		mantissa = mantissa*10 + uint64(text[end]-'0')
	}
	digits, exponent := end-first, 0
	if end < len(text) && text[end] == '.' {
		fraction := end + 1
		mantissa, end = Digits(text, fraction, mantissa)
		exponent = fraction - end
		digits -= exponent
	}
	if digits == 0 {
		return 0, pos
	}

	exact := digits <= MaxDigits && mantissa <= 1<<53
	if end < len(text) && text[end]|0x20 == 'e' {
		down, start := sign(text, end+1)
		if power, stop := Digits(text, start, 0); stop > start {
			end, exact = stop, exact && stop-start <= 4
			if down {
				power = -power
			}
			exponent += int(power)
		}
	}

	// One operation on two exact operands rounds correctly (Clinger, 1990).
	switch {
	case !exact || exponent <= -len(powers) || exponent >= len(powers):
		// The syntax is known to be good, and a range error comes with ±Inf.
		value, _ = strconv.ParseFloat(unsafe.String(&text[pos], end-pos), 64)
		return value, end
	case exponent < 0:
		value = float64(int64(mantissa)) / powers[-exponent]
	default:
		value = float64(int64(mantissa)) * powers[exponent]
	}
	if negative {
		value = -value
	}
	return value, end
}

// Parse is Scan for a string that holds a number and nothing else.
func Parse(s string) (value float64, ok bool) {
	value, end := Scan(unsafe.Slice(unsafe.StringData(s), len(s)), 0)
	return value, end > 0 && end == len(s)
}

// Explain says why s is not a finite number.
func Explain(s string) error {
	if v, ok := Parse(s); ok && math.IsInf(v, 0) {
		return fmt.Errorf("%.40q is beyond the range of float64", s)
	}
	if v, err := strconv.ParseFloat(s, 64); err == nil && !numeric.Finite(v) {
		return fmt.Errorf("%.40q is not a finite number", s)
	}
	return fmt.Errorf("%.40q is not a number", s)
}

// Append appends the shortest text that reads back as v.
func Append(text []byte, v float64) []byte { return strconv.AppendFloat(text, v, 'g', -1, 64) }

func sign(text []byte, pos int) (negative bool, next int) {
	if pos < len(text) && (text[pos] == '-' || text[pos] == '+') {
		return text[pos] == '-', pos + 1
	}
	return false, pos
}
