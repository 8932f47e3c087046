package decimal

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"
)

var syntax = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)

func checkAgainstStrconv(t *testing.T, s string) {
	number := syntax.FindString(s)
	want, _ := strconv.ParseFloat(number, 64)
	// Padding moves the digits from the bytewise loop to the wordwise one.
	for _, text := range []string{s, s + "         "} {
		got, end := Scan([]byte(text), 0)
		if end != len(number) || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("Scan(%q) = %v, %d; want %v, %d", text, got, end, want, len(number))
		}
	}
}

func TestScanAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 50_000 {
		v := random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30))
		checkAgainstStrconv(t, strconv.FormatFloat(v, "efg"[random.IntN(3)], random.IntN(22)-1, 64))
	}
}

func FuzzScan(f *testing.F) {
	for _, s := range []string{
		"", "-", ".", "+.5", "5.", "-0", "1e", "1e+", "1E310", "1e-400", "4.9e-324", "0x10", "1_0", "nan", "inf",
		"9007199254740993", "18446744073709551617", "1e18446744073709551617", "0.12345678:", "1.5\xff\xfe/",
	} {
		f.Add(s)
	}
	f.Fuzz(checkAgainstStrconv)
}
